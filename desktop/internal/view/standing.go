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

// A standing is what a record is waiting for, as of today.
type standing struct {
	record.Record
	what      string
	by, today day.Date
	// An AR may also owe the return for a quarter.
	quarter  day.Quarter
	returnBy day.Date
}

func (v *View) standingOf(r record.Record) standing {
	s := standing{Record: r, today: v.today}
	s.what, s.by = v.Due(r)
	if ar, ok := r.(*record.AR); ok {
		if quarter, owed := v.ReturnOwed(ar); owed {
			s.quarter, s.returnBy = quarter, v.firm.ReturnDue(quarter)
		}
	}
	return s
}

func (s standing) isDue() bool        { return s.by != "" }
func (s standing) isLate() bool       { return s.by != "" && s.by < s.today }
func (s standing) returnIsLate() bool { return s.returnBy != "" && s.returnBy < s.today }
