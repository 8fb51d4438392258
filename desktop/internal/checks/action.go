package checks

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func overdueAction(h *history, a *record.ActionItem) (results []Result) {
	s, name := h.about(a, "dueOn", "doneOn"), h.name(a)
	d := deadline{cause: name + " was required.", act: "work", due: a.DueOn, done: a.DoneOn, of: a, field: "doneOn"}
	switch {
	case !known(a.DueOn) || a.Status == record.Closed && a.DoneOn == "":
		results = only(s.is(CannotTest, "%s lacks the date when it was due, or when it was done.", name))
	case a.Status == record.Cancelled && h.intake != nil:
		results = only(s.is(CannotTest, "%s was due by %s, and the register does not say when it was cancelled.", name,
			a.DueOn.Long()))
	case a.Status == record.Cancelled:
		ended := h.origin(a, "status")
		results = only(s.citing(ended.seq).is(failIf(ended.day() > a.DueOn && !a.Imported),
			"%s was due by %s, and was cancelled on %s, saying %s.", name, a.DueOn.Long(), ended.day().Long(),
			quoted(ended.origin.reason)))
	default:
		results = only(h.judge(s, d))
	}
	unmet := a.Status == record.Cancelled || a.Status != record.Closed && h.today > a.DueOn
	if a.InDoubt && unmet && !h.doubtAnswered() {
		results = withoutPasses(results, h.about(a, "fitnessInDoubt").fault("doubt").lead(
			"%s says that the AR's fitness is in doubt. It was not put right, and neither an exit nor a notice to "+
				"the FCA is recorded.", name))
	}
	return results
}

func (h *history) doubtAnswered() bool {
	return slices.ContainsFunc(all[*record.AR](h), h.leaving) ||
		slices.ContainsFunc(all[*record.Notice](h), func(n *record.Notice) bool {
			return n.Type == record.DoubtAboutFitness && !n.SentAt.IsZero()
		})
}

// gapsWithNoAction tests a paper that lists gaps. The firm's own may call for action at any AR.
func gapsWithNoAction(h *history, a *record.Approval) []Result {
	if len(a.Gaps) == 0 || !known(a.ApprovedOn) || a.Imported || h.intake != nil {
		return nil
	}
	s := h.about(a, "gaps", "approvedOn")
	d := deadline{
		cause: fmt.Sprintf("%s lists %s.", h.name(a), evidence.Count(len(a.Gaps), "gap", "gaps")), act: "first action on that",
		due: max(a.ApprovedOn, h.traceOf(a).entered).AddDays(h.threshold(followUpDays)),
	}
	if t := h.trace(record.ActionItems, h.firstActions[a.ID]); t != nil && t.first < h.below {
		s, d.done = s.citing(t.first), t.entered
	}
	return only(h.judge(s, d))
}

func (tl *timeline) noteFirstActions() {
	tl.firstActions = map[uuid.UUID]uuid.UUID{}
	for a := range everyLatest[*record.ActionItem](tl.archive) {
		paper := record.FollowsFrom(a)
		if tl.firstActions[paper] == uuid.Nil && tl.stubOf(record.Approvals, paper) != nil {
			tl.firstActions[paper] = a.ID
		}
	}
}

// conclusionIgnored tests an annual review that concluded that the AR should be restricted or terminated.
func conclusionIgnored(h *history, r *record.AnnualReview) []Result {
	signed := r.SignedOffAt.Date()
	if r.Conclusion == "" || r.Conclusion == record.Continue || !known(signed) || r.Imported || h.intake != nil {
		return nil
	}
	s := h.about(r, "conclusion")
	d := deadline{cause: fmt.Sprintf("%s concluded on %s: %s.", h.name(r), signed.Long(), r.Conclusion),
		act: "action or change to the appointment", due: signed.AddDays(h.threshold(followUpDays))}
	if first, found := firstFrom(h.responses(), signed.AddDays(-h.threshold(followUpDays))); found {
		s, d.done = s.citing(first.seq), first.on
	}
	return only(h.judge(s, d))
}

// responses returns what the firm has done about the AR, each by the day that it was entered: an
// action, an extra review, a change of status, a permission revoked, or a decision to terminate.
func (h *history) responses() (marks []mark) {
	for _, a := range all[*record.ActionItem](h) {
		if t := h.traceOf(a); a.Status != record.Cancelled {
			marks = append(marks, mark{t.entered, t.first})
		}
	}
	for _, a := range ofType[*record.Approval](h, extraReviews) {
		marks = append(marks, mark{h.traceOf(a).entered, h.traceOf(a).first})
	}
	for _, t := range h.tracesOf(record.ARs) {
		versions := h.versionsOf(t)
		for i := 1; i < len(versions); i++ {
			if restricts(versions[i-1].record.(*record.AR), versions[i].record.(*record.AR)) {
				marks = append(marks, mark{versions[i].day(), versions[i].seq})
			}
		}
	}
	return marks
}

func restricts(was, is *record.AR) bool {
	revoked := func(ar *record.AR) int {
		return len(slices.DeleteFunc(slices.Clone(ar.Permissions), func(p record.Permission) bool { return p.RevokedOn == "" }))
	}
	return is.Status != was.Status && is.Status != record.Active || revoked(is) > revoked(was) ||
		was.TerminationDecidedOn == "" && is.TerminationDecidedOn != ""
}

// firstFrom returns the earliest mark on or after a day.
func firstFrom(marks []mark, from day.Date) (first mark, found bool) {
	for _, m := range marks {
		if m.on >= from && (!found || m.seq < first.seq) {
			first, found = m, true
		}
	}
	return first, found
}
