package store_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

func (f *fixture) holds(c evidence.Checkpoint) (held bool, err error) {
	err = f.Store.Snapshot(f.t.Context(), store.Firm(f.ID), func(tx *store.Tx) error {
		head, err := f.Store.Head(tx)
		if err == nil {
			held, err = tx.Holds(&head, c)
		}
		return err
	})
	return held, err
}

func TestALogHoldsItsOwnRootAtEverySizeAndNoOther(t *testing.T) {
	f := newFixture(t)
	for len(f.Log()) < 23 { // 10111 in binary, so the head has subtrees of four widths.
		f.newAR()
	}
	var tree evidence.Tree
	for _, entry := range f.Log() {
		other := tree.Clone()
		other.Append(evidence.Sum([]byte("another entry")))
		tree.Append(entry.Hash)
		for want, root := range map[bool]evidence.Hash{true: tree.Root(), false: other.Root()} {
			held, err := f.holds(evidence.Checkpoint{Size: tree.Size, Root: root})
			check(t, err)
			equal(t, fmt.Sprint("held at ", tree.Size), held, want)
		}
	}

	f.Tamper(`UPDATE audit_events SET event = event || ' ' WHERE seq = 2`)
	_, err := f.holds(evidence.Checkpoint{Size: 5})
	equal(t, "a changed entry", refusal.Of(err).Code, refusal.LogIntegrity)
}

func TestACopyThatDidNotAnswerIsAskedAgain(t *testing.T) {
	f := newFixture(t)
	// A store of its own has not yet agreed with the copy.
	db, err := store.Open(t.Context(), f.Config.DatabaseURL, f.Store.Keys, f.Now)
	check(t, err)
	defer db.Close()
	asked, down := 0, true
	db.Copied = func(context.Context, *store.Head) (evidence.Checkpoint, error) {
		asked++
		if down {
			f.Advance(5 * time.Second)
			return evidence.Checkpoint{}, context.DeadlineExceeded
		}
		return evidence.Checkpoint{Origin: f.Key.Name(), Size: 1000}, nil
	}
	write := func() error { return db.Append(t.Context(), store.Firm(f.ID), func(*store.LogTx) error { return nil }) }

	check(t, errors.Join(write(), write()))
	equal(t, "writes that waited for a copy that hangs", asked, 1)
	down = false
	f.Advance(50 * time.Second)
	equal(t, "a write, once the copy is back and ahead", refusal.Of(write()).Code, refusal.LogIntegrity)
}
