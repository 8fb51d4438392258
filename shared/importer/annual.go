package importer

import (
	"slices"

	"example.com/counterfoil/shared/record"
)

var (
	reviewCompleted = record.Reviews.Field("completedAt")
	annualYear      = record.AnnualReviews.Field("cycleYear")
	annualSignedOff = record.AnnualReviews.Field("signedOffAt")
)

// setCycle dates an annual review by its sign-off, if the row gives it no year.
func (r *reader) setCycle(d *draft) {
	a, ok := d.Record.(*record.AnnualReview)
	switch {
	case !ok || a.CycleYear != 0 || slices.Contains(d.faulty, annualYear.Name):
	case !a.SignedOffAt.IsZero():
		a.CycleYear = a.SignedOffAt.Date().Year()
		r.assume("Annual reviews with no year, taken as for the year of their sign-off", d.Line, "")
	case r.lenient && !slices.Contains(d.faulty, annualSignedOff.Name):
		d.unsupplied = append(d.unsupplied, annualSignedOff)
	default:
		d.fault(annualSignedOff.Name, "Signed off is required, or else the year of a review that is still a draft")
		d.faulty = append(d.faulty, annualYear.Name)
	}
}
