package review

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

// firstSync fills an empty replica, and follows its owner's entries as they arrive. There
// may be years of them, which [signer.catchUp] would otherwise have to read again.
func (r *Review) firstSync(ctx context.Context, source replica.Source, progress replica.Progress) error {
	reading := &firstReading{owner: r.Replica.State().Settings.Account.UserID}
	if err := r.erasing(func() error { return r.Replica.SyncEach(ctx, source, progress, reading.add) }); err != nil {
		return err
	}
	// If this fails, the entries are read again, and any fault of the journal's is reported then.
	_ = r.withSigner(func(s *signer) error { return s.journal.begin(reading.finish(r.Replica.Log())) })
	return nil
}

// A firstReading makes the progress that [signer.catchUp] would, from a log that is not yet stored.
// It stops at an entry that cannot be judged by those that it has seen, and leaves the rest to that.
type firstReading struct {
	owner    uuid.UUID
	keys     countersign.Keyring
	progress progress
	// last is the hash of the last entry that it followed, and so of all of them.
	last evidence.Hash
	// notes is nil until the owner has a key, since nothing before that could have been signed.
	notes *ownNotes
}

var errNotStored = errors.New("the entry has yet to be stored")

func notStored(int64) (evidence.Checked, error) { return evidence.Checked{}, errNotStored }

func (f *firstReading) add(entry *evidence.Checked) {
	if entry.Parsed.Seq == 0 {
		*f = firstReading{owner: f.owner}
	}
	if entry.Parsed.Seq == f.progress.Below && f.follow(entry) {
		f.progress.Below, f.last = f.progress.Below+1, entry.Hash
	}
}

// follow reports whether the entry could be judged.
func (f *firstReading) follow(entry *evidence.Checked) bool {
	_ = f.keys.Add(entry) // The checks report an entry that counts for nothing.
	if entry.Parsed.ActorUserID != f.owner {
		return true
	}
	if entry.Parsed.Action == countersign.ActionEnrol {
		keys := f.keys.Of(f.owner)
		// If an enrolment's body is gone, only some later entry can say which key it was.
		if slices.ContainsFunc(keys, func(e *countersign.Enrolment) bool { return e.Key == countersign.Key{} }) {
			return false
		}
		if f.notes == nil && keys != nil {
			f.notes = newOwnNotes(&f.keys, &f.progress, notStored)
		}
	}
	return f.notes == nil || f.notes.add(entry) == nil
}

// finish returns no progress unless what it followed is in the verified log. A server
// could send entries that fail, and then a log with none when it is asked again.
func (f *firstReading) finish(verified replica.Log) progress {
	if entry, err := verified.Entry(f.progress.Below - 1); err != nil || entry.Hash != f.last {
		return progress{}
	}
	if f.notes != nil {
		f.notes.settle()
	}
	return f.progress
}
