package record

import (
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// FollowUpDays is how soon something should follow a failed file review. No rule sets it.
const FollowUpDays = 30

// FollowUpTask is what is owed for a failed file review that nothing has followed.
const FollowUpTask = "Follow up the failed file (firm policy)"

// FollowsFrom returns the record that r was raised because of, or the zero UUID. It reads only the outline.
func FollowsFrom(r Record) uuid.UUID {
	switch r := r.(type) {
	case *Notice:
		return r.BreachID
	case *ActionItem:
		if r.Status != Cancelled {
			return r.SubjectID
		}
	case *Breach:
		return r.ReviewID
	case *Review:
		if r.Status != Cancelled {
			return r.Follows
		}
	}
	return uuid.Nil
}

// A Sequel is the start of a record that may follow from another, and Label the button that makes it.
type Sequel struct {
	Label string
	Draft Record
}

// sequels adapts a function of one record type to [Kind.Sequels].
func sequels[R Record](list func(R, day.Date) []Sequel) func(Record, day.Date) []Sequel {
	return func(r Record, today day.Date) []Sequel { return list(r.(R), today) }
}

// mayNeedAction is the [Kind.Sequels] of any record that can show something to put right.
func mayNeedAction(r Record, today day.Date) []Sequel {
	return []Sequel{{"Require an action", ActionAfter(r, today)}}
}

func (r *Review) sequels(today day.Date) []Sequel {
	if r.Status != Complete || !r.Failed() {
		return nil
	}
	return append(mayNeedAction(r, today), Sequel{"Raise a breach", r.AsBreach()}, Sequel{"Second review", r.SecondReview()})
}

func (b *Breach) sequels(today day.Date) []Sequel {
	notice := &Notice{Type: BreachNotice, BreachID: b.ID, Regulator: FCA}
	return append(mayNeedAction(b, today), Sequel{"New notice", notice})
}

func (a *AR) sequels(today day.Date) []Sequel {
	if notLeaving(a, time.Time{}) != "" {
		return nil
	}
	step := &ActionItem{Meta: Meta{ARID: a.ID}, Type: ExitStep, OwedBy: TheFirm, DueOn: max(a.TerminatedOn, today)}
	return []Sequel{{"Add a step of the exit", step}}
}

func (a *Agreement) sequels(day.Date) []Sequel { return []Sequel{{"New version", a.NextVersion()}} }

// A failure stays on the list for a year. One that was imported was followed up elsewhere.
func (r *Review) tasks(books Books, today day.Date) []Task {
	completed := r.CompletedAt.Date()
	if r.Status != Complete || !r.Failed() || r.Imported || completed < today.AddMonths(-12) {
		return nil
	}
	for _, kind := range names("action breach review") {
		for other := range books.Outlines(Lookup(kind), r.ARID) {
			if FollowsFrom(other) == r.ID {
				return nil
			}
		}
	}
	return []Task{{Deadline{FollowUpTask, completed.AddDays(FollowUpDays)}, ActionAfter(r, today)}}
}

// ActionAfter returns the start of an action that follows from a record.
func ActionAfter(cause Record, today day.Date) *ActionItem {
	a := &ActionItem{
		Meta: Meta{ARID: About(cause)}, Subject: SubjectOf(cause), Confidence: Confidence{Confidential: IsConfidential(cause)},
		Type: FollowUp, DueOn: today.AddDays(FollowUpDays),
	}
	if review, ok := cause.(*Review); ok {
		a.Heading, a.Detail = "Put right the failings in case "+review.CaseRef, review.failings(10_000)
	}
	return a
}

// AsBreach returns the start of a breach that the review found.
func (r *Review) AsBreach() *Breach {
	return &Breach{
		Meta: Meta{ARID: r.ARID}, ReviewID: r.ID, Heading: "Case " + r.CaseRef + " failed its file review",
		Description: r.failings(20_000), Category: "advice-suitability", AwareAt: r.CompletedAt,
	}
}

// SecondReview returns the start of another review of the same file.
func (r *Review) SecondReview() *Review {
	return &Review{
		Meta: Meta{ARID: r.ARID}, Follows: r.ID, CaseRef: r.CaseRef, RubricID: r.RubricID,
		Adviser: r.Adviser, AdvisedOn: r.AdvisedOn,
	}
}

// failings lists the failed items, as many as fit in a number of bytes.
func (r *Review) failings(room int) (text string) {
	const more = "See the review for the rest."
	for _, f := range r.Findings {
		if f.Outcome != Fail {
			continue
		}
		line := strings.Join(strings.Fields(f.Item+" "+f.Question+" "+f.Evidence+" "+f.Remediation), " ") + "\n"
		if len(text)+len(line)+len(more) > room {
			return text + more
		}
		text += line
	}
	return strings.TrimSpace(text)
}

func checkFollows(r *Review, c *Change) error {
	if r.Follows == uuid.Nil {
		return nil
	}
	first, err := Get[*Review](c.Records, r.Follows)
	if err == nil && first.ARID != r.ARID {
		return refusal.Field("follows", "The review that this follows is of another AR.")
	}
	return err
}

func wasCompleted(r *Review, _ time.Time) string {
	if len(r.Earlier) > 0 {
		return "This review was completed once, so it must be completed again."
	}
	return ""
}
