package frozen

import (
	"archive/zip"
	"errors"
	"log/slog"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/frozentest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
)

func TestMain(m *testing.M) {
	slog.SetDefault(slog.New(slog.DiscardHandler))
	m.Run()
}

// thaw restores and migrates a release's database, and serves it as the app's role.
func thaw(t *testing.T, folder frozentest.Folder) *harness.Server {
	d, cluster := newDatabase(t)
	harness.Exec(t, cluster.URL("postgres"), "DROP DATABASE example WITH (FORCE)")
	harness.Exec(t, cluster.URL("postgres"), "CREATE DATABASE example OWNER "+app.OwnerRole)
	run(t, cluster.Program("pg_restore"), "--exit-on-error", "--dbname", d.SuperuserURL, folder.Path("database.dump"))
	_, err := store.Migrate(t.Context(), d.OwnerURL, app.AppRole)
	check(t, err)
	folders, err := zip.OpenReader(folder.Path("folders.zip"))
	check(t, err)
	check(t, errors.Join(os.CopyFS(folder.Dir, folders), folders.Close()))
	d.Config.Keys, d.Config.Files = folder.Path("keys"), folder.Path("attachments")
	return harness.StartOn(t, d)
}

func TestEachReleasesServerIsUpgradedWholeAndItsAPIsHaveOnlyGrown(t *testing.T) {
	frozentest.Each(t, func(t *testing.T, folder frozentest.Folder) {
		var way access
		folder.Load("access.json", &way)
		s := thaw(t, folder)
		setClock(s, way.At)
		firm := s.Firm("example", way.Key)
		intact(t, firm)

		// On the day that it was frozen, every secret still works.
		session := s.Stranger()
		session.Cookie = way.Cookie
		folder.Kept("records.json", records(t, session))
		folder.Kept("control.json", way.controlLists(s))
		s.Stranger().Get("/api/ars", "Authorization", "Bearer "+way.Credential).Want(http.StatusOK)
		for name, document := range way.documents(s) {
			for _, broken := range breaks(t, folder.Read(name), document) {
				t.Errorf("%s: %s", name, broken)
			}
		}

		setClock(s, time.Now())
		carryOn(t, harness.Account{Account: way.Admin, Firm: firm}.SignIn(), way.Synced)
		intact(t, firm)
	})
}

func intact(t *testing.T, firm *harness.Firm) {
	t.Helper()
	if findings := firm.Check(); findings != "" {
		t.Errorf("the integrity check found:\n%s", findings)
	}
}

// carryOn changes a record that the release wrote, fetches its file, and syncs on from where a laptop had got to.
func carryOn(t *testing.T, admin *harness.Client, synced evidence.State) {
	breach := harness.Change(admin, harness.List[*record.Breach](admin, "")[0], "remediate", nil)
	if got := admin.Get(harness.Path(breach) + "/attachments/" + evidence.Sum([]byte(letter)).String()).Content; string(got) != letter {
		t.Errorf("the attachment is %q", got)
	}
	result, err := admin.Sync(synced)
	check(t, err)
	if result.Tree.Size <= synced.Tree.Size {
		t.Errorf("the log has not grown from %d entries", synced.Tree.Size)
	}
}

func TestEachReleasesPackVerifiesAndHoldsEveryRecord(t *testing.T) {
	frozentest.Each(t, func(t *testing.T, folder frozentest.Folder) {
		var way access
		folder.Load("access.json", &way)
		p, err := pack.Open(folder.Path("pack.zip"), pack.Unlock{})
		check(t, err)
		defer p.Close()
		result, err := p.Verify(t.Context(), way.Key, evidence.Options{}, nil)
		check(t, err)
		if result.Erased == 0 {
			t.Error("the erasure is not reported")
		}
		folder.Kept("records.json", newest(t, p.Entries()))
	})
}

// newest returns the last version of each record, as this program understands it.
func newest(t *testing.T, entries evidence.Entries) byKind {
	all, seq := byKind{}, int64(0)
	for entry, err := range entries {
		check(t, err)
		checked, err := evidence.Inspect(seq, entry.Clone())
		check(t, err)
		seq++
		if checked.Body == nil || !checked.Parsed.AboutRecord() {
			continue
		}
		body, err := evidence.ParseBody(checked.Body)
		check(t, err)
		kind := record.Lookup(checked.Parsed.SubjectType)
		r, err := kind.Decode(body.Record)
		check(t, err)
		if all[kind.Name] == nil {
			all[kind.Name] = map[uuid.UUID]jsontext.Value{}
		}
		all[kind.Name][r.Base().ID] = record.Encode(r)
	}
	return all
}
