package frozen

import (
	"archive/zip"
	"errors"
	"log/slog"
	"net/http"
	"os"
	"path"
	"testing"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/blob"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/backup"
	"example.com/counterfoil/shared/countersign"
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
	harness.Empty(t, cluster)
	run(t, cluster.Program("pg_restore"), "--exit-on-error", "--dbname", d.SuperuserURL, folder.Path("database.dump"))
	_, err := store.Migrate(t.Context(), d.OwnerURL, app.AppRole)
	check(t, err)
	folders, err := zip.OpenReader(folder.Path("folders.zip"))
	check(t, err)
	check(t, errors.Join(os.CopyFS(folder.Dir, folders), folders.Close()))
	d.Config.Keys, d.Config.Files = folder.Path("keys"), folder.Path("attachments")
	return harness.StartOn(t, d, atOneHost)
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
		if !isFirst(t) {
			tryFactors(t, s, firm.ID, way)
		}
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

// isFirst reports whether a subtest is of release 0.1, which had no backups, stamps, passkeys or users' keys.
func isFirst(t *testing.T) bool { return path.Base(t.Name()) == "0.1.0" }

func TestEachReleasesBackupIsRestoredWhole(t *testing.T) {
	frozentest.Each(t, func(t *testing.T, folder frozentest.Folder) {
		if isFirst(t) {
			t.Skip("its backup is a dump of the database, with the folders")
		}
		var way access
		folder.Load("access.json", &way)
		d, cluster := newDatabase(t)
		harness.Empty(t, cluster)
		d.Config.Keys = folder.Path("keys")
		files, err := blob.Open(d.Config.Files, d.Config.S3)
		check(t, err)
		_, err = backup.Restore(t.Context(), folder.Path("backup"),
			backup.Target{OwnerURL: d.OwnerURL, AppRole: app.AppRole, KeysDir: d.Config.Keys, Files: files})
		check(t, err)

		s := harness.StartOn(t, d, atOneHost)
		setClock(s, way.At)
		firm := s.Firm("example", way.Key)
		check(t, firm.Resume())
		admin := harness.Account{Account: way.Admin, Firm: firm}.SignIn()
		folder.Kept("records.json", records(t, admin))
		tryFactors(t, s, firm.ID, way)
		carryOn(t, admin, way.Synced)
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
		var audit countersign.Audit
		stamps := evidence.NewStampCheck(way.Roots, evidence.Stamps{})
		result, err := p.Verify(t.Context(), way.Key, evidence.Options{Stamps: stamps, Observe: audit.Add}, nil)
		check(t, err)
		if signed := audit.Finish(); !isFirst(t) && (signed.Signed != 1 || signed.Findings != nil || len(result.Revoked) != 1) {
			t.Errorf("the countersignatures are %+v, and the revocations %v", signed, result.Revoked)
		}
		if stamped := stamps.Finish(); !isFirst(t) && stamped.Trusted == 0 {
			t.Errorf("no stamp is trusted: %+v", stamped)
		}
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
	// The API gives a person the name that the log keeps in their profile.
	for id, text := range all[record.People.Name] {
		person, personErr := record.People.Decode(text)
		profile, err := record.Profiles.Decode(all[record.Profiles.Name][id])
		check(t, errors.Join(personErr, err))
		person.(*record.Person).Name = profile.(*record.Profile).Name
		all[record.People.Name][id] = record.Encode(person)
	}
	return all
}
