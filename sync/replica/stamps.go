package replica

import (
	"context"
	"errors"
	"slices"

	"example.com/counterfoil/shared/evidence"
)

// TrustTSARoots names the roots under which timestamps count, in place of any
// named before, and judges the log's stamps by them, now and at each sync.
func (r *Replica) TrustTSARoots(ctx context.Context, roots []evidence.TSARoot) error {
	return r.write(ctx, func(w *writer) error {
		state := w.saved
		if slices.Equal(state.Settings.TSARoots, roots) && state.stampsExamined() {
			return nil
		}
		state.Settings.TSARoots = slices.Clone(roots)
		return w.examineStamps(state)
	})
}

// stampsExamined is false only if a release that knew nothing of stamps made the last sync.
func (s State) stampsExamined() bool { return s.Stamps.Examined == s.Size() }

// examineStamps goes through the log from its start, and commits the state with what it finds.
func (w *writer) examineStamps(state State) error {
	if state.Size() == 0 {
		return w.commit(state, nil)
	}
	options := state.recheckOptions(w.Now())
	verifier, err := evidence.NewVerifier(evidence.Trust(state.Key), state.Checkpoint, options)
	if err == nil {
		err = verifier.Feed(storedEntries(w.ctx, w.db, 0, state.Size()), nil)
	}
	var result evidence.Result
	if err == nil {
		result, err = verifier.Finish()
	}
	if failure, failed := errors.AsType[*evidence.Failure](err); failed {
		return damage("%v", failure)
	} else if err != nil {
		return err
	}
	state.Stamps, state.Log.Revoked = options.Stamps.Finish(), result.Revoked
	return w.commit(state, nil)
}
