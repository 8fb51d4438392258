package papers

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// Step is a stage of the engagement.
type Step string

// The steps.
const (
	ScopeStep       Step = "scope"
	RequestStep     Step = "requests"
	DispositionStep Step = "dispositions"
	TestStep        Step = "samples"
	FindingStep     Step = "findings"
	ConclusionStep  Step = "conclusions"
	SignOffStep     Step = "sign-off"
	ConflictStep    Step = "conflicts"
)

// A Task is one thing that is left to do.
type Task struct {
	Step Step `json:"step"`
	// ID is the paper's or the matter's, if the task is about one.
	ID   uuid.UUID `json:"id,omitzero"`
	What string    `json:"what"`
	Why  string    `json:"why"`
}

// ToDo lists all that is unanswered, undisposed, unconcluded, unsigned or in conflict.
// The matters are those that [Contents.Matters] returns.
func (c *Contents) ToDo(matters []Matter) (tasks []Task) {
	add := func(when bool, step Step, id uuid.UUID, why string) {
		if item, _ := c.Item(id); when {
			tasks = append(tasks, Task{step, id, fmt.Sprintf("%s: %s", record.Label(item.Kind()), item.Title()), why})
		}
	}
	if c.Engagement.From == "" || c.Engagement.To == "" {
		tasks = append(tasks, Task{Step: ScopeStep, What: "The review period", Why: "Not set"})
	}
	if len(c.Questions) == 0 {
		tasks = append(tasks, Task{Step: ScopeStep, What: "The questions to answer", Why: "None yet"})
	}
	for _, r := range c.Requests {
		add(r.Received == "", RequestStep, r.ID, "Not received")
	}
	for _, m := range matters {
		if m.Open() {
			tasks = append(tasks, Task{DispositionStep, m.ID, m.Message, m.Status()})
		}
	}
	tasks = append(tasks, c.untested()...)
	for _, f := range c.Findings {
		add(f.Response == "" && f.Closed == "", FindingStep, f.ID, "No response from the firm")
	}
	for _, q := range c.Questions {
		add(!q.Concluded(), ConclusionStep, q.ID, "No conclusion")
		add(q.Concluded() && len(c.Work(q)) < len(q.Work), ConclusionStep, q.ID, "Some of its work has been deleted")
	}
	for _, id := range c.ToSign() {
		signed := c.SignOffs(id)
		add(!signed.Complete(), SignOffStep, id, signed.String())
	}
	for _, conflict := range c.Conflicts {
		add(true, ConflictStep, conflict[0].ID, "Versions in conflict")
	}
	return tasks
}

// ToSign returns the ids of the papers that need sign-offs, whether or not they have
// them: the samples, the findings and the conclusions.
func (c *Contents) ToSign() (ids []uuid.UUID) {
	for _, s := range c.Samples {
		ids = append(ids, s.ID)
	}
	for _, f := range c.Findings {
		ids = append(ids, f.ID)
	}
	for _, q := range c.Questions {
		if q.Concluded() {
			ids = append(ids, q.ID)
		}
	}
	return ids
}

// WaitingFor returns the ids of the papers that lack a sign-off which someone could give in a role.
func (c *Contents) WaitingFor(role Role, author string) []uuid.UUID {
	return slices.DeleteFunc(c.ToSign(), func(id uuid.UUID) bool {
		signed := c.SignOffs(id)
		return signed.Complete() || role == Preparer && !signed.Preparer.IsZero() || c.MaySign(id, role, author) != nil
	})
}
