package recovery

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/upkeep/durable"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// ErrNotStopped is returned for a firm that has no stop to clear.
var ErrNotStopped = errors.New("this firm's writes are not stopped")

// Resume clears a firm's stops. It refuses while the log lacks a checkpoint that the server signed, since the next
// entry would fork it. With forged, it disregards those that stopped the firm, which anyone with the key could make.
func Resume(ctx context.Context, db *store.Store, copied *durable.Copy, tenant uuid.UUID, forged bool) error {
	return db.AppendDespiteLoss(ctx, tenant, func(tx *store.LogTx) error {
		if tx.Head.Stopped() == nil {
			return ErrNotStopped
		}
		known, _, err := ownCheckpoints(ctx, db, copied, tenant)
		if err != nil {
			return err
		}
		shown, err := shownCheckpoints(db, tx)
		if err != nil {
			return err
		} else if !forged {
			known = append(known, shown...)
		}
		lacked, err := longestLacked(tx, known)
		if err != nil {
			return err
		} else if lacked.Size > 0 {
			return refusal.New(refusal.LogIntegrity, "writes stay stopped, because the log lacks a signed checkpoint "+
				"of %s entries: run check, which says how to restore them or admit the loss", evidence.Number(lacked.Size))
		}
		return clearStops(tx)
	})
}

func clearStops(tx *store.LogTx) error {
	stops, err := tx.Stops()
	if err != nil || len(stops) == 0 {
		return err
	}
	if err := endUnlogged(tx.Tx, stops); err != nil {
		return err
	}
	return tx.ClearStops()
}

func endUnlogged(tx *store.Tx, stops []store.Stop) error {
	first := slices.MinFunc(stops, func(a, b store.Stop) int { return a.At.Compare(b.At) })
	return auth.EndUnlogged(tx, first.At)
}

// clearRemembered ends a restore by clearing the firm's stops, if it has met them all and the key folder
// remembered each. That folder then guards the log, and no laptop can be further ahead than it knows.
func (r *restore) clearRemembered() error {
	stops, err := r.Stops()
	if err != nil || len(stops) == 0 {
		return err
	}
	head, err := r.writer.Store.Head(r.Tx)
	if err != nil {
		return err
	}
	for _, stop := range stops {
		if !stop.Remembered {
			return nil
		} else if lacked, err := r.Lacks(&head, stop.Checkpoint); err != nil || lacked {
			return err
		}
	}
	if err := endUnlogged(r.Tx, stops); err != nil {
		return err
	}
	return r.ClearStops()
}
