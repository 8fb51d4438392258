package checks

import (
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// These tests find a record that was locked with less than a reviewer needs. A first edition's
// server gave no warning of that, so they leave alone what was done under it.

// firstVersion returns the first under the second edition of which something became true, or nil.
func firstVersion[R record.Record](h *history, r R, became func(was, is R) bool) *version {
	versions := h.versionsOf(h.traceOf(r))
	for i := 1; i < len(versions); i++ {
		if v := &versions[i]; h.isSecondEdition(v.seq) && became(versions[i-1].record.(R), v.record.(R)) {
			return v
		}
	}
	return nil
}

func moving[R record.Record](from, to record.Status) func(was, is R) bool {
	return func(was, is R) bool { return was.Base().Status == from && is.Base().Status == to }
}

func thinBreach(h *history, b *record.Breach) []Result {
	v := firstVersion(h, b, moving[*record.Breach](record.InRemediation, record.Resolved))
	if v == nil || !b.Severity.Notifiable() {
		return nil
	}
	var lacking []string
	for _, name := range []string{"rootCauses", "remediation"} {
		if value := record.Breaches.Field(name).Of(v.record); value.IsBlank() {
			lacking = append(lacking, strings.ToLower(value.Label))
		}
	}
	s := h.about(b).citing(v.seq)
	if lacking != nil {
		return only(s.lead("%s is %s, and was resolved on %s with no %s.", h.name(b), b.Severity, v.day().Long(),
			strings.Join(lacking, " and no ")))
	}
	return only(s.is(Pass, "%s was resolved with its root causes and remediation.", h.name(b)))
}

func thinAppointment(h *history, ar *record.AR) []Result {
	v := firstVersion(h, ar, moving[*record.AR](record.PendingAppointment, record.Active))
	if v == nil {
		return nil
	}
	s := h.about(ar).citing(v.seq)
	for _, then := range h.versionsOf(h.traceOf(ar)) {
		if len(then.record.(*record.AR).Permissions) > 0 && then.day() <= v.day() {
			return only(s.is(Pass, "%s had its permissions on the day that it went active.", h.name(ar)))
		}
	}
	s.graced = h.today <= v.day()
	return only(s.lead("%s went active on %s with no permissions, so nothing says what it may do.", h.name(ar), v.day().Long()))
}

// noteFindings keeps what the abridged versions of a file review leave out.
func (tl *timeline) noteFindings(e *entry, r *record.Review) {
	var failed, unevidenced int
	for _, f := range r.Findings {
		if f.Outcome == record.Fail {
			failed++
			if cell.Fold(f.Evidence) == "" {
				unevidenced++
			}
		}
	}
	was := tl.failings[e.SubjectID]
	switch {
	case failed == 0:
	case r.Status == record.Complete && unevidenced > 0 && len(r.Attachments) == 0 && was.completed.seq == 0:
		tl.failings[e.SubjectID] = failing{was.marked, mark{e.day(), e.Seq}, unevidenced}
	case was.marked == 0:
		tl.failings[e.SubjectID] = failing{marked: e.Seq}
	}
}

// A failing is what is known of a file review's failed items.
type failing struct {
	// marked is the entry in which an item first failed.
	marked int64
	// completed is the first completion, if any, that left some with no evidence, and unevidenced how many.
	completed   mark
	unevidenced int
}

func thinReview(h *history, r *record.Review) []Result {
	switch f := h.failings[r.ID]; {
	case r.Status == record.Cancelled && f.marked != 0:
		return only(h.about(r).citing(f.marked).lead("%s was cancelled after an item had been marked as failed.", h.name(r)))
	case f.unevidenced > 0 && h.isSecondEdition(f.completed.seq):
		return only(h.about(r).citing(f.completed.seq).lead("%s was completed on %s with no evidence for %s.", h.name(r),
			f.completed.on.Long(), evidence.Count(f.unevidenced, "failed item", "failed items")))
	}
	return nil
}

func thinAcceptance(h *history, m *record.MIReturn) []Result {
	v := firstVersion(h, m, moving[*record.MIReturn](record.Queried, record.Accepted))
	if v == nil {
		return nil
	}
	s := h.about(m).citing(v.seq)
	replied := slices.ContainsFunc(all[*record.Addendum](h.until(v.seq, v.at)), m.Answers)
	if !replied && cell.Fold(v.origin.reason) == "" {
		return only(s.lead("%s was accepted on %s with its query unanswered, and no reason given.", h.name(m), v.day().Long()))
	}
	return only(s.is(Pass, "%s was accepted after a reply to its query, or with a reason.", h.name(m)))
}

func thinAnnualReview(h *history, r *record.AnnualReview) []Result {
	v := firstVersion(h, r, moving[*record.AnnualReview](record.InReview, record.SignedOff))
	switch {
	case v == nil:
		return nil
	case r.Conclusion == "":
		return only(h.about(r).citing(v.seq).lead("%s was signed off on %s with no conclusion.", h.name(r), v.day().Long()))
	}
	return only(h.about(r).citing(v.seq).is(Pass, "%s has a conclusion: %s.", h.name(r), r.Conclusion))
}
