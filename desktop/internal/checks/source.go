package checks

import (
	"errors"
	"iter"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// current returns a record as the server then held it, or nil if that is not known. One of an AR's is abridged.
func (a *archive) current(s *stub) record.Record {
	switch {
	case !s.isCurrent():
		return nil
	case s.isKeptWhole():
		return a.whole[s]
	}
	return a.latestOf(s)
}

func (a *archive) currentOf(kind *record.Kind, id uuid.UUID) record.Record {
	return a.current(a.stubOf(kind, id))
}

// latest returns the newest version of a record that could be read, or nil.
func (a *archive) latest(kind *record.Kind, id uuid.UUID) record.Record {
	return a.latestOf(a.stubOf(kind, id))
}

// everyLatest is [archive.latest] for each record of a type that has one, oldest first.
func everyLatest[R record.Record](a *archive) iter.Seq[R] {
	return func(yield func(R) bool) {
		var none R
		for _, n := range a.byKind[record.KindOf(none)] {
			if r, held := a.latestOf(a.stubAt(n)).(R); held && !yield(r) {
				return
			}
		}
	}
}

func (a *archive) statusOf(s *stub) record.Status { return record.Status(a.terms.values[s.status]) }

// A source is the archive as a [record.Source], for running an action's own hook again.
type source struct {
	*archive
	// partial is set once the hook has asked for something that the archive lacks.
	partial bool
}

var errNotHeld = errors.New("a record that it rests on is not in the log")

func (s *source) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	found := s.stubOf(kind, id)
	if r := s.current(found); r != nil {
		return r, nil
	}
	s.partial = s.partial || found != nil
	return nil, errNotHeld
}

func (s *source) List(kind *record.Kind, ar uuid.UUID) (records []record.Record, err error) {
	numbers := s.byKind[kind]
	if ar != uuid.Nil {
		numbers = s.byOwner[key{kind, ar}]
	}
	for _, n := range numbers {
		if r := s.current(s.stubAt(n)); r != nil {
			records = append(records, r)
		} else {
			s.partial = true
		}
	}
	if kind == record.Firms && records == nil {
		return nil, errNotHeld
	}
	return records, nil
}
