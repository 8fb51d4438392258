package portal

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

// A task is something that waits on the AR.
type task struct {
	title, note string
	state       value
	by          day.Date
	// about is the record that it concerns, if there is one yet, and href where to see to it.
	about uuid.UUID
	href  string
	// step is a way on that the record's own actions do not offer.
	step link
}

// reminder is the task as its record's page shows it.
func (t task) reminder(today day.Date) section {
	s := section{Tone: "warn", Text: t.note}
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
	if err := errors.Join(err1, err2, err3, err4); err != nil {
		return nil, err
	}
	today := day.Of(v.now)
	tasks := slices.Concat(returnTasks(settings, ar, returns, today), reviewTasks(reviews, today))
	slices.SortStableFunc(tasks, func(a, b task) int { return cmp.Compare(a.by, b.by) })
	return tasks, nil
}

func returnTasks(settings due.Settings, ar *record.AR, returns []*record.MIReturn, today day.Date) (tasks []task) {
	dated := func(t task, q day.Quarter) task {
		t.by = due.ReturnDue(settings.FirmAt, q)
		switch {
		case today > t.by:
			t.state = value{Text: "Overdue", Tone: "bad"}
		case today > q.Last():
			t.state = value{Text: "Due", Tone: "warn"}
		default:
			t.state = value{Text: "Coming up", Tone: "plain"}
		}
		return t
	}
	begun := map[day.Quarter]bool{}
	for _, m := range returns {
		begun[m.Period()] = true
		t := task{title: m.Title(), about: m.ID, href: recordPath(m)}
		corrected := slices.ContainsFunc(returns, func(other *record.MIReturn) bool { return other.Supersedes == m.ID })
		switch {
		case m.Status == record.Draft && m.Supersedes != uuid.Nil:
			t.note, t.state = "This correction is a draft, and has not been submitted.", badge(m.Status)
			if slices.ContainsFunc(returns, func(old *record.MIReturn) bool {
				return old.ID == m.Supersedes &&
					old.Status == record.Queried
			}) {
				tasks = append(tasks, t)
			}
		case m.Status == record.Draft:
			t.note = "This is a draft, and has not been submitted."
			tasks = append(tasks, dated(t, m.Period()))
		case m.Status == record.Queried && !corrected:
			t.note, t.state = "Your principal asks: “"+excerpt(m.Query)+"” If the figures were wrong, send "+
				"a correction.", badge(m.Status)
			t.step = link{Label: "Correct this return", Href: kindPath(record.MIReturns) + "/new?like=" + m.ID.String(),
				Marked: true}
			tasks = append(tasks, t)
		}
	}
	for _, owed := range due.Quarters(settings.FirmAt, ar, today) {
		if !begun[owed.Quarter] {
			tasks = append(tasks, dated(unstarted(owed.Quarter), owed.Quarter))
		}
		begun[owed.Quarter] = true
	}
	// An AR owes nothing for a quarter that it joined part of the way through, but may report on it.
	for _, q := range []day.Quarter{today.Quarter().Add(-1), today.Quarter()} {
		if ar.Supervised() && !begun[q] && ar.AppointedOn <= q.Last() && ar.CreatedAt.Date().AddMonths(-3) <= q.Last() {
			t := unstarted(q)
			t.state = value{Text: "Optional", Tone: "plain"}
			tasks = append(tasks, t)
		}
	}
	return tasks
}

func unstarted(q day.Quarter) task {
	return task{
		title: "MI return " + q.String(),
		note:  fmt.Sprintf("Not started. It covers %s to %s.", q.First().Long(), q.Last().Long()),
		href:  fmt.Sprintf("%s/new?year=%d&quarter=%d", kindPath(record.MIReturns), q.Year, q.Number),
	}
}

func reviewTasks(reviews []*record.Review, today day.Date) (tasks []task) {
	for _, r := range reviews {
		t := task{title: "File review of case " + r.CaseRef, about: r.ID, href: recordPath(r)}
		switch {
		case r.Status == record.AwaitingEvidence:
			t.note, t.state = "Your principal is waiting for evidence. The audit trail has any reason that they gave.",
				badge(r.Status)
		case r.Status == record.Complete && today <= r.ChallengeBy():
			t.note, t.state, t.by = "If you disagree with the findings, you can challenge them.",
				value{Text: "Open to challenge", Tone: "busy"}, r.ChallengeBy()
			if r.CriticalFail {
				t.note = "The file failed a critical item, so it fails whatever its score. " + t.note
			} else if r.Failed() {
				t.note = fmt.Sprintf("The score is under the pass mark of %d. %s", record.PassMark, t.note)
			}
		default:
			continue
		}
		tasks = append(tasks, t)
	}
	return tasks
}
