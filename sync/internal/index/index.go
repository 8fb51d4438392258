// Package index finds a log's entries, records and words without reading them.
//
// The log is cut into runs of entries, and each run gives one [Segment]: two
// strings of bytes that are a pure function of those entries. So an index is
// checked by making it again and comparing, which costs less than reading the
// entries does, and a part is erased from it by making one segment again.
//
// Database indexes and FTS5 would find the same things, but SQLite checks those by
// reading the whole file a second time, and splitting every text again, on one core.
package index

import (
	"iter"
	"slices"
	"sort"
	"sync"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// An Index is the segments of a log from its first entry on. It only grows, and
// each question names the size of the log that it is asked of, so one Index serves
// every date. It is safe for concurrent use.
type Index struct {
	mu       sync.RWMutex
	segments Segments
	// types numbers the subject types from 1, and numbers has each subject's place in subjects.
	types    map[string]int32
	numbers  map[key]int32
	subjects []subject
	// lists are in the order of first mention, by type and owner. The zero UUID lists a whole type.
	lists map[key][]int32
	// For each entry, previous is the one before with the same subject, and held says if it has a body.
	previous []int32
	held     []bool
}

type key struct {
	subjectType int32
	id          uuid.UUID
}

// A subject holds the seqs of the first and last entries about one record, user or log.
type subject struct{ first, last int32 }

const none = int32(evidence.NoSeq)

// New returns an empty index.
func New() *Index {
	return &Index{types: map[string]int32{}, numbers: map[key]int32{}, lists: map[key][]int32{}}
}

// Size returns the number of entries indexed.
func (x *Index) Size() int64 {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return int64(len(x.held))
}

// Append adds the segment that begins at [Index.Size].
func (x *Index) Append(s *Segment) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.segments = append(x.segments, s)
	for i := range s.rows {
		e := Entry{s, &s.rows[i], s.First + int64(i)}
		about := x.subject(e.SubjectType(), e.Subject())
		if about == nil {
			about = x.file(e)
		}
		x.previous, x.held = append(x.previous, about.last), append(x.held, e.row.held)
		about.last = int32(e.Seq)
	}
}

func (x *Index) subject(subjectType string, id uuid.UUID) *subject {
	if number, ok := x.numbers[key{x.types[subjectType], id}]; ok {
		return &x.subjects[number]
	}
	return nil
}

func (x *Index) file(e Entry) *subject {
	if x.types[e.SubjectType()] == 0 {
		x.types[e.SubjectType()] = int32(len(x.types) + 1)
	}
	subjectType, number := x.types[e.SubjectType()], int32(len(x.subjects))
	x.numbers[key{subjectType, e.Subject()}] = number
	x.subjects = append(x.subjects, subject{first: int32(e.Seq), last: none})
	for _, owner := range slices.Compact([]uuid.UUID{uuid.Nil, e.segment.ids[e.row.owner]}) {
		x.lists[key{subjectType, owner}] = append(x.lists[key{subjectType, owner}], number)
	}
	return &x.subjects[number]
}

// Segments are those of a log, in order, from its first entry on.
type Segments []*Segment

// Segments returns those indexed so far.
func (x *Index) Segments() Segments {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return x.segments
}

// Entry returns what is indexed of one entry.
func (all Segments) Entry(seq int64) Entry {
	// Nearly every segment is as long as it can be, so this is seldom far short.
	i := int(seq / MaxEntries)
	if all[i].Below <= seq {
		i += sort.Search(len(all)-i, func(more int) bool { return all[i+more].Below > seq })
	}
	return all[i].Entry(seq)
}

// Entries yields the entries from one seq and below another.
func (all Segments) Entries(from, below int64, newestFirst bool) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		order := slices.All[Segments]
		if newestFirst {
			order = slices.Backward
		}
		for _, s := range order(all) {
			low, high := max(from, s.First), min(below, s.Below)
			seq, step := low, int64(1)
			if newestFirst {
				seq, step = high-1, -1
			}
			for ; low <= seq && seq < high; seq += step {
				if !yield(s.Entry(seq)) {
					return
				}
			}
		}
	}
}

// History returns the entries about one subject, newest first.
func (x *Index) History(subjectType string, id uuid.UUID) (seqs []int64) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if about := x.subject(subjectType, id); about != nil {
		for seq := about.last; seq != none; seq = x.previous[seq] {
			seqs = append(seqs, int64(seq))
		}
	}
	return seqs
}

// Version returns a subject's newest entry with a body in a log of the given size, or [evidence.NoSeq].
func (x *Index) Version(subjectType string, id uuid.UUID, size int64) int64 {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if about := x.subject(subjectType, id); about != nil {
		return x.version(about, size)
	}
	return evidence.NoSeq
}

// Versions is [Index.Version] for each subject of a type that has one, in the order
// of their first entries. Unless owner is zero, they are only that AR's.
func (x *Index) Versions(subjectType string, owner uuid.UUID, size int64) []int64 {
	x.mu.RLock()
	defer x.mu.RUnlock()
	list := x.lists[key{x.types[subjectType], owner}]
	seqs := make([]int64, 0, len(list))
	for _, number := range list {
		about := &x.subjects[number]
		if int64(about.first) >= size {
			break
		}
		if seq := x.version(about, size); seq != evidence.NoSeq {
			seqs = append(seqs, seq)
		}
	}
	return seqs
}

func (x *Index) version(about *subject, size int64) int64 {
	seq := about.last
	for seq != none && (int64(seq) >= size || !x.held[seq]) {
		seq = x.previous[seq]
	}
	return int64(seq)
}
