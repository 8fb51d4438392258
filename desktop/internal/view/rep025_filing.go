package view

import (
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// YearInProgress returns the next accounting reference date, or the empty date until the firm sets one.
func (v *View) YearInProgress() day.Date {
	if end := v.Firm().YearEndIn(v.Today().Year()); end >= v.Today() {
		return end
	}
	return v.Firm().YearEndIn(v.Today().Year() + 1)
}

// filedREP025 goes by a notice for that year, or else by a calendar item that was completed in the next.
func (v *View) filedREP025(yearEnd day.Date) day.Date {
	for _, n := range partials[*record.Notice](v, uuid.Nil) {
		if n.Type == record.REP025Notice && n.YearEnd == yearEnd && !n.SentAt.IsZero() {
			return n.SentAt.Date()
		}
	}
	for _, item := range partials[*record.CalendarItem](v, uuid.Nil) {
		if done := item.CompletedOn; item.Duty == record.REP025 && done > yearEnd && done <= yearEnd.AddMonths(12) {
			return done
		}
	}
	return ""
}

// Filing says where the return stands.
func (w REP025) Filing(today day.Date) Cell {
	due := w.DueOn.Long()
	switch {
	case w.InProgress:
		return Cell{"The year has not ended, so the figures are not final. The return is due by " + due + ".", Warn}
	case w.FiledOn > w.DueOn:
		return Cell{fmt.Sprintf("The return was filed on %s, and was due by %s.", w.FiledOn.Long(), due), Bad}
	case w.FiledOn != "":
		return Cell{fmt.Sprintf("The return was filed on %s, and was due by %s.", w.FiledOn.Long(), due), Good}
	case today > w.DueOn:
		return Cell{"The return was due by " + due + ", and no filing is recorded here.", Bad}
	}
	return Cell{Text: "The return is due by " + due + ", and no filing is recorded yet."}
}

// REP025Method says how the worksheet's figures are worked out.
var REP025Method = []string{
	fmt.Sprintf("The return is due %d business days after the accounting reference date.", record.REP025BusinessDays),
	"It lists every AR and introducer that was appointed for any part of the year, or has a complaint or a ledger " +
		"entry in it.",
	"Complaints are the conduct events received in the year, and upheld includes partly upheld. " +
		"Beside them is the number in the AR's MI returns for the quarters that end in the year: look into any difference.",
	"Closed complaints had their final response, were settled or were otherwise closed in the year, whenever they " +
		"were received.",
	"An AR with no regulated revenue or business needs a reason, which is taken from its nil returns. " +
		"What SUP 12 Annex 6 asks for here was not read in the live FCA Handbook.",
	"Amounts are the ledger's entries in sterling that are dated in the year, less their reversals.",
}
