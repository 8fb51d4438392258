package view

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A Period keeps the records that have a date within it, both ends included, in London.
// Either end may be empty, and the zero value keeps every record.
type Period struct {
	From day.Date `json:"from,omitzero"`
	To   day.Date `json:"to,omitzero"`
	// Field names the date that is tested. With none, it is the first of the kind's [Datings].
	Field string `json:"field,omitzero"`
}

// IsSet reports whether the period has an end.
func (p Period) IsSet() bool { return p.From != "" || p.To != "" }

// Check refuses an end that is no date, and a period that ends before it begins.
func (p Period) Check() error {
	for _, end := range []day.Date{p.From, p.To} {
		if err := end.Check(); end != "" && err != nil {
			return err
		}
	}
	if p.To != "" && p.From > p.To {
		return fmt.Errorf("the dates run backwards, from %s to %s", p.From.Long(), p.To.Long())
	}
	return nil
}

func (p Period) contains(date day.Date) bool {
	return date != "" && date >= p.From && (p.To == "" || date <= p.To)
}

// happenings are the kinds that record something which happened on a date. An AR or a
// control lasts, so one that began before a period still belongs to it.
var happenings = []*record.Kind{
	record.Addenda, record.AnnualReviews, record.Approvals, record.Breaches, record.CalendarItems, record.ConductEvents,
	record.LedgerEntries, record.MIReturns, record.Notices, record.Reviews, record.RiskScores,
}

// ByDefault returns the period to which a kind's lists and samples keep unless the user gives another.
func (v *View) ByDefault(kind *record.Kind) Period {
	if slices.Contains(happenings, kind) {
		return v.ReviewPeriod
	}
	return Period{}
}

// IsOutsidePeriod reports whether a record is of an event with a date outside the review period.
func (v *View) IsOutsidePeriod(kind *record.Kind, id uuid.UUID) bool {
	period := v.ByDefault(kind)
	if !period.IsSet() {
		return false
	}
	r := v.partial(kind, id)
	if r == nil {
		return false
	}
	date := usualDating(kind).of(r)
	return date != "" && !period.contains(date)
}

// describe gives, for example, "Became aware: 1 Jan 2026 to 31 Mar 2026".
func (p Period) describe(kind *record.Kind) string {
	label := record.Label(p.Field)
	if f, err := p.dating(kind); err == nil {
		label = f.Label
	}
	switch {
	case p.To == "":
		return label + ": " + p.From.Long() + " or later"
	case p.From == "":
		return label + ": " + p.To.Long() + " or earlier"
	}
	return label + ": " + p.From.Long() + " to " + p.To.Long()
}
