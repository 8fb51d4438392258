package review_test

import (
	"context"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/mod/sumdb/note"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/shared/words"
	"example.com/counterfoil/sync/client"
)

func (l laptop) locked() bool {
	l.t.Helper()
	_, err := l.View("")
	_, locked := errors.AsType[*review.LockedError](err)
	if !locked {
		must(l.t, err)
	}
	return locked
}

// reconnect syncs as a user would, signing in again if asked to.
func (l laptop) reconnect() error {
	err := l.Sync(l.t.Context(), nil)
	if review.NeedsSignIn(err) {
		if err = l.SignIn(l.t.Context(), *credentials(l.account)); err == nil {
			err = l.Sync(l.t.Context(), nil)
		}
	}
	return err
}

func TestRevokingAReplicaLocksAStaffOneButNotAnAuditors(t *testing.T) {
	f := newFirm(t)
	admin, officer, auditor := f.laptop(f.Admin), f.laptop(f.Officer), f.laptop(f.Auditor)
	admin.do(review.NewWrite(func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
		replicas, err := c.Devices(ctx, api.Replicas)
		for _, device := range replicas {
			if device.UserID != f.Admin.ID {
				err = errors.Join(err, c.Revoke(ctx, client.Authority{StepUp: by.StepUp}, api.Replicas, device.ID))
			}
		}
		return client.Receipt{}, err
	}))
	equal(t, "the officer's sync", refusal.Of(officer.reconnect()).Code, refusal.ReplicaRevoked)
	equal(t, "the auditor's sync", refusal.Of(auditor.reconnect()).Code, refusal.ReplicaRevoked)
	equal(t, "the officer's is locked", officer.locked(), true)
	equal(t, "the auditor's is locked", auditor.locked(), false)

	again, err := review.Open(officer.Dir(), passphrase)
	must(t, err)
	defer again.Close()
	equal(t, "it is locked when opened again", laptop{again, f.Officer, t}.locked(), true)
}

func TestASuspendedOfficersReplicaIsLockedUntilTheyAreReinstated(t *testing.T) {
	f := newFirm(t)
	admin, officer := f.laptop(f.Admin), f.laptop(f.Officer)
	suspended := admin.do(act(view.One[*record.User](admin.latest(), f.Officer.ID), record.Suspend, `{}`))
	equal(t, "the sync, with nothing typed", refusal.Of(officer.Sync(t.Context(), nil)).Code, refusal.AccessEnded)
	equal(t, "locked", officer.locked(), true)

	admin.do(act(suspended, "reinstate", `{}`))
	must(t, officer.reconnect())
	equal(t, "locked after a sync", officer.locked(), false)
}

func TestAStaffReplicaLocksAfterThirtyDaysWithNoSync(t *testing.T) {
	f := newFirm(t)
	officer, auditor := f.laptop(f.Officer), f.laptop(f.Auditor)
	var days int
	officer.Replica.Now = func() time.Time { return time.Now().AddDate(0, 0, days) }
	auditor.Replica.Now = officer.Replica.Now

	days = 29
	equal(t, "locked on day 29", officer.locked(), false)
	days = 31
	equal(t, "locked on day 31", officer.locked(), true)
	equal(t, "the auditor's is locked", auditor.locked(), false)
	officer.sync()
	equal(t, "locked after a sync", officer.locked(), false)
}

func TestAnErasureReachesAStaffReplicaAndWaitsOnAnAuditors(t *testing.T) {
	f := newFirm(t)
	admin, auditor := f.laptop(f.Admin), f.laptop(f.Auditor)
	remembers := func(l laptop) bool {
		found, err := l.Replica.Log().Find(words.Parse(f.Officer.Email), nil, 1)
		must(t, err)
		must(t, l.Replica.Check(t.Context(), nil))
		return len(found.Entries) > 0
	}
	admin.do(act(view.One[*record.User](admin.latest(), f.Officer.ID), record.OffBoard, `{}`))
	admin.do(act(view.One[*record.Profile](admin.latest(), f.Officer.ID), record.Erase, `{}`))
	auditor.sync()
	equal(t, "the admin's remembers", remembers(admin), false)
	equal(t, "the auditor's remembers", remembers(auditor), true)

	must(t, auditor.Replica.ApplyErasures(t.Context(), auditor.Replica.State().Erasures...))
	equal(t, "the auditor's remembers once they agree", remembers(auditor), false)
}

func TestAKeyThatDidNotSignTheLogLeavesNoReplica(t *testing.T) {
	f, dir := newFirm(t), t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "notes.txt"), nil, 0o600))
	_, public, err := note.GenerateKey(rand.Reader, f.Key.Name())
	must(t, err)
	other, err := evidence.ParseKey(public)
	must(t, err)

	_, err = f.enrol(f.Auditor).Start(t.Context(), dir, passphrase, other, nil, nil)
	failure, _ := errors.AsType[*evidence.Failure](err)
	if failure == nil || failure.Fault != evidence.WrongKey {
		t.Fatalf("got %v, want a wrong key", err)
	}
	left, err := os.ReadDir(dir)
	must(t, err)
	equal(t, "files left, the user's own among them", len(left), 1)
	must(t, review.CheckNew(dir, passphrase))
}
