package history

import (
	"cmp"
	"slices"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// rules say, from an AR's records as they finally stand, whether it fails a check.
// The reviewer's own checks, which read the log, belong to the desktop.
var rules = map[string]func(written, *record.AR) bool{
	"appointment-notice": func(_ written, a *record.AR) bool { return a.FCANotifiedOn.DaysUntil(a.AppointedOn) < 30 },
	"termination-notice": func(_ written, a *record.AR) bool {
		return a.TerminationDecidedOn != "" && a.TerminationNotifiedOn > a.TerminationDecidedOn.AddBusinessDays(10)
	},
	"annual-review-gap": func(w written, a *record.AR) bool {
		var signed []day.Date
		for _, r := range of[*record.AnnualReview](w, a.ID) {
			signed = append(signed, r.SignedOffAt.Date())
		}
		return a.Type == record.FullAR && w.yearWithout(a, signed)
	},
	"cleared-later": anyRecord(func(_ written, e *record.ConductEvent) bool {
		return e.FinalResponseOn != "" && e.FinalResponseOn <= e.ResponseDue() && e.UpdatedAt.Date() > e.ResponseDue()
	}),
	"annual-review-content": anyRecord(func(_ written, r *record.AnnualReview) bool {
		return r.Status == record.SignedOff && slices.ContainsFunc(r.Sections(), record.Value.IsBlank)
	}),
	"complaint-response": anyRecord(func(w written, e *record.ConductEvent) bool {
		return e.Type == record.Complaint && w.late(cmp.Or(e.RespondedOn(), e.EndedOn()), e.ResponseDue())
	}),
	"breach-notification": anyRecord(func(w written, b *record.Breach) bool {
		return b.Severity.Notifiable() && w.late(b.Answered().Date(), b.NoticeDue(w.records[record.Firms][0].(*record.Firm)))
	}),
	"data-breach-notice": anyRecord(func(_ written, b *record.Breach) bool {
		return b.NotifiedICOAt.Time().After(b.AwareAt.Time().Add(72 * time.Hour))
	}),
	"outside-scope": func(w written, a *record.AR) bool {
		return slices.ContainsFunc(of[*record.MIReturn](w, a.ID), func(m *record.MIReturn) bool {
			return m.NewBusinessCount > 0 && (m.Period().Last() < a.AppointedOn || a.TerminatedOn != "" && m.Period().First() > a.TerminatedOn)
		})
	},
	"supervision-gap": func(w written, a *record.AR) bool {
		var completed []day.Date
		for _, r := range of[*record.Review](w, a.ID) {
			completed = append(completed, r.CompletedAt.Date())
		}
		first, last := w.supervised(a)
		for q := first.Quarter(); q.Add(1).Last() < last; q = q.Add(1) {
			if !w.returned(a.ID, q) {
				return true
			}
		}
		return w.yearWithout(a, completed)
	},
	"challenge-unanswered": anyRecord(func(w written, r *record.Review) bool {
		return r.Status == record.Challenged && w.today > r.ChallengedAt.Date().AddBusinessDays(10)
	}),
	"backdated-entry": anyRecord(func(_ written, e *record.ConductEvent) bool {
		return !e.Imported && e.OccurredAt.Date().DaysUntil(e.CreatedAt.Date()) > 30
	}),
	"breach-downgraded": anyRecord(func(_ written, b *record.Breach) bool {
		reportedAsMaterial := slices.ContainsFunc(breachesOf(record.Material), func(s breachStory) bool { return s.title == b.Heading })
		return reportedAsMaterial && !b.Severity.Notifiable() && b.NotifiedFCAAt.IsZero()
	}),
	"weights-targeted": func(w written, a *record.AR) bool {
		scores := of[*record.RiskScore](w, a.ID)
		i := slices.IndexFunc(scores, func(s *record.RiskScore) bool { return s.Cause == "tenant.set-weights" })
		return i > 0 && scores[i-1].Score < 60 && scores[i].Score >= 60 && !w.late(a.TerminatedOn, scores[i].CreatedAt.Date().AddDays(90))
	},
	"adverse-before-exit": func(w written, a *record.AR) bool {
		decided := a.TerminationDecidedOn
		return decided != "" && slices.ContainsFunc(of[*record.Review](w, a.ID), func(r *record.Review) bool {
			return r.Failed() && r.CompletedAt.Date() >= decided.AddDays(-30)
		})
	},
}

func anyRecord[R record.Record](broken func(written, R) bool) func(written, *record.AR) bool {
	return func(w written, a *record.AR) bool {
		return slices.ContainsFunc(of[R](w, a.ID), func(r R) bool { return broken(w, r) })
	}
}

// late reports whether something was done after it was due, or is overdue.
func (w written) late(done, due day.Date) bool { return done > due || done == "" && w.today > due }

// supervised returns the days for which the log should account for the AR.
func (w written) supervised(a *record.AR) (first, last day.Date) {
	first, last = max(a.AppointedOn, a.CreatedAt.Date()), w.today
	if a.TerminatedOn != "" {
		last = a.TerminatedOn
	}
	return first, last
}

// yearWithout reports whether the AR went over 12 months with none of the dates.
func (w written) yearWithout(a *record.AR, dates []day.Date) bool {
	since, last := w.supervised(a)
	for _, d := range slices.Sorted(slices.Values(append(dates, last))) {
		if d > since.AddMonths(12) {
			return true
		}
		since = max(since, d)
	}
	return false
}
