package view

import (
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

// Risk returns an AR's newest score, or nil if it has none or is no longer supervised.
func (v *View) Risk(ar *record.AR) *record.RiskScore {
	if score := v.risk(ar); score != nil {
		return One[*record.RiskScore](v, score.ID)
	}
	return nil
}

// risk is the outline of [View.Risk].
func (v *View) risk(ar *record.AR) *record.RiskScore {
	if ar.Supervised() {
		for score := range v.Outlines(record.RiskScores, ar.ID) {
			return score.(*record.RiskScore)
		}
	}
	return nil
}

// ReturnOwed returns the latest quarter to have ended, if a supervised AR was
// appointed before it began and has not submitted a return for it.
func (v *View) ReturnOwed(ar *record.AR) (quarter day.Quarter, owed bool) { return due.Return(v, ar) }

// Superseded reports whether a correction to the return has been submitted.
func (v *View) Superseded(m *record.MIReturn) bool {
	return m.Status == record.Queried && !slices.ContainsFunc(record.Standing(outlines[*record.MIReturn](v, m.ARID)),
		func(standing *record.MIReturn) bool { return standing.ID == m.ID })
}

// Due returns what a record is waiting for and by when, or the empty date if nothing.
func (v *View) Due(r record.Record) (what string, by day.Date) { return due.Next(v, r) }

// Overdue reports whether the record's [View.Due] date has passed.
func (v *View) Overdue(r record.Record) bool {
	_, by := v.Due(r)
	return by != "" && by < v.Today()
}
