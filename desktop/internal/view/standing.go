package view

import (
	"slices"

	"example.com/counterfoil/shared/day"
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

// AnnualReviewDue returns the day by which a supervised full AR's next annual
// review must be signed off, or the empty date.
func (v *View) AnnualReviewDue(ar *record.AR) day.Date {
	if !ar.Supervised() || ar.Type == record.Introducer {
		return ""
	}
	last := max(ar.AppointedOn, record.RegimeStart)
	for _, review := range All[*record.AnnualReview](v, ar.ID) {
		last = max(last, review.SignedOffAt.Date())
	}
	return last.AddMonths(12)
}

// ReturnOwed returns the latest quarter to have ended, if a supervised AR was
// appointed before it began and has not submitted a return for it.
func (v *View) ReturnOwed(ar *record.AR) (quarter day.Quarter, owed bool) {
	quarter = v.Today().Quarter().Add(-1)
	if v.Today() <= v.Firm().ReturnDue(quarter) && v.lacksReturn(ar, quarter.Add(-1)) {
		return quarter.Add(-1), true
	}
	return quarter, v.lacksReturn(ar, quarter)
}

func (v *View) lacksReturn(ar *record.AR, q day.Quarter) bool {
	// A firm cannot have collected returns here before it began to keep its records here.
	began := max(ar.AppointedOn, ar.CreatedAt.Date())
	return ar.Supervised() && began <= q.First() &&
		!slices.ContainsFunc(All[*record.MIReturn](v, ar.ID), func(m *record.MIReturn) bool { return m.Period() == q && m.Status != record.Draft })
}

// Superseded reports whether a correction to the return has been submitted.
func (v *View) Superseded(m *record.MIReturn) bool {
	return m.Status == record.Queried && !slices.Contains(record.Standing(All[*record.MIReturn](v, m.ARID)), m)
}

// Due returns what a record is waiting for and by when, or the empty date if nothing.
func (v *View) Due(r record.Record) (what string, by day.Date) {
	switch r := r.(type) {
	case *record.AR:
		return "Annual review", v.AnnualReviewDue(r)
	case *record.Breach:
		if r.Answered().IsZero() && (r.Status == record.Open || r.Status == record.InRemediation) {
			return "FCA notice or decision (firm policy)", r.NoticeDue(v.Firm())
		}
	case *record.Review:
		if r.Status == record.Challenged && !r.ChallengedAt.IsZero() {
			return "Reopen after the challenge", r.ChallengedAt.Date().AddBusinessDays(record.ChallengeBusinessDays)
		} else if r.Status != record.Complete && len(r.Earlier) == 0 {
			return "Complete the review", r.DueOn
		}
	case *record.ConductEvent:
		if r.RespondedOn() == "" && r.PausedReason == "" && r.Outcome != "withdrawn" {
			return "Final response or delay letter", r.ResponseDue()
		}
	case *record.User:
		if r.Status == record.Active {
			return "Access ends", r.ExpiresOn
		}
	}
	return "", ""
}

// Overdue reports whether the record's [View.Due] date has passed.
func (v *View) Overdue(r record.Record) bool {
	_, by := v.Due(r)
	return by != "" && by < v.Today()
}
