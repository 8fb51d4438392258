package review_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/server/servertest"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

// onServerClock returns a synced replica that lives in the server's time.
func (f firm) onServerClock(a servertest.Account, key evidence.Key, hold bool) laptop {
	f.t.Helper()
	w, err := f.enrol(a).Create(f.t.TempDir(), passphrase, key)
	must(f.t, err)
	f.t.Cleanup(func() { must(f.t, w.Close()) })
	w.Replica.Now = f.server.Now
	must(f.t, w.Replica.Configure(f.t.Context(), func(s *replica.Settings) { s.Hold = hold }))
	l := laptop{w, a, f.t}
	l.sync()
	return l
}

func (l laptop) comeBack() {
	l.t.Helper()
	must(l.t, l.SignIn(l.t.Context(), *credentials(l.account)))
	l.sync()
}

// closeBreach takes a breach, with a file of its own, from report to closure.
func (l laptop) closeBreach(ar record.Record, now time.Time) record.Record {
	b := l.do(review.Act(record.Breaches.Action(record.Create), nil, fmt.Appendf(nil,
		`{"arId":%q,"title":"Fee not disclosed","category":"conduct","severity":"minor","customerImpact":"none","awareAt":%q}`, ar.Base().ID, record.At(now))))
	letter := filepath.Join(l.t.TempDir(), "letter.txt")
	must(l.t, os.WriteFile(letter, []byte(b.Base().ID.String()), 0o600))
	b = l.do(review.Attach(b, letter))
	for _, verb := range []string{"remediate", "resolve", "close"} {
		b = l.do(act(b, verb, "{}"))
	}
	return b
}

func (l laptop) holds(r record.Record) bool {
	for entry, err := range l.Replica.Log().Entries(replica.Filter{SubjectType: record.KindOf(r).Name, Subject: r.Base().ID}) {
		if must(l.t, err); entry.Body != nil {
			return true
		}
	}
	return false
}

// exceptions returns each check that objects, with its subject. The words may differ
// after a sweep, since a gap is then counted from later.
func (l laptop) exceptions() (found []string) {
	l.t.Helper()
	results, err := checks.Run(l.t.Context(), l.latest(), checks.Options{}, nil)
	must(l.t, err)
	for r := range results.All() {
		if r.Outcome == checks.Exception {
			found = append(found, fmt.Sprint(r.Check, " ", r.SubjectID))
		}
	}
	return found
}

func (l laptop) pack() *pack.Pack {
	l.t.Helper()
	file, err := os.Create(filepath.Join(l.t.TempDir(), "pack.zip"))
	must(l.t, err)
	must(l.t, l.Replica.WritePack(l.t.Context(), file))
	must(l.t, file.Close())
	p, err := pack.Open(file.Name(), pack.Unlock{})
	must(l.t, err)
	l.t.Cleanup(func() { must(l.t, p.Close()) })
	return p
}

func TestElevenYearsOfSweepsAPruneAndANewKeyLeaveEveryReplicaVerifying(t *testing.T) {
	t.Parallel()
	const quarter = 92 * 24 * time.Hour
	server := servertest.Start(t)
	server.Advance(-45 * quarter)
	f := firm{server.NewFirm("example"), server, t}
	staff := f.onServerClock(f.Admin, f.Key, false)
	lasting := staff.do(act(staff.do(newAR("Example Advisers Ltd")), "activate", "{}"))
	leaving := staff.do(act(staff.do(newAR("Example Mortgages Ltd")), "activate", "{}"))
	leaver := f.AddUser(record.ARUser, leaving.Base().ID)
	ended := []record.Record{staff.closeBreach(lasting, server.Now()), staff.closeBreach(leaving, server.Now())}
	staff.sync()
	for _, user := range []servertest.Account{leaver, f.Auditor} {
		account, err := staff.latest().Get(record.Users, user.ID)
		must(t, err)
		ended = append(ended, staff.do(act(account, record.OffBoard, "{}")))
	}
	ended = append(ended, staff.do(act(leaving, "terminate", `{"reason":"The contract ended."}`)))
	asleep, holding := f.onServerClock(f.Officer, f.Key, false), f.onServerClock(f.Officer, f.Key, true)
	oldPack := asleep.pack()

	var newKey evidence.Key
	var recent record.Record
	for q := 1; q <= 44; q++ {
		server.Advance(quarter)
		f.Nightly()
		if q == 20 {
			newKey = f.RotateKey()
		}
		if q%8 == 0 {
			staff.comeBack()
			holding.comeBack()
			recent = staff.closeBreach(lasting, server.Now())
		}
	}

	replicas := map[string]laptop{
		"old": staff, "asleep for eleven years": asleep, "on hold": holding,
		"new, with the first key": f.onServerClock(f.Officer, f.Key, false), "new, with the new key": f.onServerClock(f.Officer, newKey, false),
	}
	holding.comeBack()
	unswept := holding.exceptions()
	for name, l := range replicas {
		l.comeBack()
		must(t, l.Replica.Check(t.Context(), nil))
		state := l.Replica.State()
		equal(t, name+": key", state.Log.Keys.Current(), newKey)
		equal(t, name+": warnings", fmt.Sprint(state.Warnings()), "[]")
		equal(t, name+": holds a recent breach", l.holds(recent), true)
		for _, r := range ended {
			equal(t, name+": holds an ended "+record.KindOf(r).Name, l.holds(r), state.Settings.Hold)
		}
		for _, exception := range l.exceptions() {
			if !slices.Contains(unswept, exception) {
				t.Errorf("%s: only after the sweeps: %s", name, exception)
			}
		}
	}
	prunes, err := staff.Replica.Log().Count(replica.Filter{Actions: []string{evidence.ActionPrune}})
	must(t, err)
	equal(t, "pruned", prunes > 0, true)

	must(t, holding.Replica.ApplyErasures(t.Context(), holding.Replica.State().Erasures...))
	must(t, holding.Replica.Check(t.Context(), nil))
	equal(t, "held once the owner agrees", slices.ContainsFunc(ended, holding.holds), false)

	_, err = oldPack.Verify(t.Context(), f.Key, evidence.Options{}, nil)
	must(t, err)
	earlier, err := oldPack.Checkpoint()
	must(t, err)
	_, err = staff.pack().Verify(t.Context(), f.Key, evidence.Options{Earlier: []evidence.Checkpoint{earlier}}, nil)
	must(t, err)
}
