package checks

import (
	"math/bits"
	"strings"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// annualReviewContent compares every AR's reviews, since a copy may be of another's.
func annualReviewContent(h *history) (results []Result) {
	firstUse, copied := map[string]*record.AnnualReview{}, h.threshold(copiedSections)
	for _, r := range h.signedOff(h.everyTraceOf(record.AnnualReviews)) {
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
		if filler := fillerSections(r); filler != nil {
			found = append(found, s.lead("%s was signed off on %s with only a placeholder such as “n/a”, or the "+
				"same words each time, under %s.", name, signed, strings.Join(filler, ", ")))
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
