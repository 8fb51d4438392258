package retention_test

import (
	"errors"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/recovery"
	"example.com/counterfoil/server/internal/upkeep/retention"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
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

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// A firm was founded some years ago, and its clock is still there.
type firm struct {
	*harness.Server
	*harness.Firm
	t     *testing.T
	admin *harness.Client
	ar    *record.AR
}

func founded(t *testing.T, yearsAgo int) *firm {
	t.Parallel()
	f := &firm{Server: harness.Start(t), t: t}
	f.Advance(f.Now().AddDate(-yearsAgo, 0, 0).Sub(f.Now()))
	f.Firm = f.NewFirm("example")
	f.admin = f.Admin.SignIn()
	f.ar = f.newAR("Example Advisers Ltd")
	return f
}

func (f *firm) pass(years, days int) {
	f.Advance(f.Now().AddDate(years, 0, days).Sub(f.Now()))
}

func (f *firm) newAR(name string) *record.AR {
	return harness.Change(f.admin, harness.Create[*record.AR](f.admin, `{"legalName":%q,"type":"AR"}`, name), "activate", "{}")
}

// breach reports one with a file for each content, and takes it through the verbs.
func (f *firm) breach(contents []string, verbs ...string) *record.Breach {
	b := harness.Create[*record.Breach](f.admin,
		`{"arId":%q,"title":"Fee not disclosed","category":"conduct","severity":"minor","customerImpact":"none","awareAt":%q}`, f.ar.ID, record.At(f.Now()))
	for i, content := range contents {
		path := fmt.Sprintf("%s/attachments?name=letter%d.txt", harness.Path(b), i)
		b = harness.Decode[*record.Breach](f.admin.Post(path, strings.NewReader(content), "If-Match", b.ETag()).Want(http.StatusOK))
	}
	for _, verb := range verbs {
		b = harness.Change(f.admin, b, verb, "{}")
	}
	return b
}

var closing = []string{"remediate", "resolve", "close"}

func (f *firm) offBoard(a harness.Account) *record.User {
	return harness.Change(f.admin, harness.Fetch[*record.User](f.admin, a.ID), record.OffBoard, "{}")
}

// sweep also checks that it has raised no incident.
func (f *firm) sweep() retention.Done {
	f.t.Helper()
	check(f.t, f.Copy.Ship(f.t.Context(), f.ID))
	done, err := f.Retention().Sweep(f.t.Context(), f.ID)
	check(f.t, err)
	if !done.Purged {
		report, err := f.Integrity().Check(f.t.Context(), f.ID)
		if err != nil || !report.OK {
			f.t.Errorf("the integrity check after a sweep: %+v: %v", report.Findings, err)
		}
	}
	return done
}

func (f *firm) holds(records ...record.Record) (held int) {
	f.t.Helper()
	check(f.t, f.Store.Run(f.t.Context(), store.Firm(f.ID), func(tx *store.Tx) error {
		for _, r := range records {
			if _, err := tx.Get(record.KindOf(r), r.Base().ID); err == nil {
				held++
			} else if refusal.Of(err).Code != refusal.NotFound {
				return err
			}
		}
		return nil
	}))
	return held
}

// files counts the attachments, which the durable copy must have as many of.
func (f *firm) files() int {
	f.t.Helper()
	files, err := filepath.Glob(filepath.Join(f.Config.Files, f.ID.String(), "*"))
	check(f.t, err)
	equal(f.t, "files in the durable copy", f.copied("attachments"), len(files))
	return len(files)
}

func (f *firm) copied(folder string) int {
	files, err := filepath.Glob(filepath.Join(f.Config.Keys, "..", "copy", "erasable", f.ID.String(), folder, "*"))
	check(f.t, err)
	return len(files)
}

func (f *firm) mentions(text string) bool {
	return slices.ContainsFunc(f.Log(), func(c evidence.Checked) bool { return strings.Contains(string(c.Body), text) })
}

// mustVerify checks a fresh pack, files and all, under the firm's first key.
func (f *firm) mustVerify() {
	f.t.Helper()
	f.admin = f.Admin.SignIn()
	_, err := f.admin.Export().Verify(f.t.Context(), f.Key, evidence.Options{}, nil)
	check(f.t, err)
}

func (f *firm) exec(sql string, args ...any) error {
	return f.Store.Run(f.t.Context(), store.Firm(f.ID), func(tx *store.Tx) error {
		_, err := tx.Exec(sql, args...)
		return err
	})
}

func (f *firm) terminate() {
	check(f.t, f.Store.Append(f.t.Context(), store.Firm(f.ID), func(tx *store.LogTx) error {
		_, err := tx.Append(store.LogEntry(record.ActionTerminateService, store.System, record.Facts{}))
		return errors.Join(err, tx.SetStatusAndGates(store.Terminated, store.Gates{}))
	}))
}

func TestARecordGoesSevenYearsAfterItEndsAndAFileWithItsLastListing(t *testing.T) {
	f := founded(t, 9)
	closed, open := f.breach([]string{"its own", "shared"}, closing...), f.breach([]string{"shared"})
	f.Advance(closed.UpdatedAt.Time().AddDate(7, 0, 0).Sub(f.Now()) - time.Second)
	f.sweep()
	equal(t, "held a second early", f.holds(closed, open), 2)

	f.Advance(time.Second)
	size := len(f.Log())
	plan, err := f.Retention().Plan(t.Context(), f.ID)
	check(t, err)
	if !slices.ContainsFunc(plan.Groups, func(g retention.Group) bool { return slices.Equal(g.Due, []uuid.UUID{closed.ID}) }) {
		t.Errorf("the plan does not list the closed breach alone: %+v", plan)
	}
	equal(t, "entries after a dry run", len(f.Log()), size)

	done := f.sweep()
	equal(t, "an entry for each record", len(f.Log()), size+done.Records)
	equal(t, "closed and open", [2]int{f.holds(closed), f.holds(open)}, [2]int{0, 1})
	equal(t, "its body remains", f.mentions(`"id":"`+closed.ID.String()), false)
	equal(t, "files deleted and left", [2]int{done.Files, f.files()}, [2]int{1, 1})
	equal(t, "a second sweep", f.sweep(), retention.Done{})
	f.mustVerify()
}

func TestAnARGoesAfterItsRecordsAndItsTerminationDate(t *testing.T) {
	f := founded(t, 9)
	gone, blocked, late := f.ar, f.newAR("Example Mortgages Ltd"), f.newAR("Example Cover Ltd")
	closed, user := f.breach(nil, closing...), f.offBoard(f.AddUser(record.ARUser, gone.ID))
	f.ar = blocked
	open := f.breach(nil)
	for ar, on := range map[*record.AR]day.Date{gone: day.Of(f.Now()), blocked: day.Of(f.Now()), late: day.Of(f.Now()).AddDays(60)} {
		harness.Change(f.admin, harness.Fetch[*record.AR](f.admin, ar.ID), "terminate",
			fmt.Sprintf(`{"terminatedOn":%q,"reason":"Ended."}`, on))
	}
	f.pass(7, 2)
	f.sweep()
	equal(t, "held of the AR that ended", f.holds(gone, closed, user), 0)
	equal(t, "held of the others", f.holds(blocked, open, late), 3)
	equal(t, "the user's email remains", f.mentions("user1@"), false)
	plan, err := f.Retention().Plan(t.Context(), f.ID)
	check(t, err)
	equal(t, "why", plan.Groups[0].Kept[0], store.Reference{Kind: record.Breaches, From: open.ID, To: blocked.ID})

	f.pass(0, 60)
	f.sweep()
	equal(t, "held after its date", f.holds(late), 0)
	f.mustVerify()
	for _, route := range []string{"users", "profiles", "ars"} {
		f.admin.Get("/api/" + route).Want(http.StatusOK)
	}
}

func TestARestoreFromTheDurableCopyBringsNothingBack(t *testing.T) {
	f := founded(t, 12)
	closed, user := f.breach([]string{"a letter"}, closing...), f.offBoard(f.Officer)
	f.ar = harness.Change(f.admin, f.ar, record.Update, `{"legalName":"Example Renamed Ltd"}`)
	f.pass(11, 0)
	f.sweep()
	f.Tamper(`DELETE FROM audit_events`)
	copied, err := f.Copy.Read(t.Context(), f.ID)
	check(t, err)
	_, err = recovery.Restore(t.Context(), f.Writer, recovery.Request{Source: copied, Key: f.Key, Slug: f.Slug, OwnerURL: f.OwnerURL})
	check(t, err)
	equal(t, "records and files", f.holds(closed, user)+f.files(), 0)
	equal(t, "erased text", slices.ContainsFunc([]string{"Fee not disclosed", "officer@", "Example Advisers"}, f.mentions), false)
	f.sweep()
	f.mustVerify()
}

func TestALedgerEntryWaitsForItsReversal(t *testing.T) {
	f := founded(t, 9)
	const entry = `{"arId":%q,"txId":%q,"kind":"commission","pence":%d,"date":%q,"reverses":%q}`
	first := harness.Create[*record.LedgerEntry](f.admin, entry, f.ar.ID, "one", 100, day.Of(f.Now()), "")
	f.pass(1, 0)
	f.admin = f.Admin.SignIn()
	reversal := harness.Create[*record.LedgerEntry](f.admin, entry, f.ar.ID, "two", -100, first.Date, "one")
	f.pass(6, 2)
	f.sweep()
	equal(t, "held at seven years", f.holds(first, reversal), 2)
	f.pass(1, 0)
	f.sweep()
	equal(t, "held at eight", f.holds(first, reversal), 0)
}

func TestAPruneLeavesEachRecordsNewestBody(t *testing.T) {
	f := founded(t, 11)
	f.ar = harness.Change(f.admin, f.ar, record.Update, `{"legalName":"Example Renamed Ltd"}`)
	f.pass(10, -1)
	equal(t, "parts a day early", f.sweep().Parts, 0)
	f.pass(0, 3)
	if f.sweep().Parts == 0 {
		t.Fatal("nothing was pruned")
	}
	equal(t, "old and new names", [2]bool{f.mentions("Example Advisers"), f.mentions("Example Renamed")}, [2]bool{false, true})
	equal(t, "a client part remains", slices.ContainsFunc(f.Log(), func(c evidence.Checked) bool { return c.Client != nil }), false)
	f.mustVerify()
}

func TestAHoldStopsEverything(t *testing.T) {
	f := founded(t, 12)
	closed := f.breach([]string{"a letter"}, closing...)
	f.offBoard(f.Officer)
	_, err := f.Retention().SetHold(t.Context(), f.ID, " ")
	equal(t, "with no reason", refusal.Of(err).Code, refusal.Invalid)
	_, err = f.Retention().LiftHold(t.Context(), f.ID, "None.")
	equal(t, "lifting no hold", refusal.Of(err).Code, refusal.IllegalTransition)
	_, err = f.Retention().SetHold(t.Context(), f.ID, "An enquiry.")
	check(t, err)
	equal(t, "the reason is in the log", f.mentions("An enquiry."), true)
	f.admin.Act(harness.Fetch[*record.Profile](f.admin, f.Officer.ID), record.Erase, "{}").Want(http.StatusConflict)

	f.pass(11, 0)
	check(t, f.Daily(t.Context(), f.ID))
	equal(t, "a sweep", f.sweep(), retention.Done{Held: true})
	sessions := func() int {
		return len(harness.Column[uuid.UUID](t, harness.Connect(t, f.SuperuserURL), `SELECT id FROM sessions`))
	}
	equal(t, "records, files and sessions", [3]int{f.holds(closed), f.files(), sessions()}, [3]int{1, 1, 1})
	equal(t, "parts erased", f.Admin.SignIn().Verified().Erased, 0)
	for _, sql := range []string{`SELECT sweep_records('breaches', '{}')`, `SELECT prune_parts(0, '{}', '{}')`, `SELECT purge_tenant()`} {
		if err := f.exec(sql); err == nil || !strings.Contains(err.Error(), "legal hold") {
			t.Errorf("%s: %v", sql, err)
		}
	}

	_, err = f.Retention().LiftHold(t.Context(), f.ID, "It has ended.")
	check(t, err)
	f.sweep()
	equal(t, "records, files and sessions once lifted", [3]int{f.holds(closed), f.files(), sessions()}, [3]int{0, 0, 1})
	f.mustVerify()
}

func TestATenantGoesSevenYearsAfterItsTerminationUnlessHeld(t *testing.T) {
	f := founded(t, 9)
	f.breach([]string{"a letter"})
	other := f.NewFirm("other")
	f.terminate()
	f.pass(7, -1)
	equal(t, "purged a day early", f.sweep().Purged, false)
	f.pass(0, 2)
	_, err := f.Retention().SetHold(t.Context(), f.ID, "An enquiry.")
	check(t, err)
	equal(t, "under a hold", f.sweep(), retention.Done{Held: true})
	_, err = f.Retention().LiftHold(t.Context(), f.ID, "It has ended.")
	check(t, err)

	equal(t, "purged", f.sweep().Purged, true)
	superuser := harness.Connect(t, f.SuperuserURL)
	for _, table := range harness.TablesWith(t, superuser, "tenant_id") {
		equal(t, "rows of "+table, harness.Column[int](t, superuser, `SELECT count(*) FROM `+table+` WHERE tenant_id = $1`, f.ID)[0], 0)
	}
	equal(t, "files, and parts in the durable copy", f.files()+f.copied("parts"), 0)
	other.Admin.SignIn().Verified()
}

func TestTheDatabaseJudgesAgeByItsOwnClock(t *testing.T) {
	f := founded(t, 0)
	closed := f.breach([]string{"a letter"}, closing...)
	check(t, f.Copy.Ship(t.Context(), f.ID))
	f.pass(8, 0)
	if _, err := f.Retention().Sweep(t.Context(), f.ID); err == nil {
		t.Error("a server whose clock is years ahead swept")
	}
	f.terminate()
	f.pass(8, 0)
	if _, err := f.Retention().Sweep(t.Context(), f.ID); err == nil {
		t.Error("a server whose clock is years ahead purged")
	}
	for _, sql := range []string{`SELECT sweep_records('sessions', '{}')`, `SET LOCAL app.expiring = 'on'; DELETE FROM audit_events`} {
		if f.exec(sql) == nil {
			t.Errorf("the app's role can run %s", sql)
		}
	}
	equal(t, "records and files", [2]int{f.holds(closed), f.files()}, [2]int{1, 1})
}
