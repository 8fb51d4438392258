package compare

import (
	"context"
	"errors"
	"iter"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
)

// A Side is a verified log.
type Side interface {
	Checkpoint() evidence.Checkpoint
	// Entries starts from the first at each iteration. An entry's bytes are valid
	// only until the next, and an error ends the run.
	Entries() iter.Seq2[evidence.Checked, error]
}

// OfReplica returns the entries that the replica has verified by now.
func OfReplica(r *replica.Replica) Side {
	state, log := r.State(), r.Log()
	log.Size = state.Size()
	return replicaSide{state, log}
}

type replicaSide struct {
	state replica.State
	log   replica.Log
}

func (s replicaSide) Checkpoint() evidence.Checkpoint { return s.state.Checkpoint }

func (s replicaSide) Entries() iter.Seq2[evidence.Checked, error] {
	if s.state.Status == replica.Damaged {
		return func(yield func(evidence.Checked, error) bool) { yield(evidence.Checked{}, replica.ErrDamaged) }
	}
	return s.log.Entries(replica.Filter{})
}

// OfPack verifies a pack under the key, accepting the log.loss events given.
// The pack must stay open while the side is in use.
func OfPack(ctx context.Context, p *pack.Pack, key evidence.Key, acceptLoss ...int64) (Side, error) {
	result, err := p.Verify(ctx, key, evidence.Options{AcceptLoss: acceptLoss}, nil)
	if err != nil {
		return nil, err
	}
	checkpoint, err := p.Checkpoint()
	if err != nil {
		return nil, err
	} else if !checkpoint.Matches(result.Tree) {
		return nil, errPackChanged
	}
	return packSide{p, checkpoint}, nil
}

var errPackChanged = errors.New("the pack was changed while it was being read")

type packSide struct {
	pack       *pack.Pack
	checkpoint evidence.Checkpoint
}

func (s packSide) Checkpoint() evidence.Checkpoint { return s.checkpoint }

// Entries hashes the pack again, because it is read afresh from the disk.
func (s packSide) Entries() iter.Seq2[evidence.Checked, error] {
	return func(yield func(evidence.Checked, error) bool) {
		var tree evidence.Tree
		for entry, err := range s.pack.Entries() {
			var checked evidence.Checked
			if err == nil {
				checked, err = evidence.Inspect(tree.Size, entry)
			}
			if !yield(checked, err) || err != nil {
				return
			}
			tree.Append(checked.Hash)
		}
		if !s.checkpoint.Matches(tree) {
			yield(evidence.Checked{}, errPackChanged)
		}
	}
}
