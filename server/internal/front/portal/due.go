package portal

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

func returnTasks(settings due.Settings, ar *record.AR, returns []*record.MIReturn, today day.Date) (tasks []task) {
	dated := func(t task, q day.Quarter) task {
		t.by = due.ReturnDue(settings.FirmAt, q)
		switch {
		case today > t.by:
			t.state = overdue
		case today > q.Last():
			t.state = value{Text: "Due", Tone: "warn"}
		default:
			t.state = value{Text: "Coming up", Tone: "plain"}
		}
		return t
	}
	begun := map[day.Quarter]bool{}
	for _, m := range returns {
		if record.IsDiscarded(m) {
			continue
		}
		begun[m.Period()] = true
		t := task{title: m.Title(), about: m.ID, href: recordPath(m)}
		switch {
		case m.Status == record.Draft && m.Supersedes != uuid.Nil:
			t.note, t.state = "This correction is a draft, and has not been submitted.", badge(m.Status)
			for _, old := range returns {
				if old.ID == m.Supersedes && old.Status == record.Queried {
					tasks = append(tasks, t.dueBy(old.ReplyBy, today))
				}
			}
		case m.Status == record.Draft:
			t.note = "This is a draft, and has not been submitted."
			tasks = append(tasks, dated(t, m.Period()))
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
			t.state = optional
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

func queryTasks(returns []*record.MIReturn, addenda []*record.Addendum, today day.Date) (tasks []task) {
	for _, m := range returns {
		corrects := func(other *record.MIReturn) bool { return other.Supersedes == m.ID && !record.IsDiscarded(other) }
		if m.Status != record.Queried || slices.ContainsFunc(returns, corrects) {
			continue
		}
		t := task{
			title: m.Title(), about: m.ID, href: recordPath(m), asked: m.Query, state: badge(m.Status),
			note: "If the figures were wrong, send a correction. If not, add a note that says why.",
			step: link{Label: "Correct this return", Href: correctionPath(m), Marked: true},
		}
		tasks = append(tasks, t.dueBy(m.ReplyBy, today).replied(repliedOn(addenda, m, m.QueriedAt)))
	}
	return tasks
}

func actionTasks(actions []*record.ActionItem, today day.Date) (tasks []task) {
	for _, a := range actions {
		if a.Status != record.Open || a.OwedBy != record.TheAR {
			continue
		}
		t := task{title: a.Title(), about: a.ID, href: recordPath(a), state: value{Text: "Due", Tone: "warn"},
			note: "Your principal requires this. Answer it when it is done."}
		if a.SentBack != "" {
			t.asked, t.note = a.SentBack, "Your answer was sent back. Answer it again."
		}
		tasks = append(tasks, t.dueBy(a.DueOn, today))
	}
	return tasks
}

func (v *visit) reviewTasks(reviews []*record.Review, addenda []*record.Addendum) (tasks []task, _ error) {
	today := day.Of(v.now)
	for _, r := range reviews {
		t := task{title: "File review of case " + r.CaseRef, about: r.ID, href: recordPath(r)}
		switch {
		case r.Status == record.AwaitingEvidence:
			asked, err := v.evidenceRequest(r)
			if err != nil {
				return nil, err
			}
			t.asked, t.note, t.state = asked.text, "The review is waiting for your evidence.", badge(r.Status)
			t.step = link{Label: "Send the evidence", Href: addendumPath(r), Marked: true}
			t = t.replied(repliedOn(addenda, r, asked.at))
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
	return tasks, nil
}
