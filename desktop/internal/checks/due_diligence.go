package checks

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A prerequisite is something that must be done before an AR is appointed.
type prerequisite struct {
	duty *duty
	// act names it, as in "due diligence was approved".
	act string
	// done is the first day on which it was, if it was.
	done day.Date
}

// judgePrerequisite is an exception only on the firm's own dates. One that is dated years after
// an old appointment is a fresh one, and the first may be elsewhere.
func (h *history) judgePrerequisite(s subject, ar *record.AR, p prerequisite) []Result {
	appointed := ar.AppointedOn
	cause := fmt.Sprintf("%s was appointed on %s", h.name(ar), appointed.Long())
	switch shown := h.wouldShow(p.duty, appointed); {
	case p.done != "" && (shown || p.done <= appointed.AddMonths(12)):
		return only(s.is(failIf(p.done > appointed), "%s, and its %s on %s.", cause, p.act, p.done.Long()))
	case p.done != "":
		return h.silent(p.duty, s, fmt.Sprintf("%s, and its first %s only on %s.", cause, p.act, p.done.Long()))
	case shown:
		s.graced = h.today <= appointed
		return only(s.lead("%s, and nothing shows that its %s. Ask for it.", cause, p.act))
	}
	return h.silent(p.duty, s, fmt.Sprintf("%s, and nothing shows that its %s.", cause, p.act))
}

func dueDiligence(h *history, ar *record.AR) []Result {
	if _, recorded := h.firstKept[dueDiligences]; !recorded || !h.wasAppointed(ar) {
		return nil
	}
	s := h.about(ar, "appointedOn")
	if !known(ar.AppointedOn) {
		return only(s.is(CannotTest, "%s has no date of appointment.", h.name(ar)))
	}
	decided := slices.DeleteFunc(ofType[*record.Approval](h, dueDiligences),
		func(a *record.Approval) bool { return !known(a.ApprovedOn) })
	slices.SortStableFunc(decided, func(a, b *record.Approval) int { return cmp.Compare(a.ApprovedOn, b.ApprovedOn) })
	p := prerequisite{duty: dueDiligences, act: "due diligence was approved"}
	untold := untoldOf[*record.Approval](h, dueDiligences, "approvedOn")
	if len(decided) == 0 {
		return unlessUntold(untold, h.judgePrerequisite(s, ar, p)...)
	}
	// The one that counts is the last before the appointment, or else the first after it.
	counts := decided[0]
	for _, a := range decided {
		if a.ApprovedOn <= ar.AppointedOn {
			counts = a
		}
	}
	s, p.done = resting(h, s, counts), counts.ApprovedOn
	results := unlessUntold(untold, h.judgePrerequisite(s, ar, p)...)
	if counts.Decision == record.Decline {
		results = withoutPasses(results, s.fault("declined").lead(
			"%s was appointed, though due diligence on %s decided against that.", h.name(ar), p.done.Long()))
	}
	if blank := h.blankSections(counts); blank != nil && !counts.Imported && h.intake == nil {
		results = withoutPasses(results, s.fault("blank").lead("Due diligence on %s was approved with nothing under %s.",
			h.name(ar), strings.Join(blank, ", ")))
	}
	return results
}

// diligenceSections are what due diligence should cover.
var diligenceSections = []string{"solvency", "suitability", "closeLinks", "controlsAndResources"}

// blankSections names those that were blank when the due diligence was first approved.
func (h *history) blankSections(a *record.Approval) (labels []string) {
	versions := h.versionsOf(h.traceOf(a))
	approved := slices.IndexFunc(versions, func(v version) bool { return v.record.(*record.Approval).ApprovedOn != "" })
	for _, name := range diligenceSections {
		if section := record.Approvals.Field(name).Of(versions[max(approved, 0)].record); section.IsBlank() {
			labels = append(labels, quoted(section.Label))
		}
	}
	return labels
}

// withoutPasses adds faults to a subject's results, in place of any pass.
func withoutPasses(results []Result, faults ...Result) []Result {
	if len(faults) > 0 {
		results = slices.DeleteFunc(results, func(r Result) bool { return r.Outcome == Pass })
	}
	return append(results, faults...)
}
