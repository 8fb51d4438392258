package checks

import (
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// InPeriod returns the results that belong to the view's review period. It leaves out those on an
// event dated outside it, unless the result is about the record's history: a firm must not be able
// to hide a lead by moving a date out of the period.
func InPeriod(v *view.View, results Results) Results {
	if !v.ReviewPeriod.IsSet() {
		return results
	}
	return results.Where(func(r Result) bool {
		check, _ := Named(r.Check)
		ofHistory := r.Outcome == Exception && (check.Basis == control || len(r.Seqs) > 1 && r.Lead)
		return ofHistory || !v.IsOutsidePeriod(record.Lookup(r.SubjectType), r.SubjectID)
	})
}
