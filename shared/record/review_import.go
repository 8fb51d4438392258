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

// importReview takes only a finished review, since one with no rubric could never be scored.
func importReview(r *Review, _ *Change) error {
	var problems []refusal.Problem
	missing := func(field, message string) {
		problems = append(problems, refusal.Problem{Field: field, Message: message})
	}
	judged := r.Outcome != "" || r.Score != nil
	if judged || !r.CompletedAt.IsZero() {
		orElse(&r.Status, Complete)
	}
	orElse(&r.Status, Scheduled)
	if r.CompletedAt.IsZero() {
		missing("completedAt", "Completed is required, since only a finished review can be imported.")
	} else if r.Status != Complete {
		missing("status", fmt.Sprintf("Only a finished review can be imported, and this one is %s.", lower(r.Status)))
	}
	if !judged {
		missing("outcome", "An outcome or a score is required.")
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
