package replica

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/counterfoil/shared/evidence"
)

const maxRevocations = 64

// AddRevocation holds the log to a revocation, now and at each sync. If the log rests on what the key signed
// later, the error is a [*StatusError], and the replica is [Withheld] until a sync reaches the key's successor.
func (r *Replica) AddRevocation(ctx context.Context, revocation evidence.Revocation) error {
	return r.write(ctx, func(w *writer) error {
		state := w.saved
		known := state.Settings.Revocations
		switch {
		case revocation.Key.Tenant() != state.Key.Tenant():
			return errors.New("this revocation is of another firm's key")
		case slices.Contains(known, revocation):
			return nil
		case len(known) == maxRevocations:
			return fmt.Errorf("a replica can hold at most %d revocations", maxRevocations)
		}
		state.Settings.Revocations = append(slices.Clone(known), revocation)
		refused := state.Log.Keys.Honours(state.Settings.Revocations, state.Size())
		if refused == nil || state.Status != Verified {
			return w.commit(state, nil)
		}
		w.saved = state
		return w.settle(Withheld, refused.Error(), state.Checkpoint)
	})
}
