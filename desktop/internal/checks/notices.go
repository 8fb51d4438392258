package checks

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func changeNotice(h *history, n *record.Notice) []Result {
	if record.Lacks(n, "type", "effectiveOn") {
		return only(h.about(n).is(CannotTest, "%s lacks its type, or the date of the change.", h.name(n)))
	}
	if !changeNotices.holds(n) || n.DueOn() == "" {
		return nil
	}
	s := h.about(n, "effectiveOn", "learntOn", "sentAt")
	d := deadline{
		cause: fmt.Sprintf("At %s, %s took effect on %s.", h.arName(record.About(n)), changeNames[n.Type], n.EffectiveOn.Long()),
		act:   "notice to the FCA", due: n.DueOn(), done: n.SentAt.Date(), of: n, field: "sentAt",
	}
	if n.LearntOn > n.EffectiveOn {
		d.cause += fmt.Sprintf(" The firm says that it learnt of it on %s.", long(n.LearntOn))
	}
	if n.LateReason != "" {
		d.cause += " It explains a delay as " + quoted(n.LateReason) + "."
	}
	// The rule for a doubt has no count of days.
	s.Lead = n.Type == record.DoubtAboutFitness
	return only(h.judge(s, d))
}

var changeNames = map[record.NoticeType]string{
	record.NewActivities: "a change of activities", record.ChangeOfDetails: "a change of details",
	record.DoubtAboutFitness: "a doubt about fitness", record.RegulatoryHosting: "regulatory hosting",
}

// filed returns the first notice of a type that was sent for a year, or nil.
func (h *history) filed(of record.NoticeType, end day.Date) (first *record.Notice) {
	for _, n := range all[*record.Notice](h) {
		sent := n.Type == of && n.YearEnd == end && !n.SentAt.IsZero()
		if sent && (first == nil || n.SentAt.Date() < first.SentAt.Date()) {
			first = n
		}
	}
	return first
}

func attestation(h *history, firm *record.Firm) (results []Result) {
	if _, recorded := h.firstKept[attestations]; !recorded || firm.ID != h.tenant {
		return nil
	}
	ends := h.yearEnds()
	for _, n := range ofType[*record.Notice](h, attestations) {
		if known(n.YearEnd) && n.YearEnd > firstREP025After {
			ends = append(ends, n.YearEnd)
		}
	}
	slices.Sort(ends)
	for _, end := range slices.Compact(ends) {
		s := h.about(firm).fault("attestation %s", end)
		d := deadline{cause: "The firm's year ended on " + end.Long() + ".", act: "attestation of its ARs' details",
			due: end.AddBusinessDays(h.threshold(rep025Days))}
		if n := h.filed(record.Attestation, end); n != nil {
			s, d.done = resting(h, s, n), n.SentAt.Date()
		}
		if d.done != "" || h.wouldShow(attestations, d.due) {
			untold := untoldOf[*record.Notice](h, attestations, "sentAt", "accountingReferenceDate")
			results = append(results, unlessUntold(untold, h.judge(s, d))...)
		} else {
			results = append(results, h.silent(attestations, s, d.cause+" No attestation is recorded for it.")...)
		}
	}
	return results
}

// firstDutyReportBy is the day by which a governing body had to approve its first Consumer Duty report.
const firstDutyReportBy day.Date = "2024-07-31"

func consumerDutyReport(h *history, firm *record.Firm) (results []Result) {
	reports := ofType[*record.Approval](h, dutyReports)
	approved := slices.DeleteFunc(slices.Clone(reports),
		func(a *record.Approval) bool { return !a.ByGoverningBody() || !known(a.ApprovedOn) })
	slices.SortStableFunc(approved, func(a, b *record.Approval) int { return cmp.Compare(a.ApprovedOn, b.ApprovedOn) })
	if len(reports) > 0 && len(approved) == 0 {
		return only(resting(h, h.about(firm), reports...).is(CannotTest,
			"No approval of a Consumer Duty report by the governing body is recorded to measure from."))
	}
	for i, last := range approved {
		s := resting(h, h.about(firm), last)
		if i == 0 && last.ApprovedOn > firstDutyReportBy && h.wouldShow(dutyReports, firstDutyReportBy) {
			results = append(results, s.fault("first").lead("The first Consumer Duty report was due by %s, and was "+
				"approved on %s.", firstDutyReportBy.Long(), last.ApprovedOn.Long()))
		}
		d := deadline{cause: "The governing body approved a Consumer Duty report on " + last.ApprovedOn.Long() + ".",
			act: "next", due: last.ApprovedOn.AddMonths(h.threshold(assessmentMonths))}
		if i+1 < len(approved) {
			s, d.done = resting(h, s, approved[i+1]), approved[i+1].ApprovedOn
		}
		results = append(results, h.judge(s.fault("report after %s", last.ID), d))
	}
	return unlessUntold(untoldOf[*record.Approval](h, dutyReports, "approvedOn"), results...)
}

func promotion(h *history, a *record.Approval) []Result {
	if a.Type != record.Promotion {
		return nil
	}
	switch s, name := h.about(a, "firstUsedOn", "approvedOn"), h.name(a); {
	case !known(a.FirstUsedOn):
		return only(s.is(CannotTest, "%s has no date of first use.", name))
	case !known(a.ApprovedOn) && h.lacks(a, "approvedOn"):
		return only(s.is(CannotTest, "%s comes from a register with no date of approval.", name))
	case !known(a.ApprovedOn):
		return only(s.lead("%s was first used on %s, with no approval. Some promotions need none.", name, a.FirstUsedOn.Long()))
	default:
		return only(s.is(failIf(a.ApprovedOn > a.FirstUsedOn), "%s was first used on %s, and approved on %s.", name,
			a.FirstUsedOn.Long(), a.ApprovedOn.Long()))
	}
}
