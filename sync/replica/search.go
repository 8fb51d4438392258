package replica

import (
	"cmp"
	"iter"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
	"example.com/counterfoil/sync/internal/index"
)

// maxMisses is how many entries a search will read that have a phrase's words, but in another order.
const maxMisses = 1000

// minBatch is the fewest records whose entries are read together.
const minBatch = 32

// Found is the result of [Log.Find].
type Found struct {
	// Entries holds the newest matching version of each record, best first.
	Entries []evidence.Checked
	// GaveUp means that so many entries had a phrase's words out of order that the rest were not read.
	GaveUp bool
}

// Find returns up to limit of the records that have ever matched a query, of one kind or, if that
// is nil, of any. Those with the words in their title come first, and those that have them only in
// text that many records share come last. Among equals, the newest is first.
func (l Log) Find(q words.Query, kind *record.Kind, limit int) (Found, error) {
	return l.find(q, limit, func(c index.Candidate) (index.Rank, bool) {
		return c.Rank, kind == nil || c.SubjectType() == kind.Name
	})
}

// PrepareSearch reads what [Log.Find] needs, so that the first search is as quick as the rest.
func (l Log) PrepareSearch() error {
	_, err := l.Find(nil, nil, 1)
	return err
}

// A ranker places a candidate, or leaves it out.
type ranker func(index.Candidate) (rank index.Rank, keep bool)

type subjectKey struct {
	subjectType string
	id          uuid.UUID
}

func subjectOf(e index.Entry) subjectKey { return subjectKey{e.SubjectType(), e.Subject()} }

// A ranking has some candidates' seqs, newest first within each rank.
type ranking [index.Ranks][]int64

// A search is one run of [Log.Find].
type search struct {
	log   Log
	index *index.Index
	query words.Query
	// ranked are the candidates, and isCandidate has them by seq.
	ranked      ranking
	isCandidate []bool
	misses      int
	found       Found
}

func (l Log) find(q words.Query, limit int, rank ranker) (_ Found, err error) {
	s := search{log: l, query: q, isCandidate: make([]bool, l.Size)}
	if s.index, err = l.index(); err != nil {
		return Found{}, err
	}
	if err := s.gather(limit, rank); err != nil {
		return Found{}, err
	}
	var batch []subjectKey
	for subject := range s.subjects() {
		// Entries are much quicker to read together than one by one.
		batch = append(batch, subject)
		if len(batch) < max(limit-len(s.found.Entries), minBatch) {
			continue
		}
		err = s.read(batch)
		batch = nil
		if err != nil || len(s.found.Entries) >= limit || s.found.GaveUp {
			break
		}
	}
	if err := cmp.Or(err, s.read(batch)); err != nil {
		return Found{}, err
	}
	if len(s.found.Entries) >= limit {
		return Found{Entries: s.found.Entries[:max(limit, 0)]}, nil
	}
	return s.found, nil
}

// subjects yields each record that has a candidate once, in the order of its best.
func (s *search) subjects() iter.Seq[subjectKey] {
	return func(yield func(subjectKey) bool) {
		segments, seen := s.index.Segments(), map[subjectKey]bool{}
		for _, seqs := range s.ranked {
			for _, seq := range seqs {
				subject := subjectOf(segments.Entry(seq))
				if !seen[subject] && !yield(subject) {
					return
				}
				seen[subject] = true
			}
		}
	}
}

// gather ranks the candidates from the newest back, until no older one could be among the best.
func (s *search) gather(limit int, rank ranker) error {
	best := map[subjectKey]bool{}
	newestFirst := slices.Clone(s.index.Segments())
	newestFirst = slices.DeleteFunc(newestFirst, func(g *index.Segment) bool { return g.First >= s.log.Size })
	slices.Reverse(newestFirst)
	rankSome := func(some index.Segments) ([]ranking, error) {
		found, err := s.rank(some, rank)
		return []ranking{found}, err
	}
	for found, err := range mapInOrder(slices.Chunk(newestFirst, segmentsAtOnce), rankSome) {
		if err != nil {
			return s.log.replica.noteDamage(err)
		}
		for r, seqs := range found {
			s.ranked[r] = append(s.ranked[r], seqs...)
			for _, seq := range seqs {
				s.isCandidate[seq] = true
			}
		}
		for _, seq := range found[index.AllInTitle] {
			best[subjectOf(s.index.Segments().Entry(seq))] = true
			if len(best) >= limit {
				return nil
			}
		}
	}
	return nil
}

// segmentsAtOnce is how many one core searches at a time.
const segmentsAtOnce = 8

// rank returns the candidates in some segments.
func (s *search) rank(segments index.Segments, rank ranker) (found ranking, err error) {
	for _, segment := range segments {
		stored, err := segment.Words()
		if err != nil {
			return found, err
		}
		for c := range segment.Candidates(stored, s.query) {
			if r, keep := rank(c); keep && c.Seq < s.log.Size {
				found[r] = append(found[r], c.Seq)
			}
		}
	}
	return found, nil
}
