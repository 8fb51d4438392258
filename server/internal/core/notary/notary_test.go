package notary_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestMain(m *testing.M) { harness.Main(m) }

// A firm's server is stopped, so nothing is signed unless the test asks.
type firm struct {
	*harness.Firm
	t      *testing.T
	server *harness.Server
}

func newFirm(t *testing.T) firm {
	server := harness.Start(t)
	server.Stop()
	return firm{server.NewFirm("example"), t, server}
}

func (f firm) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func heartbeat(tx *store.LogTx) error {
	_, err := tx.Append(store.LogEntry(evidence.ActionHeartbeat, store.System, record.Facts{}))
	return err
}

func (f firm) grow() { f.must(f.server.Store.Append(f.t.Context(), store.Firm(f.ID), heartbeat)) }

// sign returns the size of the checkpoint, once the log has verified against it under the firm's first key.
func (f firm) sign(last func(*store.LogTx) error) (size int64, err error) {
	err = f.server.Notary.SignAfter(f.t.Context(), f.ID, last, func(signed notary.Signed) error {
		size = signed.Checkpoint.Size
		verifier, err := evidence.NewVerifier(evidence.Trust(f.Key), signed.Checkpoint, evidence.Options{Now: f.server.Now()})
		f.must(err)
		f.must(verifier.Feed(signed.Entries(0, size), nil))
		_, err = verifier.Finish()
		f.must(err)
		return nil
	})
	return size, err
}

func (f firm) signsWholeLog() {
	f.t.Helper()
	if size, err := f.sign(nil); err != nil || size != int64(len(f.Log())) {
		f.t.Fatalf("signed %d entries of %d: %v", size, len(f.Log()), err)
	}
}

func (f firm) lastSigned() int64 {
	signed, err := f.server.Store.Keys.LastSigned(f.ID)
	f.must(err)
	return signed.Tree.Size
}

func (f firm) signedFile() string {
	return filepath.Join(f.server.Config.Keys, "signed", f.server.Config.Instance, f.ID.String())
}

func TestEachCheckpointVerifiesUnderTheFirstKeyEvenAfterARotation(t *testing.T) {
	f := newFirm(t)
	f.signsWholeLog()
	f.grow()
	f.signsWholeLog()
	era, err := f.server.Notary.Rotate(t.Context(), f.ID, "Routine")
	f.must(err)
	if era.Key.String() == f.Key.String() {
		t.Error("the key is unchanged")
	}
	f.grow()
	f.signsWholeLog()
}

func TestASecondHistoryIsNeverSigned(t *testing.T) {
	for name, tamper := range map[string]func(firm){
		"a rewritten log, with no MAC on its head": func(f firm) { f.Rewrite(0, "Example Principal", "Another", false) },
		"a rewritten log, with a true MAC": func(f firm) {
			remembered, err := os.ReadFile(f.signedFile())
			f.must(err)
			f.Rewrite(0, "Example Principal", "Another", true)
			f.must(os.WriteFile(f.signedFile(), remembered, 0o600))
		},
		"an unsigned entry deleted": func(f firm) {
			f.server.Tamper(`DELETE FROM audit_events WHERE seq = $1`, f.lastSigned())
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFirm(t)
			f.signsWholeLog()
			before := f.lastSigned()
			f.grow()
			f.grow()
			tamper(f)
			if _, err := f.sign(nil); refusal.Of(err).Code != refusal.LogIntegrity || f.lastSigned() != before {
				t.Errorf("got %v, with %d entries signed where there were %d", err, f.lastSigned(), before)
			}
		})
	}
}

func TestADatabaseRestoredToBeforeTheLastCheckpointIsNotSigned(t *testing.T) {
	f := newFirm(t)
	backup := f.server.Backup()
	f.grow()
	f.signsWholeLog()
	before := f.lastSigned()
	f.server.RollBack(backup)
	if _, err := f.sign(nil); refusal.Of(err).Code != refusal.LogIntegrity || f.lastSigned() != before {
		t.Errorf("got %v, with %d entries signed where there were %d", err, f.lastSigned(), before)
	}
}

func TestNothingIsSignedWhileTheLastCheckpointCannotBeRead(t *testing.T) {
	f := newFirm(t)
	f.signsWholeLog()
	f.grow()
	remembered, err := os.ReadFile(f.signedFile())
	f.must(err)
	f.must(os.WriteFile(f.signedFile(), remembered[:len(remembered)/2], 0o600))
	if size, err := f.sign(nil); err == nil || size != 0 {
		t.Errorf("signed %d entries: %v", size, err)
	}
	f.must(os.WriteFile(f.signedFile(), remembered, 0o600))
	f.signsWholeLog()
}

func TestALastWriteIsSignedOnlyIfItCommits(t *testing.T) {
	f := newFirm(t)
	f.signsWholeLog()
	before, undo := f.lastSigned(), errors.New("undo")
	_, err := f.sign(func(tx *store.LogTx) error { return errors.Join(heartbeat(tx), undo) })
	if !errors.Is(err, undo) || f.lastSigned() != before {
		t.Errorf("got %v, with %d entries signed where there were %d", err, f.lastSigned(), before)
	}
	if size, err := f.sign(heartbeat); err != nil || size != before+1 {
		t.Errorf("signed %d entries, want %d: %v", size, before+1, err)
	}
}

func TestABusyFirmHoldsUpNoOtherAndIsSignedInTheNextRound(t *testing.T) {
	busy := newFirm(t)
	other := firm{busy.server.NewFirm("other"), t, busy.server}
	busy.grow()
	other.grow()
	stopped, stop := context.WithCancel(t.Context())
	stop()
	unlock, err := busy.server.Store.Keys.LockSigning(t.Context(), busy.ID)
	busy.must(err)
	busy.server.Notary.Run(stopped)
	if busy.lastSigned() != 0 || other.lastSigned() != int64(len(other.Log())) {
		t.Errorf("the busy firm has %d entries signed, and the other %d", busy.lastSigned(), other.lastSigned())
	}
	unlock()
	busy.server.Notary.Run(stopped)
	if busy.lastSigned() != int64(len(busy.Log())) {
		t.Errorf("once free, it has %d entries signed", busy.lastSigned())
	}
}
