package review_test

import (
	"errors"
	"fmt"
	"testing"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/sync/replica"
)

// aheadOfItsServer returns a laptop that holds an AR which the server, keys and all, has gone back to before.
func (f firm) aheadOfItsServer() laptop {
	rollBack := f.server.Backup()
	l := f.punctual()
	l.do(newAR("Example Advisers Ltd"))
	rollBack()
	f.ForgetSigned()
	return l
}

// forked returns a laptop that has diverged from a server that went back, and then outgrew it.
func (f firm) forked() laptop {
	l := f.aheadOfItsServer()
	other := f.laptop(f.Admin)
	for i := range 3 {
		other.do(newAR(fmt.Sprintf("Example Later %d Ltd", i)))
	}
	wantWords(f.t, l.syncAfresh().Error(), "does not extend")
	equal(f.t, "status", l.Replica.State().Status, replica.Diverged)
	_, err := other.try(newAR("Example Refused Ltd"))
	wantWords(f.t, err.Error(), "writes are stopped")
	return l
}

// syncAfresh syncs a laptop whose session has ended.
func (l laptop) syncAfresh() error {
	l.t.Helper()
	if err := l.Sync(l.t.Context(), nil); !review.NeedsSignIn(err) {
		l.t.Fatalf("got %v, want to be asked to sign in", err)
	}
	must(l.t, l.SignIn(l.t.Context(), *credentials(l.account)))
	return l.Sync(l.t.Context(), nil)
}

func TestSigningInDoesNotForkAServerThatHasForgottenWhatItSigned(t *testing.T) {
	f := newFirm(t)
	l := f.aheadOfItsServer()
	equal(t, "findings before the laptop is heard", f.Check(), "")

	must(t, l.SignIn(t.Context(), *credentials(l.account)))
	wantWords(t, l.Sync(t.Context(), nil).Error(), "export a pack of it for the operator")
	wantWords(t, f.Check(), "the database holds only")

	must(t, f.RestoreFrom(l.asPack()))
	must(t, f.ResumeWrites())
	equal(t, "findings", f.Check(), "")
	l.wantQuietSync()
	equal(t, "incidents", len(l.Replica.State().Incidents), 0)
}

func TestAfterAForkIsAdmittedALaptopKeepsBothHistories(t *testing.T) {
	f := newFirm(t)
	l := f.forked()
	ours := l.Replica.State().Checkpoint
	loss, err := f.AdmitLoss()
	must(t, err)

	err = l.syncAfresh()
	wantWords(t, err.Error(), "a rewrite would look the same")
	wantWords(t, err.Error(), fmt.Sprintf("--accept-loss %d", loss))
	equal(t, "the history kept", l.Replica.State().Checkpoint.Root, ours.Root)
	must(t, l.Replica.Check(t.Context(), nil))

	fresh, err := f.enrol(f.Admin).Start(t.Context(), t.TempDir(), passphrase, f.Key, []int64{loss}, nil)
	must(t, err)
	defer fresh.Close()
	laptop{fresh, f.Admin, t}.do(newAR("Example Afterwards Ltd"))
	equal(t, "findings", f.Check(), "")
}

func TestADivergedLaptopSyncsOnOnceTheServerHasGoneBackToItsHistoryAndAdmittedTheOther(t *testing.T) {
	f := newFirm(t)
	l := f.forked()
	must(t, f.DiscardFork(l.asPack()))
	loss, err := f.AdmitLoss()
	must(t, err)

	judged, _ := errors.AsType[*replica.StatusError](l.syncAfresh())
	wantWords(t, judged.Detail, "admits that evidence was lost")
	must(t, l.AcceptLoss(t.Context(), loss))
	l.do(newAR("Example Afterwards Ltd"))
	state := l.Replica.State()
	equal(t, "status", state.Status, replica.Verified)
	equal(t, "the first incident", state.Incidents[0].Status, replica.Diverged)
}
