package checks

import (
	"slices"

	"example.com/counterfoil/shared/record"
)

// doubledRecords finds the twins that release 0.1 let a firm make, and that a firm's own files may hold.
func doubledRecords(h *history) (results []Result) {
	var twins record.Twins
	for _, t := range slices.Concat(h.everyTraceOf(record.ARs), h.everyTraceOf(record.AnnualReviews)) {
		r := h.recordOf(t)
		if r == nil {
			continue
		}
		switch first := twins.Add(r).(type) {
		case *record.AR:
			results = append(results, resting(h, h.about(r, "frn"), first).lead(
				"%s has the same FRN, %s, as %s, and neither is terminated. Ask whether they are one firm, "+
					"whose supervision is split between two records.", h.name(r), first.FRN, h.name(first)))
		case *record.AnnualReview:
			results = append(results, resting(h, h.about(r), first).lead(
				"%s is not the first for that AR and year: another was begun on %s. Ask which the firm relies on.",
				h.name(r), h.traceOf(first).entered.Long()))
		}
	}
	return results
}
