package board

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A Decision is something that waits on the firm's senior people.
type Decision struct {
	What, AR, Record string
	Seq              int64
}

// decisions returns the most pressing sort first.
func decisions(v *view.View) []Decision {
	return slices.Concat(
		waiting(v, func(b *record.Breach) string {
			if _, by := v.Due(b); by != "" {
				return fmt.Sprintf("Notify the FCA of this %s breach, or decide not to, by %s", b.Severity, by.Long())
			}
			return ""
		}),
		waiting(v, func(ar *record.AR) string {
			if band := v.Band(ar); ar.Status == record.Active && slices.Index(record.Bands, band) >= slices.Index(record.Bands, "high") {
				return fmt.Sprintf("Its risk is %s, and it is still active: continue, restrict or terminate", band)
			}
			return ""
		}),
		waiting(v, func(a *record.ActionItem) string {
			if a.InDoubt && (a.Status == record.Open || a.Status == record.Answered) {
				return "The AR's fitness is in doubt: have it put right, or terminate"
			}
			return ""
		}),
		waiting(v, func(r *record.AnnualReview) string {
			if r.Status == record.InReview {
				return "Sign off or reject the annual review"
			}
			return ""
		}),
		waiting(v, func(a *record.Approval) string {
			if a.ApprovedOn == "" && a.WithdrawnOn == "" && !a.Imported {
				return "Approve or refuse: " + record.Label(a.Type)
			}
			return ""
		}),
	)
}

// waiting returns a decision for each record of which need says something.
func waiting[R record.Record](v *view.View, need func(R) string) (found []Decision) {
	for _, r := range view.All[R](v, uuid.Nil) {
		if what := need(r); what != "" {
			d := Decision{what, cmp.Or(v.Name(record.ARs.Name, record.About(r)), "The firm"), v.Title(r), v.Seq(r)}
			if d.Record == d.AR {
				d.Record = ""
			}
			found = append(found, d)
		}
	}
	return found
}
