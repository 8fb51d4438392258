package replica

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/vault"
)

// Check verifies the whole replica again from its pinned key: the entries, all
// that is derived from them, and the attachments. The file's encryption detects
// no damage, so this is what does. If it fails, the replica is [Damaged].
//
// It also checks that the log extends each earlier checkpoint given. That failing
// is no fault of the replica's, and its error is an [*evidence.Failure].
func (r *Replica) Check(ctx context.Context, progress Progress, earlier ...evidence.Checkpoint) error {
	for {
		if err := r.checkOnce(ctx, progress, earlier, nil); !errors.Is(err, ErrErasedMeanwhile) {
			return err
		}
	}
}

// CheckEach is one attempt at [Replica.Check] that also shows each entry, in order, to observe. That must not keep
// the entry's bytes, nor rely on what it saw unless the error is nil. After [ErrErasedMeanwhile], start afresh.
func (r *Replica) CheckEach(
	ctx context.Context, progress Progress, observe func(*evidence.Checked), earlier ...evidence.Checkpoint,
) error {
	return r.checkOnce(ctx, progress, earlier, func(c *evidence.Checked) error {
		observe(c)
		return nil
	})
}

// ErrErasedMeanwhile is returned for a [Recheck] that must be run again.
var ErrErasedMeanwhile = errors.New("a sync applied an erasure while the replica was being read: try again")

func (r *Replica) checkOnce(
	ctx context.Context, progress Progress, earlier []evidence.Checkpoint, visit func(*evidence.Checked) error,
) error {
	if err := r.State().usable(); err != nil {
		return err
	}
	state, err := readState(r.reader)
	if err != nil {
		return r.noteDamage(err)
	}
	err = r.check(ctx, state, progress, earlier, visit)
	failure, failed := errors.AsType[*evidence.Failure](err)
	if !failed && !errors.Is(err, ErrDamaged) && !vault.IsDamage(err) {
		return err
	}
	// A sync may meanwhile have erased a part, on the authority of an entry beyond
	// those that were read. That looks like damage, but is not.
	if after, err := readState(r.reader); err == nil && after.Revision != state.Revision {
		return ErrErasedMeanwhile
	}
	switch {
	case !failed:
		return r.noteDamage(err)
	case len(earlier) == 0:
		return r.noteDamage(damage("%v", failure))
	}
	if err := r.Check(ctx, progress); err != nil {
		return err
	}
	return failure
}

// check does the work of [Replica.Check], but leaves it to the caller to mark the replica as damaged.
func (r *Replica) check(
	ctx context.Context, state State, progress Progress, earlier []evidence.Checkpoint,
	visit func(*evidence.Checked) error,
) error {
	if state.Size() == 0 {
		return nil
	}
	options := state.recheckOptions(r.Now())
	options.Earlier, options.Witnesses = earlier, state.Settings.Witnesses
	verifier, err := evidence.NewVerifier(evidence.Trust(state.Key), state.cosignedCheckpoint(), options)
	if err != nil {
		return err
	}
	derived, err := newDerivedCheck(r.logOf(state.Size()))
	if err != nil {
		return err
	}
	err = feedStored(ctx, r.reader, state.Size(), verifier, func(c *evidence.Checked) error {
		if c.Parsed.Seq%batchEntries == 0 {
			progress.report(c.Parsed.Seq, state.Size())
		}
		if err := derived.entry(c); err != nil || visit == nil {
			return err
		}
		return visit(c)
	})
	if err != nil {
		return err
	}
	result, err := verifier.Finish()
	if err != nil {
		return err
	}
	if !state.summarises(result) || state.stampsExamined() && !state.Stamps.Equal(options.Stamps.Finish()) {
		return damage("its summary of the log does not match its entries")
	}
	defer progress.report(state.Size(), state.Size())
	return derived.finish()
}

// recheckOptions are those for going through the entries that are already held, from the first.
func (s State) recheckOptions(now time.Time) evidence.Options {
	// A clock that has been put back must not undo erasures that were lawful at the sync.
	if now.Before(s.SyncedAt) {
		now = s.SyncedAt
	}
	return evidence.Options{
		Now: now, AcceptLoss: s.Settings.AcceptLoss, Stamps: evidence.NewStampCheck(s.Settings.TSARoots, evidence.Stamps{}),
	}
}

func (s State) summarises(result evidence.Result) bool {
	log := s.Log
	return s.Checkpoint.Matches(log.Tree) && result.Last == log.Last && result.Through.Equal(log.Through) &&
		slices.Equal(result.Keys, log.Keys) && maps.Equal(result.ARCounts,
		log.ARCounts) && len(result.Losses) == len(log.Losses) &&
		slices.EqualFunc(result.Witnessed, s.Witnessed, evidence.Witnessed.Equal)
}
