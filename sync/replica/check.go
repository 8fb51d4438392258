package replica

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"maps"
	"slices"

	"example.com/counterfoil/shared/evidence"
)

// Check verifies the whole replica again from its pinned key: the entries, all
// that is derived from them, and the attachments. The file's encryption detects
// no damage, so this is what does. If it fails, the replica is [Damaged].
//
// It also checks that the log extends each earlier checkpoint given. That failing
// is no fault of the replica's, and its error is an [*evidence.Failure].
func (r *Replica) Check(ctx context.Context, progress Progress, earlier ...evidence.Checkpoint) error {
	for {
		if err := r.State().usable(); err != nil {
			return err
		}
		state, err := readState(r.reader)
		if err != nil {
			return r.noteDamage(err)
		}
		failure, err := r.check(ctx, state, progress, earlier)
		if failure == nil {
			return r.noteDamage(err)
		}
		// A sync may have erased a part meanwhile, under a cover beyond the end that was read.
		if after, err := readState(r.reader); err == nil && (after.Size() != state.Size() || !slices.Equal(after.Erasures, state.Erasures)) {
			continue
		}
		if len(earlier) > 0 {
			if err := r.Check(ctx, progress); err != nil {
				return err
			}
			return failure
		}
		return r.noteDamage(damage("%v", failure))
	}
}

// check returns a verdict against the file, or else any trouble in reading it.
func (r *Replica) check(ctx context.Context, state State, progress Progress, earlier []evidence.Checkpoint) (verdict *evidence.Failure, err error) {
	if state.Size() == 0 {
		return nil, nil
	}
	log := Log{Size: state.Size(), replica: r, db: r.reader}
	// A clock that has been put back must not undo erasures that were lawful at the sync.
	options := evidence.Options{Now: r.Now(), AcceptLoss: state.Settings.AcceptLoss, Earlier: earlier, Witnesses: state.Settings.Witnesses}
	if options.Now.Before(state.SyncedAt) {
		options.Now = state.SyncedAt
	}
	derived := derivedCheck{log: log, files: map[evidence.Hash]bool{}}
	verifier, err := evidence.NewVerifier(evidence.Trust(state.Key), state.cosignedCheckpoint(), options)
	if err == nil {
		err = verifier.Feed(log.stream(ctx), func(c *evidence.Checked) error {
			if c.Parsed.Seq%pageSize == 0 {
				progress.report(c.Parsed.Seq, log.Size)
			}
			return derived.entry(c)
		})
	}
	var result evidence.Result
	if err == nil {
		result, err = verifier.Finish()
	}
	if verdict, failed := errors.AsType[*evidence.Failure](err); failed {
		return verdict, nil
	} else if err != nil {
		return nil, err
	}
	if want := state.Log; !state.Checkpoint.Matches(want.Tree) || result.Last != want.Last || !result.Through.Equal(want.Through) ||
		!slices.Equal(result.Keys, want.Keys) || !maps.Equal(result.ARCounts, want.ARCounts) || len(result.Losses) != len(want.Losses) ||
		!slices.EqualFunc(result.Witnessed, state.Witnessed, evidence.Witnessed.Equal) {
		return nil, damage("its summary of the log does not match its entries")
	}
	var structure string
	if err := r.reader.QueryRowContext(ctx, `PRAGMA integrity_check(1)`).Scan(&structure); err == nil && structure != "ok" {
		return nil, damage("an index does not match its entries (%s)", structure)
	} else if err != nil {
		return nil, errors.Join(ctx.Err(), err)
	}
	progress.report(log.Size, log.Size)
	return nil, nil
}

// stream returns the log as an entry stream.
func (l Log) stream(ctx context.Context) evidence.Entries {
	return func(yield func(evidence.Entry, error) bool) {
		for c, err := range l.Entries(Filter{}) {
			if !yield(c.Entry, errors.Join(err, ctx.Err())) {
				return
			}
		}
	}
}

// A derivedCheck compares each entry with its search text and its attachments.
type derivedCheck struct {
	log   Log
	words map[int64]string
	files map[evidence.Hash]bool
}

func (d *derivedCheck) entry(c *evidence.Checked) error {
	seq := c.Parsed.Seq
	if seq%pageSize == 0 {
		d.words = map[int64]string{}
		_, err := collect(d.log, `SELECT rowid, text FROM words WHERE rowid >= ? AND rowid < ?`, []any{seq, seq + pageSize},
			func(rows *sql.Rows) (row int64, err error) {
				var text string
				err = rows.Scan(&row, &text)
				d.words[row] = text
				return row, err
			})
		if err != nil {
			return err
		}
	}
	if d.words[seq] != wordsOf(c) {
		return &evidence.Failure{Fault: evidence.Changed, Seq: seq, Message: c.Parsed.Cite() + " does not match the search index."}
	}
	for _, file := range c.Attachments {
		if !d.files[file.SHA256] {
			if _, err := d.log.Attachment(file); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
			d.files[file.SHA256] = true
		}
	}
	return nil
}
