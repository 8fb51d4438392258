package checks

import (
	"cmp"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func firmFilings(p *picture, t Thresholds) []Result {
	return append(p.selfAssessments(t[assessmentMonths]), p.rep025s(t[rep025Days])...)
}

// aboutFirm is the subject of a result that no calendar item can be.
func (p *picture) aboutFirm() subject {
	s := subject{SubjectID: p.tenant, SubjectType: record.Firms.Name, Seqs: []int64{0}}
	if t := p.traces[key{record.Firms, p.tenant}]; t != nil {
		s.Seqs = []int64{t.heldAt}
	}
	return s
}

// duty returns the calendar's items for a duty, and those of them that are complete, earliest first.
func (p *picture) duty(duty record.Duty) (items, done []*record.CalendarItem) {
	items = slices.DeleteFunc(all[*record.CalendarItem](p.archive, uuid.Nil), func(i *record.CalendarItem) bool { return i.Duty != duty })
	done = slices.DeleteFunc(slices.Clone(items), func(i *record.CalendarItem) bool { return i.Status != record.Complete || !known(i.CompletedOn) })
	slices.SortStableFunc(done, func(a, b *record.CalendarItem) int { return cmp.Compare(a.CompletedOn, b.CompletedOn) })
	return items, done
}

func (p *picture) selfAssessments(months int) (results []Result) {
	items, done := p.duty(record.SelfAssessment)
	if len(done) == 0 {
		return []Result{resting(p, p.aboutFirm(), items...).is(CannotTest, "The calendar shows no completed self-assessment to measure from.")}
	}
	for i, item := range done[1:] {
		due := done[i].CompletedOn.AddMonths(months)
		results = append(results, resting(p, p.about(item), done[i]).is(failIf(item.CompletedOn > due),
			"The self-assessment after that of %s was due by %s, and is dated %s.", done[i].CompletedOn.Long(), due.Long(), item.CompletedOn.Long()))
	}
	last := done[len(done)-1]
	s, due := resting(p, p.aboutFirm(), last), last.CompletedOn.AddMonths(months)
	if p.today > due {
		return append(results, s.is(Exception, "The self-assessment after that of %s was due by %s, and none is recorded.", last.CompletedOn.Long(), due.Long()))
	}
	return append(results, s.is(Pass, "The self-assessment after that of %s is not due until %s.", last.CompletedOn.Long(), due.Long()))
}

func (p *picture) rep025s(businessDays int) (results []Result) {
	items, done := p.duty(record.REP025)
	if !known(p.firm.YearEnd) {
		return []Result{p.aboutFirm().is(CannotTest, "The firm has not set its accounting reference date, from which REP025 falls due.")}
	}
	for year := record.RegimeStart.Year(); year <= p.today.Year(); year++ {
		end := p.firm.YearEndIn(year)
		if end < record.RegimeStart || end >= p.today {
			continue
		}
		due, following := end.AddBusinessDays(businessDays), period{end.AddDays(1), p.firm.YearEndIn(year + 1)}
		if i := slices.IndexFunc(done, func(item *record.CalendarItem) bool { return following.holds(item.CompletedOn) }); i >= 0 {
			results = append(results, p.about(done[i]).citing(p.aboutFirm().Seqs...).is(failIf(done[i].CompletedOn > due),
				"REP025 for the year to %s was due by %s, and is dated %s.", end.Long(), due.Long(), done[i].CompletedOn.Long()))
		} else if result, ok := p.unfiled(items, end, due, following); ok {
			results = append(results, result)
		}
	}
	return results
}

// unfiled judges a year with no REP025. Silence shows nothing until the firm has put the duty in its calendar.
func (p *picture) unfiled(items []*record.CalendarItem, end, due day.Date, following period) (_ Result, tested bool) {
	kept := slices.DeleteFunc(slices.Clone(items), func(item *record.CalendarItem) bool { return item.Deadline > following.to })
	s := resting(p, p.aboutFirm(), kept...)
	switch {
	case p.today <= due:
		return s.is(Pass, "REP025 for the year to %s is not due until %s.", end.Long(), due.Long()), true
	case len(kept) > 0:
		return s.is(Exception, "REP025 for the year to %s was due by %s, and none is recorded.", end.Long(), due.Long()), true
	}
	return s.is(CannotTest, "The calendar has no REP025 for the year to %s.", end.Long()), due >= p.began
}
