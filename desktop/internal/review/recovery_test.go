package review_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

func (l laptop) wantQuietSync() {
	l.t.Helper()
	if err := l.Sync(l.t.Context(), nil); !review.NeedsSignIn(err) {
		l.t.Fatalf("after a restore: got %v, want to be asked to sign in", err)
	}
	held := l.Replica.State().Size()
	must(l.t, l.SignIn(l.t.Context(), *credentials(l.account)))
	l.do(newAR("Example Later Ltd"))
	l.sync()
	state := l.Replica.State()
	if state.Status != replica.Verified || state.Size() <= held || len(state.Warnings()) > 0 || state.Settings.Account.Incident != "" {
		l.t.Errorf("got %s at %d entries, with %q and %q", state.Status, state.Size(), state.Warnings(), state.Settings.Account.Incident)
	}
	must(l.t, l.Replica.Check(l.t.Context(), nil))
}

func (l laptop) asPack() *pack.Pack {
	l.t.Helper()
	file, err := os.Create(filepath.Join(l.t.TempDir(), "laptop.zip"))
	must(l.t, err)
	must(l.t, errors.Join(l.Replica.WritePack(l.t.Context(), file), file.Close()))
	opened, err := pack.Open(file.Name(), pack.Unlock{})
	must(l.t, err)
	l.t.Cleanup(func() { must(l.t, opened.Close()) })
	return opened
}

func wantWords(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("got %q, want it to say %q", got, want)
	}
}

// punctual is a laptop whose clock is the server's, so that no new entry seems backdated.
func (f firm) punctual() laptop {
	w, err := f.enrol(f.Admin).Create(f.t.TempDir(), passphrase, f.Key)
	must(f.t, err)
	f.t.Cleanup(func() { must(f.t, w.Close()) })
	w.Replica.Now = f.server.Now
	l := laptop{w, f.Admin, f.t}
	l.sync()
	return l
}

func TestAReplicaSyncsOnWithNoWarningAfterADroppedDatabaseIsRebuilt(t *testing.T) {
	f := newFirm(t)
	l := f.punctual()
	l.do(newAR("Example Advisers Ltd"))
	f.Ship()
	f.server.DropDatabase()
	must(t, f.RestoreFromCopy())
	l.account = l.account.Readmit()
	l.wantQuietSync()
	equal(t, "findings", f.Check(), "")
}

func TestALaptopExplainsAnOlderBackupAndItsPackMendsIt(t *testing.T) {
	f := newFirm(t)
	l := f.punctual()
	rollBack := f.server.Backup()
	l.do(newAR("Example Advisers Ltd"))
	rollBack()
	f.Check()

	err := l.Sync(t.Context(), nil)
	wantWords(t, err.Error(), "restore from an older backup")
	wantWords(t, l.Replica.State().Settings.Account.Incident, "as after a restore from a backup")
	equal(t, "status", l.Replica.State().Status, replica.Verified)

	must(t, f.RestoreFrom(l.asPack()))
	equal(t, "findings", f.Check(), "")
	l.wantQuietSync()
}

func TestALaptopKeepsWhatAnAdmittedLossAbandonsAndAFreshOneFollowsTheLog(t *testing.T) {
	f := newFirm(t)
	early, l := f.laptop(f.Officer), f.laptop(f.Admin)
	rollBack := f.server.Backup()
	l.do(newAR("Example Advisers Ltd"))
	held := l.Replica.State().Size()
	rollBack()
	loss, err := f.AdmitLoss()
	must(t, err)

	err = l.Sync(t.Context(), nil)
	wantWords(t, err.Error(), "a declared loss, as after a restore from a backup, and not a rewrite")
	equal(t, "entries kept", l.Replica.State().Size(), held)
	must(t, l.Replica.Check(t.Context(), nil))

	wantWords(t, early.Sync(t.Context(), nil).Error(), "admits that evidence was lost")
	must(t, early.AcceptLoss(t.Context(), loss))
	early.sync()

	fresh, err := f.enrol(f.Officer).Start(t.Context(), t.TempDir(), passphrase, f.Key, []int64{loss}, nil)
	must(t, err)
	defer fresh.Close()
	wantWords(t, strings.Join(fresh.Replica.State().Warnings(), " "), "Disk failure")
	wantWords(t, fresh.Replica.State().Checkpoint.Origin, f.Key.Name()+"/2")
	must(t, fresh.Replica.Check(t.Context(), nil, l.Replica.State().Checkpoint))
}

func TestARewriteIsNotExplainedAwayByALaterLoss(t *testing.T) {
	f := newFirm(t)
	l := f.laptop(f.Officer)
	f.Rewrite(0, "Example", "Another", true)
	rollBack := f.server.Backup()
	f.laptop(f.Admin)
	rollBack()
	_, err := f.AdmitLoss()
	must(t, err)
	if err := l.Sync(t.Context(), nil); err == nil || strings.Contains(err.Error(), "not a rewrite") {
		t.Errorf("got %v", err)
	}
}
