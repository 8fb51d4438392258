package board

import (
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

const trendQuarters = 8

// A counter counts the records of one type by a date of theirs.
type counter[R record.Record] struct {
	view    *view.View
	period  Period
	records []R
}

func counting[R record.Record](v *view.View, p Period) counter[R] {
	return counter[R]{v, p, view.All[R](v, uuid.Nil)}
}

// A dating gives the day on which a record counts, or "" if it does not.
type dating[R record.Record] func(R) day.Date

func (date dating[R]) where(test func(R) bool) dating[R] {
	return func(r R) day.Date {
		if !test(r) {
			return ""
		}
		return date(r)
	}
}

func (c counter[R]) within(p Period, date dating[R]) (seqs []int64) {
	for _, r := range c.records {
		if p.holds(date(r)) {
			seqs = append(seqs, c.view.Seq(r))
		}
	}
	return seqs
}

func (c counter[R]) figure(label string, date dating[R]) Figure {
	return Figure{label, c.within(c.period, date), c.within(c.period.Before(), date)}
}

func (c counter[R]) trend(label string, date dating[R]) Trend {
	t, last := Trend{Label: label}, min(c.period.To, c.view.Today()).Quarter()
	for back := trendQuarters - 1; back >= 0; back-- {
		q := last.Add(-back)
		t.Quarters, t.Counts = append(t.Quarters, q), append(t.Counts, len(c.within(Quarter(q), date)))
	}
	return t
}

func events(v *view.View, p Period) []Topic {
	return []Topic{fileReviews(v, p), breaches(v, p), complaints(v, p), network(v, p)}
}

func fileReviews(v *view.View, p Period) Topic {
	c := counting[*record.Review](v, p)
	var completed dating[*record.Review] = func(r *record.Review) day.Date { return r.CompletedAt.Date() }
	failed := completed.where((*record.Review).Failed)
	return Topic{FileReviews, []Figure{
		c.figure("Completed", completed), c.figure("Failed", failed),
		c.figure("Failed a critical item", completed.where(func(r *record.Review) bool { return r.CriticalFail })),
		c.figure("Challenged by the AR", func(r *record.Review) day.Date { return r.ChallengedAt.Date() }),
	}, c.trend("Failed file reviews", failed)}
}

func breaches(v *view.View, p Period) Topic {
	c := counting[*record.Breach](v, p)
	// A breach that was disclosed is counted as its copy.
	live := func(date dating[*record.Breach]) dating[*record.Breach] {
		return date.where(func(b *record.Breach) bool { return b.DisclosedAt.IsZero() })
	}
	aware := live(func(b *record.Breach) day.Date { return b.AwareAt.Date() })
	figures := []Figure{c.figure("Breaches that became known", aware)}
	for _, severity := range []record.Severity{record.Significant, record.Material} {
		figures = append(figures, c.figure("Of those, "+string(severity),
			aware.where(func(b *record.Breach) bool { return b.Severity == severity })))
	}
	return Topic{Breaches, append(figures,
		c.figure("Breaches notified to the FCA", live(func(b *record.Breach) day.Date { return b.NotifiedFCAAt.Date() })),
		c.figure("Decisions not to notify", live(func(b *record.Breach) day.Date { return b.NoNoticeDecidedAt.Date() })),
		c.figure("Breaches notified to the ICO", live(func(b *record.Breach) day.Date { return b.NotifiedICOAt.Date() })),
		counting[*record.Notice](v, p).figure("Other notices sent", func(n *record.Notice) day.Date {
			if n.Type == record.BreachNotice {
				return ""
			}
			return n.SentAt.Date()
		}),
	), c.trend("Breaches that became known", aware)}
}

func complaints(v *view.View, p Period) Topic {
	c := counting[*record.ConductEvent](v, p)
	isComplaint := func(e *record.ConductEvent) bool { return e.Type == record.Complaint }
	received := dating[*record.ConductEvent](func(e *record.ConductEvent) day.Date { return e.OccurredAt.Date() }).where(isComplaint)
	closed := dating[*record.ConductEvent]((*record.ConductEvent).EndedOn).where(isComplaint)
	return Topic{Complaints, []Figure{
		c.figure("Received", received), c.figure("Closed", closed),
		c.figure("Of those closed, upheld wholly or in part", closed.where((*record.ConductEvent).IsUpheld)),
		c.figure("Referred to the Ombudsman", func(e *record.ConductEvent) day.Date { return e.ReferredOn }),
	}, c.trend("Complaints received", received)}
}

func network(v *view.View, p Period) Topic {
	ars, annual := counting[*record.AR](v, p), counting[*record.AnnualReview](v, p)
	var signed dating[*record.AnnualReview] = func(r *record.AnnualReview) day.Date { return r.SignedOffAt.Date() }
	var appointed dating[*record.AR] = func(ar *record.AR) day.Date { return ar.AppointedOn }
	var approved dating[*record.Approval] = func(a *record.Approval) day.Date { return a.ApprovedOn }
	return Topic{Heading: Network, Figures: []Figure{
		ars.figure("ARs appointed", appointed.where((*record.AR).EverAppointed)),
		ars.figure("ARs terminated", func(ar *record.AR) day.Date { return ar.TerminatedOn }),
		annual.figure("Annual reviews signed off", signed),
		annual.figure("Of those, concluding restrict or terminate", signed.where(func(r *record.AnnualReview) bool {
			return r.Conclusion != "" && r.Conclusion != record.Continue
		})),
		counting[*record.Approval](v, p).figure("Reviews on a trigger",
			approved.where(func(a *record.Approval) bool { return a.Type == record.TriggeredReview })),
		counting[*record.ActionItem](v, p).figure("Actions closed", func(a *record.ActionItem) day.Date { return a.DoneOn }),
	}}
}
