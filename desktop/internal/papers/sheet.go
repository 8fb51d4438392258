package papers

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"unicode"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

const (
	sheetKind kind = "test-sheet"
	testKind  kind = "test"
)

// The limits of a test sheet.
const (
	MaxAttributes = 100
	MaxQuestion   = 500  // characters in an attribute
	MaxEvidence   = 2000 // characters in the evidence for one answer
)

// A Sheet says how a sample is tested and evaluated. A sample has at most one.
type Sheet struct {
	Sample uuid.UUID `json:"sample"`
	// Attributes are the questions asked of each item. "No" to any is a deviation.
	Attributes []string `json:"attributes,omitempty"`
	// Reperform means that each file review is done again on its own rubric, in place of attributes.
	Reperform bool `json:"reperform,omitzero"`
	sample.Criteria
	// Finite has the limit allow for the population's size.
	Finite bool `json:"finite,omitzero"`
}

// Its id is the same on every computer, so that two sheets for one sample meet as a conflict.
func (s Sheet) key() (kind, uuid.UUID) { return sheetKind, uuid.NewSHA1(s.Sample, []byte(sheetKind)) }

func (s Sheet) partOf() uuid.UUID { return s.Sample }

func (s Sheet) title() string { return s.Method() }

// Method says in a line how the items are tested.
func (s Sheet) Method() string {
	if s.Reperform {
		return "Each file review is done again on its rubric"
	}
	return "Each item is tested against " + evidence.Count(len(s.Attributes), "attribute", "attributes")
}

func (s Sheet) check() error {
	switch {
	case s.Reperform && len(s.Attributes) > 0:
		return errors.New("a file review is done again on its own rubric, so its sheet takes no attributes")
	case !s.Reperform && (len(s.Attributes) == 0 || len(s.Attributes) > MaxAttributes):
		return fmt.Errorf("a test sheet has from 1 to %d attributes, not %d", MaxAttributes, len(s.Attributes))
	}
	for i, text := range s.Attributes {
		what := fmt.Sprint("attribute ", i+1)
		if err := cmp.Or(checkGiven(what, text), checkText(what, text, MaxQuestion)); err != nil {
			return err
		}
		if slices.Index(s.Attributes, text) < i {
			return fmt.Errorf("%s repeats an earlier one", what)
		}
	}
	return s.Check()
}

// SaveSheet gives a sample its sheet, or changes that. No change may drop an answer already given.
func (p *Papers) SaveSheet(s Sheet) error {
	w, err := p.Worksheet(s.Sample)
	if err != nil {
		return err
	}
	if s.Reperform && w.Saved.Kind() != record.Reviews {
		return fmt.Errorf("only file reviews can be done again, and this is a sample of %s", w.Saved.Kind().Nouns())
	}
	s.Attributes = slices.Clone(s.Attributes)
	for i, text := range s.Attributes {
		s.Attributes[i] = oneLine(text)
	}
	for _, row := range w.Rows {
		for _, answer := range row.Answers {
			kept := s.Reperform == w.Sheet.Reperform && (s.Reperform || slices.Contains(s.Attributes, answer.Question))
			if answer.Outcome != "" && !kept {
				return fmt.Errorf("item %d has an answer to %.60q, so that question must stay as it is",
					row.Number, answer.Question)
			}
		}
	}
	return p.put(s)
}

// Outcomes are the answers that the sheet's questions take.
func (s Sheet) Outcomes() []record.Outcome {
	if s.Reperform {
		return []record.Outcome{record.Pass, record.Advisory, record.Fail, record.NotApplicable}
	}
	return []record.Outcome{record.Pass, record.Fail, record.NotApplicable}
}

// Word says an outcome as this sheet's reader expects it.
func (s Sheet) Word(outcome record.Outcome) string {
	switch {
	case outcome == record.NotApplicable:
		return "N/A"
	case outcome == record.Pass && !s.Reperform:
		return "Yes"
	case outcome == record.Fail && !s.Reperform:
		return "No"
	}
	return record.Label(outcome)
}

// OutcomeOf returns the outcome that a letter stands for: the first of its word, or X for "not applicable".
// On a rubric N means that too, as it does when the firm scores a file.
func (s Sheet) OutcomeOf(letter rune) (record.Outcome, bool) {
	letter = unicode.ToUpper(letter)
	if letter == 'X' {
		return record.NotApplicable, true
	}
	for _, outcome := range s.Outcomes() {
		if rune(s.Word(outcome)[0]) == letter {
			return outcome, true
		}
	}
	return "", false
}
