package checks

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A trigger is something in an AR's own records that calls for an extra review.
type trigger struct {
	mark
	// what ends the sentence "On DATE, AR …".
	what string
}

// settlingInDays is how long after its appointment an AR's first permissions may still be entered.
const settlingInDays = 30

func triggeredReview(h *history, a *record.Approval) []Result {
	if record.Lacks(a, "triggeredOn") {
		return only(h.about(a).is(CannotTest, "%s has no date for its trigger.", h.name(a)))
	}
	if a.Type != record.TriggeredReview || !known(a.TriggeredOn) {
		return nil
	}
	return only(h.judge(h.about(a, "triggeredOn", "approvedOn"), deadline{
		cause: fmt.Sprintf("%s has a trigger dated %s.", h.name(a), a.TriggeredOn.Long()), act: "extra review",
		due: a.TriggeredOn.AddDays(h.threshold(extraReviewDays)), done: a.ApprovedOn, of: a, field: "approvedOn",
	}))
}

// unrecordedTriggers finds the triggers that the firm did not itself call one.
func unrecordedTriggers(h *history, ar *record.AR) (results []Result) {
	if _, recorded := h.firstKept[extraReviews]; !recorded || ar.Type != record.FullAR || !known(ar.AppointedOn) {
		return nil
	}
	for _, t := range h.triggers(ar) {
		cause := fmt.Sprintf("On %s, %s %s.", t.on.Long(), h.name(ar), t.what)
		results = append(results, h.judgeTrigger(h.about(ar).citing(t.seq).fault("%s %s", t.what, t.on), ar, cause, t.on, t.on)...)
	}
	return results
}

// judgeTrigger looks for an extra review from the day that a trigger began, and allows time from the day that it ended.
func (h *history) judgeTrigger(s subject, ar *record.AR, cause string, began, ended day.Date) []Result {
	d := deadline{cause: cause, act: "extra review", due: ended.AddDays(h.threshold(extraReviewDays))}
	for _, a := range ofType[*record.Approval](h, extraReviews) {
		// A change that is planned may be reviewed before it is made.
		if a.ApprovedOn >= began.AddDays(-settlingInDays) && (d.done == "" || a.ApprovedOn < d.done) {
			s, d.done = resting(h, s, a), a.ApprovedOn
		}
	}
	switch late := d.done == "" || d.done > d.due; {
	case late && ar.Status == record.Terminated && ar.TerminatedOn <= d.due:
		return only(s.is(Pass, "%s It was terminated before an extra review fell due.", cause))
	case late && !h.wouldShow(extraReviews, ended):
		return only(s.is(CannotTest, "%s No extra review followed, but the firm did not then keep those here.", cause))
	}
	return unlessUntold(untoldOf[*record.Approval](h, extraReviews, "approvedOn"), h.judge(s, d))
}

func (h *history) triggers(ar *record.AR) (found []trigger) {
	settled := max(ar.AppointedOn, h.traceOf(ar).entered).AddDays(settlingInDays)
	for _, p := range ar.Permissions {
		if known(p.GrantedOn) && p.GrantedOn > settled {
			found = append(found, trigger{mark{p.GrantedOn, h.seqOf(ar)}, "was also permitted " + words(p.Activity)})
		}
	}
	for _, a := range all[*record.Agreement](h) {
		if a.Type == record.OtherPrincipal && known(a.From) && a.From > ar.AppointedOn {
			found = append(found, trigger{mark{a.From, h.seqOf(a)}, "took another principal"})
		}
	}
	found = append(found, h.seniorChanges()...)
	return slices.DeleteFunc(found, func(t trigger) bool { return t.on > h.today })
}

// seniorChanges finds each approved role that changed hands for the second time in twelve months.
func (h *history) seniorChanges() (found []trigger) {
	held := slices.DeleteFunc(all[*record.Person](h), func(p *record.Person) bool { return p.NoApproval || !known(p.StartedOn) })
	slices.SortStableFunc(held, func(a, b *record.Person) int { return cmp.Compare(a.StartedOn, b.StartedOn) })
	lastChange := map[string]day.Date{}
	for i, p := range held {
		role := cell.Fold(p.Function)
		succeeds := slices.ContainsFunc(held[:i], func(earlier *record.Person) bool {
			return cell.Fold(earlier.Function) == role && known(earlier.CeasedOn) &&
				earlier.CeasedOn <= p.StartedOn.AddDays(settlingInDays)
		})
		if !succeeds {
			continue
		}
		if lastChange[role] > p.StartedOn.AddMonths(-12) {
			found = append(found, trigger{mark{p.StartedOn, h.seqOf(p)},
				"saw the role " + quoted(p.Function) + " change hands again within 12 months"})
		}
		lastChange[role] = p.StartedOn
	}
	return found
}
