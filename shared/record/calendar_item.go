package record

import (
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// A CalendarItem is one occurrence of a duty of the firm's. Completing one that recurs makes the next.
type CalendarItem struct {
	Meta
	Heading     string    `json:"title" maxLength:"200"`
	Duty        Duty      `json:"duty" enum:"annual-reviews,mi-returns,self-assessment,rep025,other" claim:"fact"`
	OwnerID     uuid.UUID `json:"ownerId,omitzero" label:"Owner" ref:"user" doc:"You, if left out."`
	Deadline    day.Date  `json:"deadline" doc:"If this is no business day, the item is due on the last one before it." claim:"period"`
	DueOn       day.Date  `json:"dueOn" readOnly:"true"`
	Recurrence  string    `json:"recurrence,omitzero" label:"Repeats" enum:"monthly,quarterly,half-yearly,yearly" doc:"Never, if left out."`
	Notes       string    `json:"notes,omitzero" maxLength:"10000"`
	CompletedOn day.Date  `json:"completedOn,omitzero" past:"true" doc:"Today, if left out." claim:"act"`
	Evidence    string    `json:"evidence,omitzero" maxLength:"10000" doc:"What shows that it was done, such as a minute or a receipt."`
	Follows     uuid.UUID `json:"follows,omitzero" ref:"calendar-item" readOnly:"true"`
}

// Duty is what a calendar item is for.
type Duty string

// The duties that rules refer to.
const (
	SelfAssessment Duty = "self-assessment"
	REP025         Duty = "rep025"
)

// Cancelled is the end of a calendar item, and of its recurrence, without its being done.
const Cancelled Status = "cancelled"

// recurVerb is the server's action that makes the item after a completed one.
const recurVerb = "recur"

// REP025BusinessDays is how long after its accounting reference date a firm has to file REP025.
const REP025BusinessDays = 60

const calendarFields = "title duty ownerId deadline recurrence notes"

var monthsBetween = map[string]int{"monthly": 1, "quarterly": 3, "half-yearly": 6, "yearly": 12}

// CalendarItems are the compliance calendar.
var CalendarItems = declare[CalendarItem](Kind{
	Name: "calendar-item", Route: "calendar", Label: "Calendar item", Plural: "Calendar items",
	Group: FirmGroup, Readers: FirmWide, Grantees: officer,
	Statuses: in(Scheduled, Complete, Cancelled),
	Columns:  names("title duty ownerId dueOn status completedOn"),
	Outline:  names("deadline"),
	Final:    finalIn(Complete, Cancelled), Check: typed((*CalendarItem).check), Due: due((*CalendarItem).due),
	Actions: []Action{
		{Verb: Create, Label: "New calendar item", Done: "Scheduled", By: staff, Makes: true, To: Scheduled,
			Sets: names(calendarFields), Do: assignOwner},
		{Verb: recurVerb, Label: "Schedule the next", Done: "Next one scheduled", By: system, Makes: true,
			Indirect: true, To: Scheduled,
			Sets: names(calendarFields, "follows"), Needs: names("follows"), Do: do(recur)},
		{Verb: Update, Label: "Edit", Done: "Edited", By: staff, From: in(Scheduled),
			Sets: names(calendarFields), Takes: amendable, Do: assignOwner},
		attachable(staff, Scheduled, Complete),
		{Verb: "complete", Label: "Complete", Done: "Completed", By: staff, From: in(Scheduled), To: Complete,
			Sets: names("completedOn evidence"), Needs: names("evidence"), Do: do(completeItem), Then: nextItem},
		{Verb: "cancel", Label: "Cancel the item", Done: "Cancelled", By: staff, From: in(Scheduled), To: Cancelled,
			Takes: names("reason"), Needs: names("reason")},
	},
})

// Title implements [Record].
func (i *CalendarItem) Title() string { return i.Heading }

// YearEndIn returns the firm's accounting reference date in a year, or the empty date if it has set none.
func (f *Firm) YearEndIn(year int) day.Date {
	if f.YearEnd.Check() != nil {
		return ""
	}
	_, month, date := f.YearEnd.Start().Date()
	if month == time.February && date >= 28 {
		return day.New(year, time.March, 0)
	}
	return day.New(year, month, date)
}

// The deadline is kept beside the due date, so that a weekend does not move every later one.
func (i *CalendarItem) check() error {
	i.DueOn = i.Deadline
	for i.DueOn.Check() == nil && !i.DueOn.IsBusinessDay() {
		i.DueOn = i.DueOn.AddDays(-1)
	}
	return nil
}

func (i *CalendarItem) due(Books) Deadline {
	if i.Status != Scheduled {
		return Deadline{}
	}
	return Deadline{"Complete the calendar item", i.DueOn}
}

func completeItem(i *CalendarItem, c *Change) error {
	orElse(&i.CompletedOn, c.today())
	return nil
}

func nextItem(r Record, c *Change) (*Action, Record, error) {
	done := r.(*CalendarItem)
	if done.Recurrence == "" {
		return nil, nil, nil
	}
	firm, err := c.firm()
	if err != nil {
		return nil, nil, err
	}
	return KindOf(r).Action(recurVerb), &CalendarItem{
		Heading: done.Heading, Duty: done.Duty, OwnerID: done.OwnerID, Recurrence: done.Recurrence, Notes: done.Notes,
		Deadline: done.nextDeadline(firm), Follows: done.ID,
	}, nil
}

// nextDeadline follows the rule for the two filings, and the calendar for any other duty.
func (i *CalendarItem) nextDeadline(firm *Firm) day.Date {
	months := monthsBetween[i.Recurrence]
	switch {
	case i.Duty == SelfAssessment && months == 12:
		return min(i.Deadline, i.CompletedOn).AddMonths(months)
	case i.Duty == REP025 && months == 12 && firm.YearEnd != "":
		next := firm.YearEndIn(i.Deadline.Year())
		if next < i.Deadline {
			next = firm.YearEndIn(i.Deadline.Year() + 1)
		}
		return next.AddBusinessDays(REP025BusinessDays)
	}
	return i.Deadline.AddMonths(months)
}

func recur(i *CalendarItem, c *Change) error {
	done, err := Get[*CalendarItem](c.Records, i.Follows)
	if err == nil && (done.Status != Complete || done.Recurrence == "") {
		return refusal.New(refusal.IllegalTransition, "Only a completed item that repeats is followed by another.")
	}
	return err
}
