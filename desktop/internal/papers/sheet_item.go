package papers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A Response is the reviewer's answer to one question about one item.
type Response struct {
	Ref      string         `json:"ref"`
	Question string         `json:"question"`
	Critical bool           `json:"critical,omitzero"`
	Outcome  record.Outcome `json:"outcome,omitzero"`
	Evidence string         `json:"evidence,omitzero"`
	// Firm is the firm's own answer. It is empty until the test has been compared.
	Firm record.Outcome `json:"firm,omitzero"`
}

// Deviates reports whether the reviewer failed something that the firm did not.
func (r Response) Deviates() bool { return r.Outcome == record.Fail && r.Firm != record.Fail }

// Applies reports whether the question bears on the item.
func (r Response) Applies() bool { return r.Outcome != record.NotApplicable }

// Result is how one item of a sample fared.
type Result string

// The results.
const (
	Untested Result = "to-do"
	// Inapplicable is an item to which no question applies. It is no pass, and waits to be replaced.
	Inapplicable Result = "does-not-apply"
	Conforms     Result = "no-deviation"
	Deviation    Result = "deviation"
	// Untestable counts as a deviation.
	Untestable Result = "cannot-test"
	Replaced   Result = "replaced"
)

// Deviates reports whether the result counts as a deviation.
func (r Result) Deviates() bool { return r == Deviation || r == Untestable }

// Open reports whether the item still needs work.
func (r Result) Open() bool { return r == Untested || r == Inapplicable }

// A Test is the reviewer's work on one item of a sample.
type Test struct {
	Sample uuid.UUID `json:"sample"`
	Record uuid.UUID `json:"record"`
	// Pin is the version that was tested.
	Pin     Pin        `json:"pin,omitzero"`
	Answers []Response `json:"answers,omitempty"`
	// Compared means that the firm's answers have been shown, so the reviewer's are final.
	Compared   bool `json:"compared,omitzero"`
	FirmFailed bool `json:"firmFailed,omitzero"`
	// Instead is Untestable or Replaced, for an item that could not be tested.
	Instead Result `json:"instead,omitzero"`
	// Note is the cause of a deviation, or why the item could not be tested.
	Note string `json:"note,omitzero"`
}

func (t Test) key() (kind, uuid.UUID) { return testKind, uuid.NewSHA1(t.Sample, t.Record[:]) }

func (t Test) partOf() uuid.UUID { return t.Sample }

func (t Test) title() string { return cmp.Or(t.Pin.Title, t.Record.String()) }

func (t Test) check() error {
	err := checkText("the note", t.Note, MaxText)
	if t.Instead != "" {
		err = cmp.Or(err, checkChoice("what becomes of an untested item", t.Instead, []Result{Untestable, Replaced}),
			checkGiven("the reason why the item cannot be tested", t.Note))
	}
	if len(t.Answers) > MaxAttributes {
		return fmt.Errorf("an item has at most %d answers, not %d", MaxAttributes, len(t.Answers))
	}
	for _, answer := range t.Answers {
		err = cmp.Or(err, checkText("the evidence", answer.Evidence, MaxEvidence))
		if answer.Outcome != "" {
			err = cmp.Or(err, checkChoice("an answer", answer.Outcome, Sheet{Reperform: true}.Outcomes()))
		}
	}
	return err
}

// SaveTest keeps the work on one item.
func (p *Papers) SaveTest(t Test) error { return p.put(t) }

// Answered reports whether there are questions, and each has its answer.
func (t Test) Answered() bool {
	return len(t.Answers) > 0 && !slices.ContainsFunc(t.Answers, func(r Response) bool { return r.Outcome == "" })
}

func (t Test) result(s Sheet) Result {
	switch {
	case t.Instead != "":
		return t.Instead
	case !t.Answered() || s.Reperform && !t.Compared:
		return Untested
	case !slices.ContainsFunc(t.Answers, Response.Applies):
		return Inapplicable
	case slices.ContainsFunc(t.Answers, Response.Deviates), t.Compared && t.failsFile() && !t.FirmFailed:
		return Deviation
	}
	return Conforms
}

// failsFile scores the reviewer's answers as the firm's were scored.
func (t Test) failsFile() bool {
	var findings []record.Finding
	for _, r := range t.Answers {
		findings = append(findings, record.Finding{Critical: r.Critical, Outcome: r.Outcome})
	}
	again := record.Review{Score: record.ScoreOf(findings), CriticalFail: record.FailsCritically(findings)}
	return again.Failed()
}

// Differences says where the item fell short or, if it was done again, where the reviewer and the firm differ.
func (t Test) Differences(s Sheet) string {
	var parts []string
	if t.Compared && t.failsFile() != t.FirmFailed {
		verdict := map[bool]string{true: "Fail", false: "Pass"}
		parts = append(parts, fmt.Sprintf("The file: %s (the firm: %s)", verdict[!t.FirmFailed], verdict[t.FirmFailed]))
	}
	for _, r := range t.Answers {
		switch {
		case t.Compared && r.Outcome != r.Firm:
			parts = append(parts, fmt.Sprintf("%s: %s (the firm: %s)", r.Ref, s.Word(r.Outcome), s.Word(r.Firm)))
		case !s.Reperform && r.Deviates():
			parts = append(parts, "No to "+r.Ref)
		}
	}
	return strings.Join(parts, "; ")
}
