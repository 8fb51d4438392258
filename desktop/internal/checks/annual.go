package checks

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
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
		case h.lapsed(part, kept, months):
			results = append(results, s.citing(full.seqs()...).is(Exception,
				"%s went %s with no annual review signed off. One was due by %s%s.%s",
				name, seen, min(seen.from.AddMonths(months), seen.to).Long(), atTheLatest, h.sinceAnIntroducer(full)))
		case part.over(months):
			results = append(results, h.about(ar, "appointedOn").citing(g.seqs...).is(CannotTest,
				"%s has no sign-off here %s, but %s. Ask for the other reviews.", name, part, h.whyUnseen(kept)))
		}
	}
	if !anyException(results) && daysInAll > g.from.DaysUntil(g.from.AddMonths(months))+1 {
		results = append(results, s.citing(changes...).lead("%s was a full AR for %s in all %s, with no annual review "+
			"signed off. No one spell was long enough to need one. Ask why its type changed.", name, days(daysInAll),
			g.period))
	}
	return results
}

// reappointedWithin is the longest break, in days, across which two records of one firm are taken as one AR.
const reappointedWithin = 90

// clockRestarted finds an AR that was terminated and registered afresh, and so went too long unreviewed across the two records.
func (h *history) clockRestarted(ar *record.AR, first gap) []Result {
	for _, earlier := range h.terminated[sameFirm(ar)] {
		ended := period{earlier.TerminatedOn, earlier.TerminatedOn.AddDays(reappointedWithin)}
		if earlier.ID == ar.ID || !ended.holds(ar.AppointedOn) {
			continue
		}
		unreviewed := period{max(earlier.AppointedOn, record.RegimeStart), first.to}
		for _, r := range h.signedOff(h.byOwner[key{record.AnnualReviews, earlier.ID}]) {
			unreviewed = unreviewed.since(r.SignedOffAt.Date())
		}
		if h.lapsed(unreviewed, h.kept(earlier), h.threshold(annualMonths)) && h.traceOf(earlier).first < h.below {
			return only(h.about(ar).citing(h.traceOf(earlier).newest).fault("registered afresh").lead(
				"%s was terminated on %s and appointed again on %s, as a new record. Across the two it had no annual "+
					"review signed off %s.",
				h.name(ar), earlier.TerminatedOn.Long(), ar.AppointedOn.Long(), unreviewed))
		}
	}
	return nil
}

// sameFirm is equal for two records of one firm.
func sameFirm(ar *record.AR) string { return cmp.Or(ar.FRN, cell.Fold(ar.LegalName)) }

// noteTerminated lists the full ARs that have been terminated, by [sameFirm].
func (tl *timeline) noteTerminated() {
	tl.terminated = map[string][]*record.AR{}
	for _, t := range tl.byKind[record.ARs] {
		if ar, ok := tl.latest(t.kind, t.id).(*record.AR); ok && isFullAR(ar) && known(ar.AppointedOn) &&
			known(ar.TerminatedOn) {
			tl.terminated[sameFirm(ar)] = append(tl.terminated[sameFirm(ar)], ar)
		}
	}
}

func (h *history) sinceAnIntroducer(full spell) string {
	if full.closed == nil {
		return ""
	}
	return fmt.Sprintf(" In entry %s, on %s, %s made it an introducer, which does not undo that.",
		evidence.Number(full.closed.seq), full.closed.day().Long(), h.author(full.closed.origin))
}

// annualReviewContent compares every AR's reviews, since a copy may be of another's.
func annualReviewContent(h *history) (results []Result) {
	firstUse, copied := map[string]*record.AnnualReview{}, h.threshold(copiedSections)
	for _, r := range h.signedOff(h.byKind[record.AnnualReviews]) {
		s, name, signed := h.about(r), h.name(r), long(r.SignedOffAt.Date())
		s.Imported = r.Imported
		empty := emptySections(r)
		if r.Imported && len(empty) == len(r.Sections()) {
			results = append(results, s.is(CannotTest,
				"%s came from a register, which does not hold its text. Ask for the review itself.", name))
			continue
		}
		var found []Result
		if empty != nil {
			found = append(found, s.lead("%s was signed off on %s with nothing under %s.", name, signed,
				strings.Join(empty, ", ")))
		}
		var original *record.AnnualReview
		for _, text := range excerpts(r, copied) {
			if earlier := firstUse[text]; earlier == nil {
				firstUse[text] = r
			} else if earlier != r {
				original = earlier
			}
		}
		if original != nil {
			found = append(found, resting(h, s, original).lead(
				"%s, signed off on %s, repeats the %d review of %s in at least %s.",
				name, signed, original.CycleYear, h.arName(original.ARID), evidence.Count(copied, "section", "sections")))
		}
		if found == nil {
			found = only(s.is(Pass, "%s, signed off on %s, has every section filled in, and repeats no earlier review.",
				name, signed))
		}
		results = append(results, h.withDoubts(h.traceOf(r), nil, found)...)
	}
	return results
}

func emptySections(r *record.AnnualReview) (labels []string) {
	for _, section := range r.Sections() {
		if section.IsBlank() {
			labels = append(labels, "“"+section.Label+"”")
		}
	}
	return labels
}

// excerpts returns each choice of n sections that are filled in. Two reviews share
// one if they agree in n sections, which a map then finds without comparing every pair.
func excerpts(r *record.AnnualReview, n int) (found []string) {
	var texts []string
	for _, section := range r.Sections() {
		if !section.IsBlank() {
			texts = append(texts, section.Name+":"+section.Input())
		}
	}
	for choice := range uint(1) << len(texts) {
		if bits.OnesCount(choice) != n {
			continue
		}
		var chosen []string
		for i, text := range texts {
			if choice>>i&1 == 1 {
				chosen = append(chosen, text)
			}
		}
		found = append(found, digestOf(strings.Join(chosen, "")))
	}
	return found
}
