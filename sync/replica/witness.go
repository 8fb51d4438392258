package replica

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/counterfoil/shared/evidence"
)

// AddWitness names a witness by its key, and holds the log to what that witness
// has cosigned, now and at each sync. If the log already fails that, the replica
// is [Diverged], and the error is a [*StatusError].
func (r *Replica) AddWitness(ctx context.Context, key string) error {
	witness, err := evidence.ParseWitnessKey(key)
	if err != nil {
		return err
	}
	return r.write(ctx, func(w *writer) error {
		state := w.saved
		named := state.Settings.Witnesses
		switch {
		case slices.Contains(named, witness):
			return nil
		case len(named) == evidence.MaxWitnesses:
			return fmt.Errorf("a replica can name at most %d witnesses", evidence.MaxWitnesses)
		}
		state.Settings.Witnesses = append(slices.Clone(named), witness)
		if state.Size() == 0 {
			return w.commit(state, nil)
		}
		theirs := state.cosignedCheckpoint()
		err := w.witness(&state, &theirs)
		if failure, failed := errors.AsType[*evidence.Failure](err); failed {
			return w.judge(failure, theirs)
		} else if err != nil {
			return err
		}
		return w.commit(state, nil)
	})
}

// witness checks the log, as far as the source's checkpoint theirs, against the cosignatures that came with it and
// those already held, and notes the outcome in state. A source therefore cannot take back what a named witness has
// signed. If the log does not extend a cosigned checkpoint, theirs is set to that one.
func (w *writer) witness(state *State, theirs *evidence.Checkpoint) error {
	offered := theirs.Cosigned
	if len(offered) == 0 {
		offered = state.Cosigned
	}
	check, err := evidence.NewWitnessCheck(state.Settings.Witnesses,
		slices.Concat(state.Cosigned, offered, []evidence.Checkpoint{*theirs}))
	if err != nil {
		return err
	}
	least, greatest := check.Span()
	tree := state.WitnessedTree.Clone()
	if tree.Size > least {
		tree = evidence.Tree{}
	}
	check.Observe(tree)
	for entry, err := range storedEntries(w.ctx, w.db, tree.Size, min(greatest, theirs.Size)) {
		if err != nil {
			return err
		}
		tree.Append(evidence.Sum(entry.Event))
		check.Observe(tree)
		if tree.Size == least {
			state.WitnessedTree = tree.Clone()
		}
	}
	witnessed, shownBy, err := check.Finish()
	if err != nil {
		*theirs = shownBy[0]
		return w.unlessDamaged(err)
	}
	// The rest are kept for a witness that is named later.
	for _, c := range offered {
		if len(shownBy) < 2*evidence.MaxWitnesses && !holds(shownBy, c) {
			shownBy = append(shownBy, c)
		}
	}
	state.Witnessed, state.Cosigned = witnessed, shownBy
	return nil
}

// unlessDamaged returns the failure, unless the fault is in the replica's own entries.
func (w *writer) unlessDamaged(failure error) error {
	var tree evidence.Tree
	for entry, err := range storedEntries(w.ctx, w.db, 0, w.saved.Size()) {
		if err != nil {
			return err
		}
		tree.Append(evidence.Sum(entry.Event))
	}
	if tree.Size > 0 && !w.saved.Checkpoint.Matches(tree) {
		return damage("its entries no longer give its own checkpoint")
	}
	return failure
}

func holds(checkpoints []evidence.Checkpoint, c evidence.Checkpoint) bool {
	return slices.ContainsFunc(checkpoints, func(held evidence.Checkpoint) bool { return bytes.Equal(held.Note, c.Note) })
}

// cosignedCheckpoint returns the checkpoint, with the cosigned ones that travel with it.
func (s State) cosignedCheckpoint() evidence.Checkpoint {
	s.Checkpoint.Cosigned = s.Cosigned
	return s.Checkpoint
}

// unwitnessed warns of each named witness that vouches for nothing.
func (s State) unwitnessed() (warnings []string) {
	for _, key := range s.Settings.Witnesses {
		if s.Size() > 0 && !slices.ContainsFunc(s.Witnessed, func(w evidence.Witnessed) bool {
			return w.Name == key.Name()
		}) {
			warnings = append(warnings,
				fmt.Sprintf("No cosignature by the witness %s came with this log, so it vouches for none of it. "+
					"Check its key, and ask the firm why.", key.Name()))
		}
	}
	return warnings
}
