package record

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// Validate returns what is wrong with the values that the action gave a record at
// a moment. before is nil for a new record. It is the test that [Action.Apply] makes
// of a request, for a reader who has only the result.
func (a *Action) Validate(before, after Record, now time.Time) (problems []refusal.Problem) {
	for _, f := range a.settable {
		switch v := f.Of(after); {
		case before != nil && v.Equal(f.Of(before)):
		case a.kind == People && f.Name == "name": // It went to the person's profile.
		case v.IsBlank() && (f.Required || slices.Contains(a.Needs, f.Name)):
			problems = append(problems, f.problem("is required"))
		default:
			problems = append(problems, v.problems(now)...)
		}
	}
	return problems
}

// problems checks the value against its field's tags.
func (v Value) problems(now time.Time) []refusal.Problem {
	var fault string
	switch v.Type {
	case Number, Money, Percent:
		fault = v.numberFault()
	case Lines, References, Rows:
		if v.v.Len() > v.maxItems {
			fault = fmt.Sprintf("has more than %d items", v.maxItems)
		} else if v.Type != References {
			return v.itemProblems(now)
		}
	case Text, LongText:
		fault = v.textFault(v.v.String())
	case Choice:
		if choice := v.v.String(); choice != "" && !slices.Contains(v.Choices, choice) {
			fault = fmt.Sprintf("must be one of %s, not %.60q", v.choiceList(), choice)
		}
	case Date:
		fault = v.dateFault(day.Date(v.v.String()), now)
	case Instant:
		fault = v.dateFault(v.Time().Date(), now)
	}
	if fault == "" {
		return nil
	}
	return []refusal.Problem{v.problem("%s", fault)}
}

func (v Value) numberFault() string {
	n, known := v.Int()
	switch {
	case known && n < v.minimum && v.minimum == 0:
		return "cannot be negative"
	case known && (n < v.minimum || n > v.maximum):
		return fmt.Sprintf("must be from %d to %d", v.minimum, v.maximum)
	}
	return ""
}

func (f *Field) textFault(text string) string {
	control := strings.IndexFunc(text, func(r rune) bool {
		return unicode.IsControl(r) && r != '\t' && (f.Type != LongText || r != '\n' && r != '\r')
	})
	switch {
	case control >= 0:
		r, _ := utf8.DecodeRuneInString(text[control:])
		return fmt.Sprintf("holds a line break or control character (%U)", r)
	case utf8.RuneCountInString(text) > f.MaxLength:
		return fmt.Sprintf("is longer than %d characters", f.MaxLength)
	case text != "" && f.pattern != nil && !f.pattern.MatchString(text):
		return fmt.Sprintf("must be %s, not %.60q", f.shape, text)
	}
	return ""
}

// dateFault allows a past date to be tomorrow, for a user east of London.
func (f *Field) dateFault(d day.Date, now time.Time) string {
	switch {
	case d == "":
	case d.Check() != nil:
		return "cannot be read: " + d.Check().Error()
	case f.past && d > day.Of(now).AddDays(1):
		return "cannot be in the future"
	}
	return ""
}

func (v Value) itemProblems(now time.Time) (problems []refusal.Problem) {
	if v.Type == Lines {
		for _, line := range v.v.Interface().([]string) {
			if fault := v.textFault(line); fault != "" {
				problems = append(problems, v.problem("has a line that %s", fault))
			} else if len(v.Choices) > 0 && !slices.Contains(v.Choices, line) {
				problems = append(problems, v.problem("must each be one of %s, not %.60q", v.choiceList(), line))
			}
		}
		return problems
	}
	for i := range v.v.Len() {
		for _, column := range v.Columns {
			c := column.of(v.v.Index(i))
			found := c.problems(now)
			if c.Required && c.IsBlank() {
				found = append(found, c.problem("is required"))
			}
			for _, p := range found {
				problems = append(problems, refusal.Problem{Field: v.Name,
					Message: fmt.Sprintf("%s, row %d: %s", v.Label, i+1, p.Message)})
			}
		}
	}
	return problems
}

// CheckFileName refuses a name that is not one short line, or that is a path.
func CheckFileName(name string) error {
	field := Field{Name: "name", Label: "The file's name", MaxLength: 200}
	switch fault := field.textFault(name); {
	case strings.Trim(name, ". ") == "" || !utf8.ValidString(name) || strings.ContainsAny(name, `/\`):
		return refusal.Problems(field.problem("must be given, with no folder in it"))
	case fault != "":
		return refusal.Problems(field.problem("%s", fault))
	}
	return nil
}

// CheckFile refuses a file that has a bad name, or nothing in it.
func CheckFile(file evidence.Attachment) error {
	if err := CheckFileName(file.Name); err != nil || file.Size > 0 {
		return err
	}
	return refusal.Field("file", "%s is empty. Check that it was saved, and choose it again.", file.Name)
}
