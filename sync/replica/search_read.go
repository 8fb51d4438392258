package replica

import (
	"slices"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
)

// read adds each record's newest match to what has been found. It reads all their
// newest candidates, then the next newest of those that did not match, and so on.
func (s *search) read(subjects []subjectKey) error {
	unread := map[subjectKey][]int64{}
	for _, subject := range subjects {
		unread[subject] = slices.DeleteFunc(s.index.History(subject.subjectType, subject.id), func(seq int64) bool {
			return seq >= s.log.Size || !s.isCandidate[seq]
		})
	}
	matches := map[subjectKey]evidence.Checked{}
	for len(unread) > 0 && s.misses < maxMisses {
		var round []int64
		for subject, seqs := range unread {
			round, unread[subject] = append(round, seqs[0]), seqs[1:]
		}
		slices.Sort(round)
		for entry, err := range s.log.Pick(round...) {
			if err != nil {
				return err
			}
			matched, err := s.matches(&entry)
			if err != nil {
				return err
			}
			subject := subjectOf(s.index.Segments().Entry(entry.Parsed.Seq))
			if matched {
				matches[subject] = entry
			}
			if matched || len(unread[subject]) == 0 {
				delete(unread, subject)
			}
		}
	}
	s.found.GaveUp = s.found.GaveUp || len(unread) > 0
	for _, subject := range subjects {
		if entry, matched := matches[subject]; matched {
			s.found.Entries = append(s.found.Entries, entry)
		}
	}
	return nil
}

// matches tests a candidate. One that lacks the words altogether shows that the index is damaged.
func (s *search) matches(entry *evidence.Checked) (bool, error) {
	if entry.Body == nil {
		return false, nil // It has been erased since the index was read.
	}
	texts := index.Texts(entry)
	if s.query.Count(texts...) == len(s.query) {
		return true, nil
	}
	if promised := index.Lookup(s.query); promised.Count(texts...) < len(promised) {
		return false, s.log.replica.noteDamage(badIndex(entry.Parsed.Seq))
	}
	s.misses++
	return false, nil
}
