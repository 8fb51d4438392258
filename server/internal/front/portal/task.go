package portal

import (
	"cmp"
	"errors"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A task is something that waits on the AR.
type task struct {
	title, note string
	// asked is what the principal asked for, in its own words.
	asked string
	state value
	by    day.Date
	// about is the record that it concerns, if there is one yet, and href where to see to it.
	about uuid.UUID
	href  string
	// step is a way on that the record's own actions do not offer.
	step link
}

// say gives the task's note, after what was asked.
func (t task) say(asked string) string {
	if asked == "" {
		return t.note
	}
	return "Your principal asks: “" + asked + "” " + t.note
}

// reminder is the task as its record's page shows it.
func (t task) reminder(today day.Date) section {
	s := section{Tone: "warn", Text: t.say(t.asked)}
	if t.by >= today {
		s.Text += " The last day is " + t.by.Long() + "."
	} else if t.by != "" {
		s.Tone, s.Text = "bad", s.Text+" It was due by "+t.by.Long()+"."
	}
	if t.step.Href != "" {
		s.Links = []link{t.step}
	}
	return s
}

func (v *visit) ownAR() (*record.AR, error) {
	ar, err := v.Get(v.ctx, v.caller, record.ARs, v.caller.ARID)
	if err != nil {
		return nil, err
	}
	return ar.(*record.AR), nil
}

// tasks returns what is due, soonest first.
func (v *visit) tasks() ([]task, error) {
	ar, err1 := v.ownAR()
	returns, err2 := allOf[*record.MIReturn](v)
	reviews, err3 := allOf[*record.Review](v)
	settings, err4 := v.Settings(v.ctx, v.caller)
	actions, err5 := allOf[*record.ActionItem](v)
	addenda, err6 := allOf[*record.Addendum](v)
	ofReviews, err7 := v.reviewTasks(reviews, addenda)
	if err := errors.Join(err1, err2, err3, err4, err5, err6, err7); err != nil {
		return nil, err
	}
	today := day.Of(v.now)
	tasks := slices.Concat(returnTasks(settings, ar, returns, today), queryTasks(returns, addenda, today),
		ofReviews, actionTasks(actions, today))
	slices.SortStableFunc(tasks, func(a, b task) int { return cmp.Compare(a.urgency(today), b.urgency(today)) })
	return tasks, nil
}

func (v *visit) tasksAbout(r record.Record) ([]task, error) {
	tasks, err := v.tasks()
	return slices.DeleteFunc(tasks, func(t task) bool { return t.about != r.Base().ID }), err
}

var (
	overdue  = value{Text: "Overdue", Tone: "bad"}
	optional = value{Text: "Optional", Tone: "plain"}
)

// urgency orders tasks. One with no last day is wanted now, unless it is optional.
func (t task) urgency(today day.Date) day.Date {
	if t.state == optional {
		return "9999-12-31"
	}
	return cmp.Or(t.by, today)
}

// dueBy gives the task its last day, if it has one.
func (t task) dueBy(by, today day.Date) task {
	t.by = by
	if by != "" && by < today {
		t.state = overdue
	}
	return t
}

// replied is the task once the AR has answered it on a day, and is waiting for its principal.
func (t task) replied(on day.Date) task {
	if on != "" {
		t.note, t.state, t.by = "You replied on "+on.Long()+".", value{Text: "Replied", Tone: "busy"}, ""
	}
	return t
}
