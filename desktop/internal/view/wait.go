package view

import (
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

// Risk returns an AR's newest score, or nil if it has none or is no longer supervised.
func (v *View) Risk(ar *record.AR) *record.RiskScore {
	if score := v.newestScore(ar); score != nil {
		return One[*record.RiskScore](v, score.ID)
	}
	return nil
}

// NotYetKnown stands for the band of an AR whose score rests on nothing.
const NotYetKnown = "Not yet known"

// Band returns an AR's band of risk, or "" if it has no score or is [NotYetKnown].
func (v *View) Band(ar *record.AR) record.Band {
	if score := v.risk(ar); score != nil {
		return score.Band
	}
	return ""
}

// risk is the outline of [View.Risk], unless nothing is yet known of the AR.
func (v *View) risk(ar *record.AR) *record.RiskScore {
	if score := v.newestScore(ar); score != nil && !v.restsOnNothing(score) {
		return score
	}
	return nil
}

func (v *View) newestScore(ar *record.AR) *record.RiskScore {
	if ar.Supervised() {
		for score := range v.eachPartial(record.RiskScores, ar.ID) {
			return score.(*record.RiskScore)
		}
	}
	return nil
}

// restsOnNothing reports whether a score is low only because nothing is yet known of its AR.
func (v *View) restsOnNothing(score *record.RiskScore) bool {
	if score.Band != record.Bands[0] || v.Count(record.MIReturns, score.ARID)+v.Count(record.Breaches, score.ARID) > 0 {
		return false
	}
	for r := range v.eachPartial(record.Reviews, score.ARID) {
		if r.Base().Status == record.Complete {
			return false
		}
	}
	return true
}

// ReturnsOwed returns the quarters that have ended with no return from a supervised AR, oldest first.
func (v *View) ReturnsOwed(ar *record.AR) []due.Owed { return due.Unmade(v.books(), ar) }

// Superseded reports whether a correction to the return has been submitted.
func (v *View) Superseded(m *record.MIReturn) bool {
	return m.Status == record.Queried && !slices.ContainsFunc(record.Standing(partials[*record.MIReturn](v, m.ARID)),
		func(standing *record.MIReturn) bool { return standing.ID == m.ID })
}

// Due returns what a record is waiting for and by when, or the empty date if nothing.
func (v *View) Due(r record.Record) (what string, by day.Date) { return v.books().next(r) }

func (b *dueBooks) next(r record.Record) (what string, by day.Date) {
	if b.dueUnknown(r) {
		return "", ""
	}
	return due.Next(b, r)
}

// dueUnknown reports whether a record's deadline rests on something that an intake was not given.
func (v *View) dueUnknown(r record.Record) bool {
	ar, isAR := r.(*record.AR)
	owesReviews := isAR && ar.Supervised() && ar.Type != record.Introducer
	return record.DueUnknown(r) || owesReviews && v.noAnnualReviews
}

// A wait is what a record is waiting for, as of today.
type wait struct {
	record.Record
	what      string
	by, today day.Date
	// An AR may also owe returns.
	returns []due.Owed
}

func (b *dueBooks) waitOf(r record.Record) wait {
	s := wait{Record: r, today: b.today}
	s.what, s.by = b.next(r)
	if ar, ok := r.(*record.AR); ok {
		s.returns = due.Unmade(b, ar)
	}
	return s
}

func (s wait) isDue() bool        { return s.by != "" }
func (s wait) isLate() bool       { return s.by != "" && s.by < s.today }
func (s wait) returnIsLate() bool { return len(s.returns) > 0 && s.returns[0].By < s.today }
