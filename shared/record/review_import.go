package record

import (
	"fmt"
	"time"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/refusal"
)

// importableSince is [importable] for a kind whose import a later edition added. omits
// names the fields that a caller may otherwise set, but that history does not bring.
func importableSince(edition Edition, also, omits string, hook func(Record, *Change) error) Action {
	action := importable(also, hook)
	action.Since, action.omits = edition, names(omits)
	return action
}

func (r *Review) identity() string {
	return r.ARID.String() + "|" + cell.Fold(r.CaseRef) + "|" + string(r.CompletedAt.Date())
}

// importReview takes a review as finished, unless it is given another status.
func importReview(r *Review, _ *Change) error {
	if r.Status != "" && r.Status != Complete {
		return nil
	}
	judged := r.Outcome != "" || r.Score != nil
	if judged || !r.CompletedAt.IsZero() {
		r.Status = Complete
	}
	orElse(&r.Status, Scheduled) // Only an intake keeps a review that says nothing of itself.
	var problems []refusal.Problem
	if r.CompletedAt.IsZero() {
		const message = "Completed is required, unless the status says that the review is unfinished."
		problems = append(problems, refusal.Problem{Field: "completedAt", Message: message})
	}
	if !judged {
		problems = append(problems, refusal.Problem{Field: "outcome", Message: "An outcome or a score is required."})
	}
	return refusal.Problems(problems...)
}

func notChallengeable(r *Review, now time.Time) string {
	if r.Imported {
		return "This review was imported, and has no findings here to challenge."
	}
	return challengeClosed(r, now)
}

func (a *AnnualReview) identity() string {
	return fmt.Sprint(a.ARID, "|", a.CycleYear, "|", a.SignedOffAt.Date())
}

// importAnnualReview takes a review with no date of sign-off as a draft.
func importAnnualReview(a *AnnualReview, c *Change) error {
	if a.SignedOffAt.IsZero() {
		orElse(&a.Status, Draft)
	}
	orElse(&a.Status, SignedOff)
	switch signed := a.Status == SignedOff; {
	case a.CycleYear > c.today().Year():
		return refusal.Field("cycleYear", "%d has not begun.", a.CycleYear)
	case !signed && !a.SignedOffAt.IsZero():
		return refusal.Field("status", "A review that is %s has no date of sign-off.", lower(a.Status))
	case signed && a.SignedOffAt.IsZero():
		return refusal.Field("signedOffAt", "Signed off is required for a review that was.")
	case signed && a.DirectorName == "":
		return refusal.Field("directorName", "Director is required: say who signed the review off.")
	}
	return nil
}
