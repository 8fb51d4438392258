package replica

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
)

// A Log is the verified entries, or those of them up to some moment. Each entry
// that it returns has just been hashed again.
type Log struct {
	// Size is the number of entries in view.
	Size int64

	replica    *Replica
	db         querier
	indexCache *indexCache
}

// Log returns the entries that are verified now. Later syncs do not add to it.
func (r *Replica) Log() Log { return r.logOf(r.State().Size()) }

func (r *Replica) logOf(size int64) Log {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.indexCache == nil {
		r.indexCache = new(indexCache)
	}
	return Log{size, r, r.reader, r.indexCache}
}

func (w *writer) logOf(size int64) Log { return Log{size, w.Replica, w.db, &w.staged} }

func (l Log) index() (*index.Index, error) {
	if err := l.replica.State().usable(); err != nil {
		return nil, err
	}
	x, err := l.indexCache.upTo(l.db, l.Size)
	return x, l.replica.noteDamage(err)
}

// Until returns the log as it stood at a moment.
func (l Log) Until(moment time.Time) (Log, error) {
	// Times never fall, so a binary search will do.
	low, high := int64(0), l.Size
	for low < high {
		middle := (low + high) / 2
		entry, err := l.Entry(middle)
		if err != nil {
			return l, err
		}
		if entry.Parsed.At.After(moment) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	l.Size = low
	return l, nil
}

// Count returns how many entries the filter chooses.
func (l Log) Count(f Filter) (n int64, err error) {
	seqs, err := l.choose(f)
	if err != nil {
		return 0, err
	}
	for range seqs {
		n++
	}
	return n, nil
}

// Entries returns the filter's entries.
func (l Log) Entries(f Filter) iter.Seq2[evidence.Checked, error] {
	seqs, err := l.choose(f)
	if err != nil {
		return func(yield func(evidence.Checked, error) bool) { yield(evidence.Checked{}, err) }
	}
	return mapInOrder(pages(seqs), l.read)
}

// Pick returns the entries with the given seqs, in that order.
func (l Log) Pick(seqs ...int64) iter.Seq2[evidence.Checked, error] {
	return mapInOrder(pages(slices.Values(seqs)), l.read)
}

// Entry returns one entry.
func (l Log) Entry(seq int64) (none evidence.Checked, err error) {
	entries, err := l.read([]int64{seq})
	if err != nil {
		return none, err
	}
	return entries[0], nil
}

func (l Log) read(seqs []int64) ([]evidence.Checked, error) {
	if err := l.replica.State().usable(); err != nil {
		return nil, err
	}
	for _, seq := range seqs {
		if seq < 0 || seq >= l.Size {
			return nil, fmt.Errorf("there is no entry %s: there are %s, numbered from 0",
				evidence.Number(seq), evidence.Number(l.Size))
		}
	}
	entries, err := readEntries(l.db, seqs)
	return entries, l.replica.noteDamage(err)
}
