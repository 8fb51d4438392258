package replica

import (
	"iter"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/internal/index"
)

// A Filter chooses entries. Its zero members choose all.
type Filter struct {
	// From and Below bound the seq. A Below of 0 is the end of the log.
	From, Below int64
	Actions     []string
	SubjectType string
	// Subject needs SubjectType. Person matches either the subject or the actor.
	Subject, Actor, AR, Person uuid.UUID
	// OrFirm widens AR to the entries that are in no AR's trail. With no AR, it chooses only those.
	OrFirm bool
	// RecordsOnly leaves out access and log events.
	RecordsOnly bool
	NewestFirst bool
	// Limit, if it is above 0, chooses only so many. Nothing beyond them is then read ahead.
	Limit int
}

func (f Filter) tests() (tests []func(index.Entry) bool) {
	add := func(applies bool, test func(index.Entry) bool) {
		if applies {
			tests = append(tests, test)
		}
	}
	actions := map[string]bool{}
	for _, action := range f.Actions {
		actions[action] = true
	}
	add(f.Subject != uuid.Nil, func(e index.Entry) bool { return e.Subject() == f.Subject })
	add(f.AR != uuid.Nil || f.OrFirm, func(e index.Entry) bool { return e.AR() == f.AR || f.OrFirm && e.AR() == uuid.Nil })
	add(f.Actor != uuid.Nil, func(e index.Entry) bool { return e.Actor() == f.Actor })
	add(f.Person != uuid.Nil, func(e index.Entry) bool { return e.Subject() == f.Person || e.Actor() == f.Person })
	add(f.SubjectType != "", func(e index.Entry) bool { return e.SubjectType() == f.SubjectType })
	add(f.RecordsOnly, func(e index.Entry) bool {
		return e.SubjectType() != evidence.SubjectAccess && e.SubjectType() != evidence.SubjectLog
	})
	add(f.Actions != nil, func(e index.Entry) bool { return actions[e.Action()] })
	return tests
}

// choose returns the seqs of the filter's entries.
func (l Log) choose(f Filter) (iter.Seq[int64], error) {
	seqs, err := l.matching(f)
	if err != nil || f.Limit <= 0 {
		return seqs, err
	}
	return func(yield func(int64) bool) {
		left := f.Limit
		for seq := range seqs {
			left--
			if !yield(seq) || left == 0 {
				return
			}
		}
	}, nil
}

// matching is [Log.choose] without the filter's limit.
func (l Log) matching(f Filter) (iter.Seq[int64], error) {
	f.From = max(f.From, 0)
	if f.Below == 0 || f.Below > l.Size {
		f.Below = l.Size
	}
	tests := f.tests()
	if tests == nil {
		return f.everyEntry, l.replica.State().usable()
	}
	x, err := l.index()
	if err != nil {
		return nil, err
	}
	candidates := x.Segments().Entries(f.From, f.Below, f.NewestFirst)
	if f.Subject != uuid.Nil && f.SubjectType != "" {
		candidates = f.history(x)
	}
	return func(yield func(int64) bool) {
		for e := range candidates {
			if passes(e, tests) && !yield(e.Seq) {
				return
			}
		}
	}, nil
}

func passes(e index.Entry, tests []func(index.Entry) bool) bool {
	for _, test := range tests {
		if !test(e) {
			return false
		}
	}
	return true
}

func (f Filter) everyEntry(yield func(int64) bool) {
	for seq := range between(f.From, f.Below) {
		if f.NewestFirst {
			seq = f.From + f.Below - 1 - seq
		}
		if !yield(seq) {
			return
		}
	}
}

func (f Filter) history(x *index.Index) iter.Seq[index.Entry] {
	var entries []index.Entry
	for _, seq := range x.History(f.SubjectType, f.Subject) {
		if f.From <= seq && seq < f.Below {
			entries = append(entries, x.Segments().Entry(seq))
		}
	}
	if !f.NewestFirst {
		slices.Reverse(entries)
	}
	return slices.Values(entries)
}
