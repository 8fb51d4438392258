package view

import (
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

// Risk returns an AR's newest score, or nil if it has none or is no longer supervised.
func (v *View) Risk(ar *record.AR) *record.RiskScore {
	scores := v.Records(record.RiskScores, ar.ID)
	if len(scores) == 0 || !ar.Supervised() {
		return nil
	}
	return scores[len(scores)-1].(*record.RiskScore)
}

// ReturnOwed returns the latest quarter to have ended, if a supervised AR was
// appointed before it began and has not submitted a return for it.
func (v *View) ReturnOwed(ar *record.AR) (quarter day.Quarter, owed bool) { return due.Return(v, ar) }

// Superseded reports whether a correction to the return has been submitted.
func (v *View) Superseded(m *record.MIReturn) bool {
	return m.Status == record.Queried && !slices.Contains(record.Standing(All[*record.MIReturn](v, m.ARID)), m)
}

// Due returns what a record is waiting for and by when, or the empty date if nothing.
func (v *View) Due(r record.Record) (what string, by day.Date) { return due.Next(v, r) }

// Overdue reports whether the record's [View.Due] date has passed.
func (v *View) Overdue(r record.Record) bool {
	_, by := v.Due(r)
	return by != "" && by < v.Today()
}
