package checks

import (
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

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
