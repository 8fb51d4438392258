package replica

import (
	"cmp"
	"errors"
	"fmt"
	"iter"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// A parting is how a log that has abandoned a checkpoint stands to the replica's. It is zero if nothing is known.
type parting struct {
	// loss is the first that abandons a checkpoint of the replica's origin, or of a later one.
	loss evidence.Loss
	// ours is the replica's checkpoint, and shared is how many of its entries the other log has too.
	ours   evidence.Checkpoint
	shared int64
}

// findParting looks into a source that has moved to a later origin. It finds nothing unless the whole log verifies.
func (w *writer) findParting(source Source, theirs evidence.Checkpoint) (parting, error) {
	p := parting{ours: w.saved.Checkpoint}
	generation := evidence.Generation(p.ours.Origin)
	if p.ours.Size == 0 || evidence.Generation(theirs.Origin) <= generation {
		return parting{}, nil
	}
	nextOfOurs, stop := iter.Pull2(storedEntries(w.ctx, w.db, 0, p.ours.Size))
	defer stop()
	compare := func(c *evidence.Checked) error {
		if l, ok := c.Loss(); ok && p.loss.Seq == 0 && l.Abandoned.Size > 0 &&
			evidence.Generation(l.Abandoned.Origin) >= generation {
			p.loss = l
		}
		if p.shared < c.Parsed.Seq {
			return nil
		}
		ours, err, more := nextOfOurs()
		if more && err == nil && evidence.Sum(ours.Event) == c.Hash {
			p.shared++
		}
		return err
	}
	err := source.Entries(w.ctx, 0, func(checkpoint evidence.Checkpoint, entries evidence.Entries) error {
		verifier, err := evidence.NewVerifier(evidence.Trust(w.saved.Key), checkpoint,
			evidence.Options{Now: w.Now(), AnyLoss: true})
		if err == nil {
			err = verifier.Feed(entries, compare)
		}
		if err == nil {
			_, err = verifier.Finish()
		}
		return err
	})
	if _, failed := errors.AsType[*evidence.Failure](err); failed {
		return parting{}, nil
	}
	return p, err
}

// admits reports whether the loss gives up the checkpoint, or a longer one that may extend it.
func (p parting) admits(c evidence.Checkpoint) bool {
	abandoned := p.loss.Abandoned
	return abandoned.Size > c.Size || abandoned.Size > 0 && abandoned.Size == c.Size && abandoned.Root == c.Root
}

// explain returns "" unless the other log admits to giving up entries that the replica holds.
func (p parting) explain() string {
	if !p.admits(p.ours) || p.shared == p.ours.Size {
		return ""
	}
	how := fmt.Sprintf("The %s entries before that are the same as yours, so this is a declared loss, as after a "+
		"restore from a backup, and not a rewrite.", evidence.Number(p.shared))
	if p.shared < p.loss.Seq {
		how = fmt.Sprintf("Its log and yours agree on the first %s entries, and it wrote %s others before the admission. "+
			"That is how a backup looks that was put into service too soon, but a rewrite would look the same: "+
			"compare the two.", evidence.Number(p.shared), evidence.Number(p.loss.Seq-p.shared))
	}
	return fmt.Sprintf("The server has lost entries, and its operator has admitted it in entry %s: %.200q. %s "+
		"Your copy holds %s that the server no longer has, and may be the only record of them: keep it. To follow "+
		"the log from here, make a fresh copy and accept the loss by its number (--accept-loss %d).",
		evidence.Number(p.loss.Seq), p.loss.Reason, how, evidence.Number(p.ours.Size-p.shared), p.loss.Seq)
}

// reconsider asks the source of a diverged replica whether it has admitted a loss since. It returns nil only if the
// source has gone back to all of the replica's history, and has admitted giving up the other. A sync can then go on.
func (w *writer) reconsider(source Source) error {
	diverged := &StatusError{Diverged, w.saved.Detail}
	var theirs evidence.Checkpoint
	err := source.Entries(w.ctx, evidence.MaxInteger, func(checkpoint evidence.Checkpoint, _ evidence.Entries) error {
		theirs = checkpoint
		return nil
	})
	if code := refusal.Of(err).Code; code == refusal.Unauthenticated || code == refusal.ReplicaRequired {
		return errors.Join(diverged, err)
	}
	generation := evidence.Generation(theirs.Origin)
	if err != nil || generation <= max(evidence.Generation(w.saved.Theirs.Origin), w.saved.Reconsidered) {
		return diverged
	}
	parted, err := w.findParting(source, theirs)
	switch {
	case err != nil:
		return diverged
	case parted.shared == w.saved.Size() && parted.admits(w.saved.Theirs):
		return nil
	}
	w.saved.Reconsidered = generation
	return w.settle(Diverged, cmp.Or(parted.explain(), w.saved.Detail), w.saved.Theirs)
}
