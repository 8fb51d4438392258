package papers

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
)

// Answer is the short form of a conclusion.
type Answer string

// The answers.
const (
	Yes            Answer = "yes"
	Partly         Answer = "partly"
	No             Answer = "no"
	CannotConclude Answer = "cannot-conclude"
)

// Answers lists them, best first.
var Answers = []Answer{Yes, Partly, No, CannotConclude}

// A Question is one that the review must answer, with its conclusion once there is one.
type Question struct {
	ID   uuid.UUID `json:"id"`
	Text string    `json:"text"`
	// Checks are the names of the checks that bear on it.
	Checks []string `json:"checks,omitempty"`
	// Work are the ids of the findings, samples and other papers that the conclusion rests on.
	Work []uuid.UUID `json:"work,omitempty"`

	Answer     Answer `json:"answer,omitzero"`
	Conclusion string `json:"conclusion,omitzero"`
	// Limits are what the evidence could not show.
	Limits string `json:"limits,omitzero"`
}

// Concluded reports whether the question has been answered.
func (q Question) Concluded() bool { return q.Answer != "" }

func (q Question) key() (kind, uuid.UUID) { return questionKind, q.ID }

func (q Question) check() error {
	links := len(q.Checks) + len(q.Work)
	if links > MaxPins {
		return fmt.Errorf("a question links to at most %d pieces of work, not %d", MaxPins, links)
	}
	if q.Concluded() || q.Conclusion != "" {
		err := cmp.Or(checkChoice("the answer", q.Answer, Answers), checkGiven("the conclusion", q.Conclusion))
		if err != nil {
			return err
		}
		if links == 0 && q.Answer != CannotConclude {
			return errors.New("a conclusion must link to its work: a check, a sample, a finding or a note")
		}
	}
	return cmp.Or(checkGiven("the question", q.Text), checkText("the question", q.Text, MaxScope),
		checkText("the conclusion", q.Conclusion, MaxText), checkText("the limits", q.Limits, MaxText))
}

// SaveQuestion adds a question that has no id, or replaces the one with its id.
func (p *Papers) SaveQuestion(q Question) (Question, error) {
	if _, err := find[Question](p, q.ID); err != nil {
		return q, err
	}
	for _, name := range q.Checks {
		if _, ok := checks.Named(name); !ok {
			return q, fmt.Errorf("there is no check called %.40q", name)
		}
	}
	q.ID = cmp.Or(q.ID, newID())
	return q, p.put(q)
}

// Work returns the papers that a question links to, less any that have been deleted.
func (c *Contents) Work(q Question) (work []Item) {
	for _, id := range q.Work {
		if item, exists := c.Item(id); exists {
			work = append(work, item)
		}
	}
	return work
}

// Links returns the ids of a question's work that still exists, and of the findings that
// take in a result of one of its checks.
func (c *Contents) Links(q Question) (ids []uuid.UUID) {
	wanted := slices.Clone(q.Work)
	for _, d := range c.Dispositions {
		if slices.Contains(q.Checks, d.Check) {
			wanted = append(wanted, d.Finding)
		}
	}
	for _, id := range wanted {
		if _, exists := c.Item(id); exists && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}
