package integrity_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestMain(m *testing.M) { harness.Main(m) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A firm has a breach with a file, and has just passed its check.
type firm struct {
	*harness.Server
	*harness.Firm
	t       *testing.T
	officer *harness.Client
	breach  *record.Breach
}

func newFirm(t *testing.T, configure ...func(*app.Config)) *firm {
	t.Parallel()
	f := &firm{Server: harness.Start(t, configure...), t: t}
	f.Firm = f.NewFirm("example")
	f.officer = f.Officer.SignIn()
	admin := f.Admin.SignIn()
	ar := harness.Change(admin, harness.Create[*record.AR](admin, `{"legalName":"Example Advisers Ltd","type":"AR"}`), "activate", "{}")
	b := harness.Create[*record.Breach](f.officer,
		`{"arId":%q,"title":"Fee not disclosed","category":"conduct","severity":"minor","customerImpact":"none","awareAt":%q}`, ar.ID, record.At(f.Now()))
	f.Tamper(`CREATE TABLE first_version AS SELECT seq, updated_at AS at, record AS text, mac FROM breaches`)
	f.breach = harness.Decode[*record.Breach](f.officer.Post(harness.Path(b)+"/attachments?name=a.txt",
		strings.NewReader("a"), "If-Match", b.ETag()).Want(http.StatusOK))
	if found := f.Check(); found != "" {
		t.Fatalf("an honest database failed: %s", found)
	}
	return f
}

func (f *firm) remove(elements ...string) {
	check(f.t, os.RemoveAll(filepath.Join(elements...)))
}

func (f *firm) incident() string {
	return harness.Decode[api.Me](f.officer.Get("/api/me").Want(http.StatusOK)).Incident
}

const (
	editRow     = `UPDATE breaches SET record = record || '{"severity":"material"}'`
	rollBackRow = `UPDATE breaches b SET seq = v.seq, updated_at = v.at, record = v.text, mac = v.mac FROM first_version v`
	plantedID   = "00000000-0000-4000-8000-000000000001"
)

func TestEachChangeBehindTheLogsBackIsFoundAndNamed(t *testing.T) {
	sql := func(statement string) func(*firm) { return func(f *firm) { f.Tamper(statement) } }
	for name, c := range map[string]struct {
		tamper func(*firm)
		want   []string
	}{
		"an edited row":  {sql(editRow), []string{"breach BREACH was edited", "in severity."}},
		"an old row":     {sql(rollBackRow), []string{"breach BREACH was edited"}},
		"a deleted row":  {sql(`DELETE FROM breaches`), []string{"breach BREACH was deleted"}},
		"a moved row":    {sql(`UPDATE breaches SET ar_id = tenant_id`), []string{"breach BREACH was edited"}},
		"a moved entry":  {sql(`UPDATE audit_events SET at = now() WHERE seq = 2`), []string{"Entry 2 (", "filed under"}},
		"a missing part": {func(f *firm) { f.Withhold(1) }, []string{"Entry 1 lacks a part"}},
		"an added row": {sql(fmt.Sprintf(`INSERT INTO breaches (tenant_id, id, seq, updated_at, record, ar_id)
			SELECT tenant_id, '%s', seq, updated_at, record || '{"id":"%[1]s"}', ar_id FROM breaches`,
			plantedID)), []string{"breach " + plantedID + " was added"}},
		"two entries and a row": {
			sql(`UPDATE audit_events SET body = body || ' ' WHERE seq IN (1, 2);` + editRow),
			[]string{"Entry 1 (", "Entry 2 (", "breach BREACH was edited"},
		},
		"a missing entry": {sql(`DELETE FROM audit_events WHERE seq = 2`), []string{"Entry 2 is missing"}},
		"no head": {
			sql(`DELETE FROM log_heads;` + editRow),
			[]string{"its head or its entries are gone", "breach BREACH was edited"},
		},
		"a rewrite": {
			func(f *firm) { f.Rewrite(0, "Example", "Another", false) },
			[]string{"not written by this server", "not those that the server signed"},
		},
		"a rewrite with keys": {func(f *firm) { f.Rewrite(0, "Example", "Another", true) }, []string{"not those that the server signed"}},
		"a missing file":      {func(f *firm) { f.remove(f.Config.Files) }, []string{"which is missing"}},
		"a gutted copy": {
			func(f *firm) { f.remove(f.CopyDir(), "locked", f.ID.String(), "entries") },
			[]string{"In the durable copy: Entry 0 is missing"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFirm(t)
			c.tamper(f)
			found := f.Check()
			for _, want := range c.want {
				want = strings.ReplaceAll(want, "BREACH", f.breach.ID.String())
				if !strings.Contains(found, want) {
					t.Errorf("want %q among:\n%s", want, found)
				}
			}
			if f.incident() == "" {
				t.Error("the user is told of no incident")
			}
		})
	}
}

func TestAnIncidentIsEmailedOnceAndEndsWhenACheckPasses(t *testing.T) {
	relay := mailtest.Start(t, nil)
	f := newFirm(t, relay.Configure, func(c *app.Config) { c.OperatorEmail = "operator@example.com" })
	f.Tamper(editRow)
	f.Check()
	first, second := relay.Next(), relay.Next()
	to := slices.Concat(first.To, second.To)
	if !slices.Equal(to, []string{f.Admin.Email, "operator@example.com"}) || !strings.Contains(first.Body, f.breach.ID.String()) {
		t.Errorf("to %v: %s", to, first.Body)
	}
	f.Check()
	if relay.Unread() > 0 {
		t.Error("the same incident was emailed again")
	}
	portal := f.AddUser(record.ARUser, f.breach.ARID).SignIn()
	if page := string(portal.Get("/portal").Content); !strings.Contains(page, "failed its integrity check") {
		t.Error("the portal has no banner")
	}
	_, err := f.Restore(nil)
	check(t, err)
	if found := f.Check(); found != "" || f.incident() != "" {
		t.Errorf("after a restore: %q, %q", found, f.incident())
	}
}

func TestAnHonestWriteDoesNotSignAnEditAndBringsTheCheckForward(t *testing.T) {
	for name, tamper := range map[string]string{
		"the row":    editRow,
		"an old row": rollBackRow,
		"the row and its entry": editRow +
			`; UPDATE audit_events e SET body = convert_to(jsonb_build_object('record', b.record)::text, 'UTF8') FROM breaches b WHERE e.seq = b.seq`,
		"the caller's role": `UPDATE users SET record = record || '{"role":"principal-admin"}'
			WHERE record ->> 'role' = 'principal-compliance-officer'`,
	} {
		t.Run(name, func(t *testing.T) {
			f := newFirm(t)
			f.officer.StepUp()
			f.Tamper(tamper)
			check(t, f.Integrity().RunIfSuspect(t.Context(), f.ID))
			if f.incident() != "" {
				t.Fatal("a check ran with no cause")
			}
			reply := f.officer.Patch(harness.Fetch[*record.Breach](f.officer, f.breach.ID), `{"title":"Fee disclosed late"}`)
			if code := harness.Decode[api.ErrorBody](reply).Error.Code; code != refusal.LogIntegrity {
				t.Errorf("the write: got %d %s", reply.StatusCode, code)
			}
			check(t, f.Integrity().RunIfSuspect(t.Context(), f.ID))
			if f.incident() == "" {
				t.Error("the refusal raised no incident")
			}
		})
	}
}

func TestAnEditedRowDoesNotReachASignedRiskScore(t *testing.T) {
	f := newFirm(t)
	f.officer.StepUp()
	f.Tamper(editRow)
	reply := f.officer.Post("/api/conduct-events",
		`{"arId":"`+f.breach.ARID.String()+`","type":"complaint","occurredAt":"2026-01-05T10:00:00Z","detail":"Delay"}`)
	if code := harness.Decode[api.ErrorBody](reply).Error.Code; code != refusal.LogIntegrity {
		t.Errorf("the write: got %d %s", reply.StatusCode, code)
	}
}
