// Package due says what each record is waiting for, and by when. A reviewer's
// screens and the server's reminders both ask it, so they cannot disagree.
package due

import (
	"cmp"
	"iter"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// Books are a firm's records as they stand on one day.
type Books interface {
	Today() day.Date
	Firm() *record.Firm
	// Outlines yields at least the outline of each of an AR's records of a kind.
	// None need outlast the next. The newest first is quickest.
	Outlines(kind *record.Kind, ar uuid.UUID) iter.Seq[record.Record]
}

// Kinds are those that can fall due, and those that their dates depend on.
var Kinds = []*record.Kind{
	record.ARs, record.AnnualReviews, record.MIReturns, record.Breaches, record.Reviews,
	record.ConductEvents, record.CalendarItems, record.Controls, record.Users,
}

// annualReview returns the day by which a supervised full AR's next annual
// review must be signed off, or the empty date.
func annualReview(b Books, ar *record.AR) day.Date {
	if !ar.Supervised() || ar.Type == record.Introducer {
		return ""
	}
	last := max(ar.AppointedOn, record.RegimeStart)
	for review := range b.Outlines(record.AnnualReviews, ar.ID) {
		last = max(last, review.(*record.AnnualReview).SignedOffAt.Date())
	}
	return last.AddMonths(12)
}

// Return returns the latest quarter to have ended, if a supervised AR was
// appointed before it began and has not submitted a return for it.
func Return(b Books, ar *record.AR) (quarter day.Quarter, owed bool) {
	quarter = b.Today().Quarter().Add(-1)
	if b.Today() <= b.Firm().ReturnDue(quarter) && lacksReturn(b, ar, quarter.Add(-1)) {
		return quarter.Add(-1), true
	}
	return quarter, lacksReturn(b, ar, quarter)
}

func lacksReturn(b Books, ar *record.AR, q day.Quarter) bool {
	// A firm cannot have collected returns here before it began to keep its records here.
	if !ar.Supervised() || max(ar.AppointedOn, ar.CreatedAt.Date()) > q.First() {
		return false
	}
	for r := range b.Outlines(record.MIReturns, ar.ID) {
		if m := r.(*record.MIReturn); m.Period() == q && m.Status != record.Draft {
			return false
		}
	}
	return true
}

// Next returns what a record is waiting for and by when, or the empty date if nothing.
func Next(b Books, r record.Record) (what string, by day.Date) {
	switch r := r.(type) {
	case *record.AR:
		return "Annual review", annualReview(b, r)
	case *record.Breach:
		if r.Answered().IsZero() && (r.Status == record.Open || r.Status == record.InRemediation) {
			return "FCA notice or decision (firm policy)", r.NoticeDue(b.Firm())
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
	case *record.CalendarItem:
		if r.Status == record.Scheduled {
			return "Complete the calendar item", r.DueOn
		}
	case *record.Control:
		if since := cmp.Or(r.LastTestedOn, r.CreatedAt.Date()); r.Status == record.Active && since != "" {
			return "Yearly test", since.AddMonths(12)
		}
	case *record.User:
		if r.Status == record.Active {
			return "Access ends", r.ExpiresOn
		}
	}
	return "", ""
}
