package replica

import (
	"cmp"
	"database/sql"
	"iter"
	"time"

	"golang.org/x/sync/errgroup"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
	"example.com/counterfoil/sync/vault"
)

// A batch is written in one transaction. It is gathered first, so that a slow
// source never holds the file's lock.
const (
	batchEntries = 2 * index.MaxEntries
	batchBytes   = 12 << 20
)

// saveEvery is how long a slow source's entries wait before they are stored, and so what a kill can cost.
const saveEvery = 2 * time.Second

// stage stores the entries as they pass the verifier, and hands each to note. If the
// stream breaks or the process is killed, what arrived is kept, to resume from.
func (w *writer) stage(
	verifier *evidence.Verifier, entries evidence.Entries, note func(*evidence.Checked) error,
	progress func(done int64),
) error {
	filling := newBatch()
	// One batch is stored while the next is gathered.
	var storing errgroup.Group
	var segments indexer
	flush := func() error {
		if err := storing.Wait(); err != nil || len(filling.entries) == 0 {
			return err
		}
		full, made := filling, segments.take()
		filling = newBatch()
		progress(full.entries[0].Parsed.Seq)
		storing.Go(func() error {
			defer full.recycle()
			return w.store(full.entries, made)
		})
		return nil
	}
	keep := func(c *evidence.Checked) error {
		filling.add(c)
		segments.add(c)
		if err := note(c); err != nil || (c.Parsed.Seq+1)%batchEntries != 0 && filling.size < batchBytes {
			return err
		}
		return flush()
	}
	// The verifier reads far ahead, and catches up only at the end of what it is fed.
	for run := range inRuns(entries, saveEvery, w.Now) {
		fed := verifier.Feed(run, keep)
		// A disk that is full must not be blamed on the source.
		if err := cmp.Or(flush(), fed); err != nil {
			return cmp.Or(storing.Wait(), err)
		}
	}
	return storing.Wait()
}

// inRuns cuts a stream into runs, each of which ends with the first entry to arrive after a length of time.
func inRuns(entries evidence.Entries, length time.Duration, now func() time.Time) iter.Seq[evidence.Entries] {
	return func(yield func(evidence.Entries) bool) {
		next, stop := iter.Pull2(entries)
		defer stop()
		more := true
		run := func(yield func(evidence.Entry, error) bool) {
			for began := now(); ; {
				entry, err, ok := next()
				more = ok
				if !ok || !yield(entry, err) || now().Sub(began) >= length {
					return
				}
			}
		}
		for more {
			if !yield(run) {
				return
			}
		}
	}
}

const dropUnlistedFiles = `DELETE FROM chunks WHERE sha256 NOT IN (SELECT sha256 FROM listings)`

func (w *writer) dropStaged() error {
	w.staged.forget()
	return vault.Transact(w.db, func(tx *sql.Tx) error {
		for _, rows := range []string{"entries WHERE seq >=", "listings WHERE seq >=", "segments WHERE below >"} {
			if _, err := tx.Exec(`DELETE FROM `+rows+` ?`, w.saved.Size()); err != nil {
				return err
			}
		}
		_, err := tx.Exec(`DELETE FROM words WHERE first NOT IN (SELECT first FROM segments); ` + dropUnlistedFiles)
		return err
	})
}
