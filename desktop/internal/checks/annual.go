package checks

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// signedOff returns the signed reviews among some traces, in the order of signing.
func (h *history) signedOff(traces []*trace) (reviews []*record.AnnualReview) {
	for _, t := range traces {
		if r, ok := h.recordOf(t).(*record.AnnualReview); ok && r.Status == record.SignedOff {
			reviews = append(reviews, r)
		}
	}
	slices.SortStableFunc(reviews, func(a, b *record.AnnualReview) int { return a.SignedOffAt.Time().Compare(b.SignedOffAt.Time()) })
	return reviews
}

func isFullAR(ar *record.AR) bool { return ar.Type != record.Introducer }

func annualReviewGap(h *history, ar *record.AR) (results []Result) {
	spells := h.spells(ar, isFullAR)
	if spells == nil || !h.wasAppointed(ar) {
		return nil
	}
	tenure, dated := h.tenure(ar)
	if !dated {
		return only(h.undatedTenure(ar))
	}
	if h.lacks(ar, "type") {
		return only(h.about(ar).is(CannotTest, "%s has no type, and an introducer needs no annual review.", h.name(ar)))
	}
	owed := tenure.since(max(record.RegimeStart, spells[0].from))
	owed.to = min(owed.to, spells[len(spells)-1].to)
	if owed.isEmpty() {
		return nil
	}
	marks, importsGone := h.actsGone(record.AnnualReviews.Action("sign-off"))
	for _, r := range h.signedOff(h.tracesOf(record.AnnualReviews)) {
		marks = append(marks, mark{r.SignedOffAt.Date(), h.seqOf(r)})
	}
	kept := h.kept(ar).since(importsGone)
	for _, g := range gaps(owed, marks) {
		results = append(results, h.withoutSignOff(ar, g, spells, kept)...)
	}
	results = append(results, h.clockRestarted(ar, gaps(owed, marks)[0])...)
	if results != nil && lacking[*record.AnnualReview](h, "signedOffAt") != nil {
		return results
	}
	if results != nil {
		owed = owed.within(kept)
	}
	if !anyException(results) && !owed.isEmpty() {
		results = append(results, h.about(ar).citing(seqsOf(marks)...).is(Pass,
			"%s never went over %s without a sign-off as a full AR, %s.",
			h.name(ar), evidence.Count(h.threshold(annualMonths), "month", "months"), owed))
	}
	return results
}

// withoutSignOff tests each spell as a full AR within one gap between sign-offs.
func (h *history) withoutSignOff(ar *record.AR, g gap, spells []spell, kept period) (results []Result) {
	s, name, months := h.about(ar).citing(g.seqs...).fault("after entry %d", g.after), h.name(ar), h.threshold(annualMonths)
	var daysInAll int
	var changes []int64
	undated := lacking[*record.AnnualReview](h, "signedOffAt")
	for _, full := range spells {
		part := g.within(full.period)
		seen := part.within(kept)
		if !seen.isEmpty() {
			daysInAll, changes = daysInAll+seen.from.DaysUntil(seen.to), append(changes, full.seqs()...)
		}
		var atTheLatest string
		if h.intake != nil && seen.from > part.from {
			atTheLatest = " at the latest"
		}
		switch {
		case undated != nil && part.over(months):
			results = append(results, h.about(ar).citing(undated...).is(CannotTest,
				"%s has no sign-off dated %s, but has an annual review whose date was not supplied.", name, part))
		case h.lapsed(part, kept, months):
			results = append(results, s.citing(full.seqs()...).is(Exception,
				"%s went %s with no annual review signed off. One was due by %s%s.%s",
				name, seen, min(seen.from.AddMonths(months), seen.to).Long(), atTheLatest, h.sinceAnIntroducer(full)))
		case part.over(months):
			results = append(results, h.about(ar, "appointedOn").citing(g.seqs...).is(CannotTest,
				"%s has no sign-off here %s, but %s. Ask for the other reviews.", name, part, h.whyUnseen(kept)))
		}
	}
	if !anyException(results) && undated == nil && daysInAll > g.from.DaysUntil(g.from.AddMonths(months))+1 {
		results = append(results, s.citing(changes...).lead("%s was a full AR for %s in all %s, with no annual review "+
			"signed off. No one spell was long enough to need one. Ask why its type changed.", name, days(daysInAll),
			g.period))
	}
	return results
}

func (h *history) sinceAnIntroducer(full spell) string {
	if full.closed == nil {
		return ""
	}
	return fmt.Sprintf(" In entry %s, on %s, %s made it an introducer, which does not undo that.",
		evidence.Number(full.closed.seq), full.closed.day().Long(), h.author(full.closed.origin))
}
