package portal

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// typedInputs returns what the action's form asks for. An AR user has only the one
// AR, and rows have no form as text.
func typedInputs(a *record.Action, r record.Record, facts *record.Facts) []record.Value {
	return slices.DeleteFunc(a.Inputs(r, facts), func(in record.Value) bool {
		return in.ReadOnly || in.Name == "arId" || in.Type == record.Rows
	})
}

// control returns the field that edits a value.
func (v *visit) control(a *record.Action, in record.Value) (f *field, err error) {
	needed := slices.Contains(a.Needs, in.Name)
	f = &field{
		Name: in.Name, Label: in.Label, Hint: cmp.Or(guidance[a.Kind().Name+"."+in.Name], in.Hint),
		Type: "text", Required: in.Required || needed, Value: in.Input(),
	}
	switch in.Type {
	case record.LongText, record.Lines, record.References:
		f.Type = "textarea"
	case record.Number:
		f.InputMode, f.Short = "numeric", true
	case record.Money, record.Percent:
		f.InputMode, f.Short = "decimal", true
	case record.Date:
		f.Type = "date"
	case record.Instant:
		f.Type, f.Value = "datetime-local", in.Time().Time().In(day.London).Format(pickerLayout)
		f.Hint = strings.TrimSpace(f.Hint + " In UK time.")
	case record.Flag:
		f.Type, f.Options = "select", []option{{"Yes", "Yes"}, {"No", "No"}}
	case record.Choice:
		f.Type = "select"
		for _, choice := range in.Choices {
			f.Options = append(f.Options, option{choice, record.Label(choice)})
		}
	case record.Reference:
		f.Type = "select"
		f.Options, err = v.choices(record.Lookup(in.Ref))
	}
	// A field that the action requires starts empty, so that the text of an
	// earlier challenge is not sent again by mistake.
	if needed || in.IsBlank() && (a.Makes || in.Type == record.Instant) {
		f.Value = ""
	}
	return f, err
}

// pickerLayout is how a browser's picker sends a time.
const pickerLayout = "2006-01-02T15:04"

// fitsPicker reports whether a picker can show the text. It cannot add GMT or BST to an hour that comes twice.
func fitsPicker(text string) bool {
	_, err1 := time.Parse(pickerLayout, text)
	_, err2 := cell.Time(text, day.London)
	return err1 == nil && err2 == nil
}

// asWritten returns a picker's time as a person would write it, and any other text as it is.
func asWritten(text string) string {
	if picked, err := time.Parse(pickerLayout, text); err == nil {
		return picked.Format("02/01/2006 15:04")
	}
	return text
}

func (v *visit) choices(kind *record.Kind) (options []option, err error) {
	if kind == nil || !v.listable(kind) {
		return nil, nil
	}
	records, err := v.all(kind)
	for _, r := range records {
		options = append(options, option{r.Base().ID.String(), r.Title()})
	}
	return options, err
}
