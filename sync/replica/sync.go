package replica

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
)

// A Source is a server or a pack. Nothing that it says is taken on trust.
type Source interface {
	// Entries hands read the source's checkpoint, and the entries from a seq up to it.
	Entries(ctx context.Context, from int64, read func(evidence.Checkpoint, evidence.Entries) error) error
	// Attachment returns [fs.ErrNotExist] if the source says that it has no such file.
	Attachment(ctx context.Context, file evidence.Attachment) (io.ReadCloser, error)
}

// Progress hears how many entries of how many have been dealt with. It may be nil.
type Progress func(done, total int64)

func (p Progress) report(done, total int64) {
	if p != nil {
		p(done, total)
	}
}

// Sync brings the replica up to the source's checkpoint. If the source's evidence
// fails, the replica keeps what it had, and the error is a [*StatusError]. After
// any other error, the next sync resumes where this one stopped.
func (r *Replica) Sync(ctx context.Context, source Source, progress Progress) error {
	return r.SyncEach(ctx, source, progress, nil)
}

// SyncEach is [Replica.Sync] that also shows each new entry, in order, to observe. That must not keep the entry's
// bytes, nor rely on what it saw unless the error is nil. If the sync starts again, so do the entries.
func (r *Replica) SyncEach(
	ctx context.Context, source Source, progress Progress, observe func(*evidence.Checked),
) error {
	return r.write(ctx, func(w *writer) error {
		if w.saved.Status == Diverged {
			if err := w.reconsider(source); err != nil {
				return err
			}
		}
		var theirs evidence.Checkpoint
		var failure *evidence.Failure
		// What was staged may be from a log that has since been restored, and a
		// stream can be garbled. Only a second failure, from clean, is a verdict.
		for range 2 {
			err := w.pull(source, &theirs, progress, observe)
			var failed bool
			if failure, failed = errors.AsType[*evidence.Failure](err); !failed {
				return err
			}
			if err := w.dropStaged(); err != nil {
				return err
			}
		}
		if parted, err := w.findParting(source, theirs); err != nil {
			return err
		} else if detail := parted.explain(); detail != "" {
			return w.diverge(detail, theirs)
		}
		return w.judge(failure, theirs)
	})
}

func (w *writer) pull(
	source Source, theirs *evidence.Checkpoint, progress Progress, observe func(*evidence.Checked),
) error {
	held := w.saved.Size()
	var next int64
	if err := w.db.QueryRow(`SELECT coalesce(max(seq) + 1, 0) FROM entries`).Scan(&next); err != nil {
		return err
	}
	if next < held {
		return damage("it has lost its entries from %s on", evidence.Number(next))
	}
	if !w.saved.stampsExamined() {
		if err := w.examineStamps(w.saved); err != nil {
			return err
		}
	}
	settings := w.saved.Settings
	stamps := evidence.NewStampCheck(settings.TSARoots, w.saved.Stamps)
	var result evidence.Result
	var covers covers
	err := source.Entries(w.ctx, next, func(checkpoint evidence.Checkpoint, entries evidence.Entries) error {
		if *theirs = checkpoint; checkpoint.Size < held {
			return nil
		}
		verifier, err := evidence.NewVerifier(w.saved.Log, checkpoint, evidence.Options{
			Now: w.Now(), AcceptLoss: settings.AcceptLoss, Stamps: stamps, Revocations: settings.Revocations,
			Observe: observe,
		})
		if err == nil {
			err = verifier.Feed(storedEntries(w.ctx, w.db, held, next), covers.note)
		}
		if err == nil {
			err = w.stage(verifier, entries, covers.note, func(done int64) { progress.report(done, checkpoint.Size) })
		}
		if err == nil {
			progress.report(checkpoint.Size, checkpoint.Size)
			result, err = verifier.Finish()
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case theirs.Size < held:
		return w.compareShorter(*theirs)
	}
	if err := w.fetchAttachments(source, result.State); err != nil {
		return err
	}
	state := w.saved
	state.Stamps = stamps.Finish()
	if err := w.witness(&state, theirs); err != nil {
		return err
	}
	erasures, err := w.logOf(theirs.Size).stillCovering(covers)
	if err != nil {
		return err
	}
	state.Erasures = slices.Concat(state.Erasures, erasures)
	return w.advance(state, result, *theirs)
}

// compareShorter tells a server that has lost its newest entries from one that has changed older ones.
func (w *writer) compareShorter(theirs evidence.Checkpoint) error {
	if err := w.saved.Log.Keys.Check(theirs); err != nil {
		return err
	}
	// The whole log is hashed, so that damage here is not blamed on the server.
	var tree evidence.Tree
	var prefix bool
	for entry, err := range storedEntries(w.ctx, w.db, 0, w.saved.Size()) {
		if err != nil {
			return err
		}
		tree.Append(evidence.Sum(entry.Event))
		prefix = prefix || theirs.Matches(tree)
	}
	switch {
	case !w.saved.Checkpoint.Matches(tree):
		return damage("its entries no longer give its own checkpoint")
	case !prefix:
		return &evidence.Failure{Fault: evidence.Forked, Seq: evidence.NoSeq,
			Message: fmt.Sprintf("The checkpoint of %s entries is not of the entries already held.",
				evidence.Number(theirs.Size))}
	}
	return w.settle(Behind, fmt.Sprintf(
		"The server signed a log of only %s entries. They agree with the first of the %s held here.",
		evidence.Number(theirs.Size), evidence.Number(tree.Size)), theirs)
}

func (w *writer) judge(failure *evidence.Failure, theirs evidence.Checkpoint) error {
	w.saved.Loss = nil
	switch failure.Fault {
	case evidence.NewerFormat, evidence.BadCheckpoint:
		// Neither says anything that the firm has signed.
		return failure
	case evidence.LossNotAccepted:
		w.saved.Loss = &failure.Seq
		return w.settle(Withheld, failure.Message+" "+failure.Advice(), theirs)
	case evidence.Forked, evidence.WrongKey:
		if w.saved.Size() == 0 {
			return failure
		}
		return w.diverge("The server's log does not extend the one that it signed before. "+failure.Message, theirs)
	}
	return w.settle(Withheld, failure.Message, theirs)
}

func (w *writer) diverge(detail string, theirs evidence.Checkpoint) error {
	if err := errors.Join(w.vault.WriteFile(OursFile, w.saved.Checkpoint.Note),
		w.vault.WriteFile(TheirsFile, theirs.Note)); err != nil {
		return err
	}
	return w.settle(Diverged, detail, theirs)
}

func (w *writer) settle(status Status, detail string, theirs evidence.Checkpoint) error {
	state := w.saved
	state.Status, state.Detail, state.Theirs = status, detail, theirs
	state.noteIncident(w.Now())
	if err := w.commit(state, nil); err != nil {
		return err
	}
	return &StatusError{status, detail}
}

// clockSlack is how far apart an honest server's clock and the laptop's may be.
const clockSlack = 10 * time.Minute

const maxNotes = 20

// advance makes the staged entries visible, in one small write.
func (w *writer) advance(state State, result evidence.Result, checkpoint evidence.Checkpoint) error {
	held := state.Size()
	notes := result.Warnings
	// A pack may be months old when it is opened, so only a server's dates are held to this.
	if held > 0 && checkpoint.Size > held && state.Settings.Account.Firm != "" {
		first, err := w.logOf(checkpoint.Size).Entry(held)
		if err != nil {
			return err
		}
		if first.Parsed.At.Before(state.SyncedAt.Add(-clockSlack)) {
			notes = append(notes, fmt.Sprintf("%s is dated %s, yet the sync of %s did not bring it. It was backdated "+
				"or held back, or a clock is wrong.",
				first.Parsed.Cite(), day.Clock(first.Parsed.At), day.Clock(state.SyncedAt)))
		}
	}
	state.Log, state.Checkpoint, state.SyncedAt = result.State, checkpoint, w.Now()
	state.Status, state.Detail, state.Theirs, state.Loss = Verified, "", evidence.Checkpoint{}, nil
	state.noteHolding(state.SyncedAt)
	state.Notes = slices.Concat(state.Notes, notes)
	if len(state.Notes) > maxNotes {
		// Neither the first signs nor the latest can be pushed out by a flood of others.
		state.Notes = slices.Delete(state.Notes, maxNotes/2, len(state.Notes)-maxNotes/2)
	}
	if err := w.commit(state, nil); err != nil || state.Settings.Hold {
		return err
	}
	return w.erase(state.Erasures)
}
