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
	"hash/maphash"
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
	// types numbers the subject types from 1.
	types map[string]int32
	// numbers has each subject's place in subjects, by a hash of its type and id, since the segments have those.
	// One whose hash is taken goes under the next that is free.
	numbers  map[uint32]int32
	seed     maphash.Seed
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
	return &Index{types: map[string]int32{}, numbers: map[uint32]int32{}, seed: maphash.MakeSeed(),
		lists: map[key][]int32{}}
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
	// met has the last row with each id as its subject, and that subject's number.
	met := make([]struct {
		row    *row
		number int32
	}, len(s.ids))
	for i := range s.rows {
		e := Entry{s, &s.rows[i], s.First + int64(i)}
		last := &met[e.row.subject]
		if last.row == nil || last.row.subjectType != e.row.subjectType {
			last.row, last.number = e.row, x.file(e)
		}
		about := &x.subjects[last.number]
		x.previous, x.held = append(x.previous, about.last), append(x.held, e.row.held)
		about.last = int32(e.Seq)
	}
}

// find returns a subject's number or, if there is no such subject, none and the hash that is free for it.
func (x *Index) find(subjectType string, id uuid.UUID) (number int32, hash uint32) {
	for hash = uint32(maphash.String(x.seed, subjectType) + maphash.Comparable(x.seed, id)); ; hash++ {
		number, taken := x.numbers[hash]
		if !taken {
			return none, hash
		}
		if e := x.segments.Entry(int64(x.subjects[number].first)); e.Subject() == id && e.SubjectType() == subjectType {
			return number, hash
		}
	}
}

func (x *Index) subject(subjectType string, id uuid.UUID) *subject {
	if number, _ := x.find(subjectType, id); number != none {
		return &x.subjects[number]
	}
	return nil
}

// file returns the number of an entry's subject, which it adds if it is new.
func (x *Index) file(e Entry) int32 {
	number, hash := x.find(e.SubjectType(), e.Subject())
	if number != none {
		return number
	}
	subjectType := x.types[e.SubjectType()]
	if subjectType == 0 {
		subjectType = int32(len(x.types) + 1)
		x.types[e.SubjectType()] = subjectType
	}
	number = int32(len(x.subjects))
	x.numbers[hash], x.subjects = number, append(x.subjects, subject{first: int32(e.Seq), last: none})
	for _, owner := range slices.Compact([]uuid.UUID{uuid.Nil, e.segment.ids[e.row.owner]}) {
		x.lists[key{subjectType, owner}] = append(x.lists[key{subjectType, owner}], number)
	}
	return number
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
