package checks

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func firmFilings(h *history, firm *record.Firm) []Result {
	if firm.ID != h.tenant {
		return nil
	}
	return append(h.selfAssessments(firm), h.rep025s(firm)...)
}

// duty returns the calendar's items for a duty, and those of them that are complete, earliest first.
func (h *history) duty(duty record.Duty) (items, done []*record.CalendarItem) {
	items = slices.DeleteFunc(all[*record.CalendarItem](h), func(i *record.CalendarItem) bool { return i.Duty != duty })
	done = slices.DeleteFunc(slices.Clone(items),
		func(i *record.CalendarItem) bool { return i.Status != record.Complete || !known(i.CompletedOn) })
	slices.SortStableFunc(done, func(a, b *record.CalendarItem) int { return cmp.Compare(a.CompletedOn, b.CompletedOn) })
	return items, done
}

// An assessment is the governing body's approval of a self-assessment or, before the
// firm first recorded one of those, a calendar item that it marked as done.
type assessment struct {
	record.Record
	on       day.Date
	approved bool
}

func (h *history) assessments() (found []assessment) {
	for _, a := range all[*record.Approval](h) {
		if a.IsSelfAssessment() && known(a.ApprovedOn) {
			found = append(found, assessment{a, a.ApprovedOn, true})
		}
	}
	slices.SortStableFunc(found, func(a, b assessment) int { return cmp.Compare(a.on, b.on) })
	_, done := h.duty(record.SelfAssessment)
	var earlier []assessment
	for _, item := range done {
		if found == nil || item.CompletedOn < found[0].on {
			earlier = append(earlier, assessment{item, item.CompletedOn, false})
		}
	}
	return append(earlier, found...)
}

// selfAssessments passes only on approvals. The calendar can show a gap, but not that the governing body approved anything.
func (h *history) selfAssessments(firm *record.Firm) (results []Result) {
	found := h.assessments()
	if found == nil {
		return only(h.about(firm).is(CannotTest,
			"No approval of a self-assessment by the governing body is recorded to measure from."))
	}
	if first := found[0]; first.on > firstAssessmentBy && h.owedFirstAssessment() {
		results = append(results, resting(h, h.about(firm), first.Record).fault("first assessment").is(Exception,
			"The first self-assessment was due by %s, and is dated %s.", firstAssessmentBy.Long(), first.on.Long()))
	}
	for i, last := range found {
		s := h.about(firm)
		d := deadline{act: "next self-assessment", due: last.on.AddMonths(h.threshold(assessmentMonths))}
		if i+1 < len(found) {
			s, d.done = h.about(found[i+1].Record), found[i+1].on
		}
		d.cause = fmt.Sprintf("The governing body approved a self-assessment on %s.", last.on.Long())
		if !last.approved {
			d.cause = fmt.Sprintf("The calendar marks a self-assessment as done on %s, with no approval by the "+
				"governing body.", last.on.Long())
		}
		s.Lead = !last.approved
		r := h.judge(resting(h, s, last.Record).fault("assessment after %s", last.Base().ID), d)
		if r.Outcome == Pass && !last.approved {
			r.Outcome = CannotTest
		}
		results = append(results, r)
	}
	return results
}

// firstAssessmentBy is when a firm that was a principal at the start of the regime owed its first self-assessment.
const firstAssessmentBy day.Date = "2023-12-08"

// owedFirstAssessment reports whether the firm owed one, and says that its records are whole for that year.
// A firm's own log had no place for an approval then.
func (h *history) owedFirstAssessment() bool {
	return h.intake != nil && h.intake.covers.holds(record.RegimeStart) && h.intake.covers.holds(firstAssessmentBy) &&
		slices.ContainsFunc(slices.Collect(everyLatest[*record.AR](h.archive)), func(ar *record.AR) bool {
			return known(ar.AppointedOn) && ar.AppointedOn <= record.RegimeStart
		})
}

// firstREP025After is the day after which an accounting reference date needs a REP025.
const firstREP025After day.Date = "2023-11-30"

// yearEnds returns the accounting reference dates that have passed, each by the setting
// in force on that day. The first that the firm gave also stands for the time before it.
func (h *history) yearEnds() (ends []day.Date) {
	set := slices.DeleteFunc(slices.Clone(h.firmVersions()),
		func(v version) bool { return !known(v.record.(*record.Firm).YearEnd) })
	for i, v := range set {
		inForce := period{firstREP025After.AddDays(1), h.today.AddDays(-1)}
		if i > 0 {
			inForce = inForce.since(v.day().AddDays(1))
		}
		if i+1 < len(set) {
			inForce.to = min(inForce.to, set[i+1].day())
		}
		for year := inForce.from.Year(); year <= inForce.to.Year(); year++ {
			if end := v.record.(*record.Firm).YearEndIn(year); inForce.holds(end) {
				ends = append(ends, end)
			}
		}
	}
	return ends
}

// everDueBy looks at every deadline that an item has had, so that putting it off takes no duty out of the calendar.
func (h *history) everDueBy(item *record.CalendarItem, last day.Date) bool {
	return slices.ContainsFunc(h.versionsOf(h.traceOf(item)), func(v version) bool {
		return v.record.(*record.CalendarItem).Deadline <= last
	})
}

// noticedREP025By reports whether the firm was keeping its REP025 filings here as notices by a day.
func (h *history) noticedREP025By(last day.Date) bool {
	return slices.ContainsFunc(all[*record.Notice](h), func(n *record.Notice) bool {
		return n.Type == record.REP025Notice && h.traceOf(n).entered <= last
	})
}

func (h *history) rep025s(firm *record.Firm) (results []Result) {
	ends := h.yearEnds()
	if ends == nil && !known(firm.YearEnd) {
		return only(h.about(firm).is(CannotTest,
			"The firm has not set its accounting reference date, from which REP025 falls due."))
	}
	items, done := h.duty(record.REP025)
	for _, end := range ends {
		due, following := end.AddBusinessDays(h.threshold(rep025Days)), period{end.AddDays(1), end.AddMonths(12)}
		// Silence shows nothing until the firm has put the duty in its calendar.
		planned := slices.DeleteFunc(slices.Clone(items),
			func(item *record.CalendarItem) bool { return !h.everDueBy(item, following.to) })
		s, year := resting(h, h.about(firm), planned...).fault("REP025 %s", end), "REP025 for the year to "+end.Long()
		notice := h.filed(record.REP025Notice, end)
		switch i := slices.IndexFunc(done, func(item *record.CalendarItem) bool { return following.holds(item.CompletedOn) }); {
		case notice != nil:
			sent := notice.SentAt.Date()
			results = append(results, resting(h, s, notice).is(failIf(sent > due), "%s was due by %s, and is dated %s.",
				year, due.Long(), sent.Long()))
		case i >= 0:
			results = append(results, h.about(done[i]).citing(h.seqOf(firm)).fault("REP025 %s", end).is(failIf(done[i].CompletedOn > due),
				"%s was due by %s, and is dated %s.", year, due.Long(), done[i].CompletedOn.Long()))
		case h.today <= due:
			results = append(results, s.is(Pass, "%s is not due until %s.", year, due.Long()))
		case len(planned) > 0 || h.noticedREP025By(due):
			results = append(results, s.is(Exception, "%s was due by %s, and none is recorded.", year, due.Long()))
		case due >= h.began:
			results = append(results, s.is(CannotTest, "The calendar has no %s.", year))
		}
	}
	return results
}
