package history

import (
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A step is one thing that somebody does.
type step func(*stage) error

// A script files one thread's steps in the diary. Steps on one day are played in
// the order filed. A record passed to a script stands for the stored one: its id
// and ETag are filled in as the steps are played.
type script struct {
	*plan
	// ar is nil for the firm's own affairs.
	ar  *representative
	day day.Date
}

// on begins a script about an AR on the first business day from d.
func (p *plan) on(d day.Date, ar *representative) *script {
	return (&script{plan: p, ar: ar}).until(d)
}

// until moves on to the first business day from d.
func (s *script) until(d day.Date) *script {
	s.day = workday(d)
	if s.rushed {
		s.day = s.today
	}
	return s
}

// after moves on by some business days.
func (s *script) after(days int) *script { return s.until(s.day.AddBusinessDays(days)) }

// within moves on by at least one business day, and at most the number given.
func (s *script) within(days int) *script { return s.after(s.between(1, days)) }

func (s *script) add(next step) { s.diary[s.day] = append(s.diary[s.day], next) }

// create makes the record.
func (s *script) create(by *person, r record.Record) { s.make(by, record.Create, r, record.Facts{}) }

// bringIn imports the record from the firm's old spreadsheets.
func (s *script) bringIn(r record.Record) {
	s.make(s.admin, record.Import, r, record.Facts{Source: record.KindOf(r).Route + ".xlsx"})
}

func (s *script) make(by *person, verb string, r record.Record, facts record.Facts) {
	s.add(func(st *stage) error {
		if record.KindOf(r).OfAR && record.KindOf(r) != record.Addenda && s.ar != nil {
			r.Base().ARID = s.ar.ID
		}
		req := write.Making(verb, r)
		req.Facts = facts
		return st.apply(by, r, req)
	})
}

// do takes an action that needs no input.
func (s *script) do(by *person, verb string, r record.Record) {
	s.set(by, verb, r, record.KindOf(r).New())
}

// set takes an action that sets those fields of r that are not empty in changes.
func (s *script) set(by *person, verb string, r, changes record.Record) {
	s.act(by, verb, r, changes, record.Facts{})
}

// explain takes an action for a reason that goes in its entry, not in the record.
func (s *script) explain(by *person, verb string, r record.Record, reason string) {
	s.act(by, verb, r, record.KindOf(r).New(), record.Facts{Reason: reason})
}

func (s *script) act(by *person, verb string, r, changes record.Record, facts record.Facts) {
	s.add(func(st *stage) error {
		req := changing(verb, r)
		req.Patch = req.Kind.Action(verb).Patch(nil, changes, facts)
		return st.apply(by, r, req)
	})
}

// attach adds a small text file to the record.
func (s *script) attach(by *person, r record.Record, name, content string) {
	s.add(func(st *stage) (err error) {
		req := changing(record.Attach, r)
		if req.Facts.File, err = st.Files.Put(st.tenant, name, strings.NewReader(content)); err != nil {
			return err
		}
		return st.apply(by, r, req)
	})
}

// rescore scores the script's AR, or all of them, with the step before as its cause.
func (s *script) rescore() {
	s.add(func(st *stage) error {
		switch {
		case s.rushed:
			return nil // A score reads the whole firm, however large it has grown.
		case s.ar == nil:
			return st.Rescore(st.tx, uuid.Nil, st.latest)
		}
		return st.Rescore(st.tx, s.ar.ID, st.latest)
	})
}

// access logs a read or the like, which changes no record.
func (s *script) access(by *person, action string, facts record.Facts) {
	s.add(func(st *stage) error {
		if err := st.signIn(by); err != nil {
			return err
		}
		return st.log(by, action, facts)
	})
}

func changing(verb string, r record.Record) write.Request {
	return write.Request{Kind: record.KindOf(r), ID: r.Base().ID, Verb: verb, IfMatch: r.Base().ETag()}
}
