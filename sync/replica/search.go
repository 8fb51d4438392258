package replica

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
	"example.com/counterfoil/sync/internal/index"
)

// maxMisses is how many entries a search will read that have a phrase's words, but in another order.
const maxMisses = 1000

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

// A search is one run of [Log.Find].
type search struct {
	log   Log
	index *index.Index
	query words.Query
	// ranked has the candidates' seqs, newest first within each rank, and isCandidate has them by seq.
	ranked      [index.Ranks][]int64
	isCandidate []bool
	misses      int
}

func (l Log) find(q words.Query, limit int, rank ranker) (found Found, err error) {
	s := search{log: l, query: q, isCandidate: make([]bool, l.Size)}
	if s.index, err = l.index(); err != nil {
		return Found{}, err
	}
	if err := s.gather(limit, rank); err != nil {
		return Found{}, err
	}
	segments, seen := s.index.Segments(), map[subjectKey]bool{}
	for _, seqs := range s.ranked {
		for _, seq := range seqs {
			subject := subjectOf(segments.Entry(seq))
			if len(found.Entries) >= limit || seen[subject] {
				continue
			}
			if s.misses >= maxMisses {
				found.GaveUp = true
				return found, nil
			}
			seen[subject] = true
			entry, matched, err := s.newestMatch(subject)
			if err != nil {
				return Found{}, err
			}
			if matched {
				found.Entries = append(found.Entries, entry)
			}
		}
	}
	return found, nil
}

// gather ranks the candidates from the newest back, until no older one could be among the best.
func (s *search) gather(limit int, rank ranker) error {
	best, sure := map[subjectKey]bool{}, slices.EqualFunc(s.query, index.Lookup(s.query), samePhrase)
	for _, segment := range slices.Backward(s.index.Segments()) {
		if segment.First >= s.log.Size {
			continue
		}
		stored, err := segment.Words()
		if err != nil {
			return s.log.replica.noteDamage(err)
		}
		for c := range segment.Candidates(stored, s.query) {
			r, keep := rank(c)
			if !keep || c.Seq >= s.log.Size {
				continue
			}
			s.ranked[r], s.isCandidate[c.Seq] = append(s.ranked[r], c.Seq), true
			if r == index.AllInTitle && sure {
				best[subjectOf(c.Entry)] = true
			}
		}
		if len(best) >= limit {
			break
		}
	}
	return nil
}

func samePhrase(a, b words.Phrase) bool {
	return a.Prefix == b.Prefix && slices.Equal(a.Words, b.Words)
}

// newestMatch reads a record's candidates, newest first, until one matches.
func (s *search) newestMatch(subject subjectKey) (entry evidence.Checked, matched bool, err error) {
	for _, seq := range s.index.History(subject.subjectType, subject.id) {
		if seq >= s.log.Size || !s.isCandidate[seq] {
			continue
		}
		if entry, err = s.log.Entry(seq); err != nil {
			return entry, false, err
		}
		if entry.Body == nil {
			continue // It has been erased since the index was read.
		}
		texts := index.Texts(&entry)
		if s.query.Count(texts...) == len(s.query) {
			return entry, true, nil
		}
		if promised := index.Lookup(s.query); promised.Count(texts...) < len(promised) {
			return entry, false, s.log.replica.noteDamage(badIndex(seq))
		}
		s.misses++
	}
	return entry, false, nil
}
