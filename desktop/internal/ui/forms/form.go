package forms

import (
	"errors"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A form edits values in place. It is made from their fields, whatever their kind.
type form struct {
	screen.Env
	object  *widget.Container
	editors []editor
	// needed names the optional fields that must be given this time.
	needed []string
}

// An editor is the input for one value. commit sets the value from it.
type editor struct {
	value   record.Value
	input   widget.Object
	commit  func() error
	problem *widget.Label
}

func newForm(env screen.Env, values []record.Value, needed []string) *form {
	f := &form{Env: env, object: widget.Column(), needed: needed}
	for _, value := range values {
		e := f.newEditor(value)
		e.value, e.problem = value, widget.Hint("")
		e.problem.Importance, e.problem.Hidden = widget.ImportanceOf(view.Bad), true
		f.editors = append(f.editors, e)
	}
	f.layOut()
	return f
}

// layOut shows the inputs that a record of the chosen type has, with short ones two to a row.
func (f *form) layOut() {
	var rows []widget.Object
	var halfRow *widget.Container
	for _, e := range f.editors {
		if !e.value.Applies() {
			continue
		}
		star := widget.If(e.value.IsNeeded() || slices.Contains(f.needed, e.value.Name), " *", "")
		field := widget.Field(e.value.Label+star, e.input, e.value.Hint)
		if e.value.Type == record.Flag {
			field = widget.Column(widget.Inset(4, 0, e.input))
			if e.value.Hint != "" {
				field.Add(widget.Hint(flagHint(e.value)))
			}
		}
		field.Add(e.problem)
		switch {
		case takesARow(e.value) || len(f.editors) < 3:
			rows, halfRow = append(rows, field), nil
		case halfRow == nil:
			halfRow = widget.Across(widget.Even(2), field)
			rows = append(rows, halfRow)
		default:
			halfRow.Add(field)
			halfRow = nil
		}
	}
	widget.Fill(f.object, rows...)
}

// flagHint keeps the hint under an unticked Confidential from reading as a promise.
func flagHint(value record.Value) string {
	if value.Name == "confidential" {
		return "If ticked, no AR can ever see it, and it moves no risk score."
	}
	return value.Hint
}

// retype shows the inputs of another type of record.
func (f *form) retype(value record.Value, to string) {
	_ = value.Set(to) // It is one of the field's own choices.
	f.layOut()
	if d := f.TopDialog(); d != nil {
		d.SubmitOnEnter()
		d.Fit()
	}
}

func takesARow(value record.Value) bool {
	long := []record.Type{record.LongText, record.Lines, record.Rows, record.References}
	return value.Name != "grants" && slices.Contains(long, value.Type)
}

func (f *form) newEditor(value record.Value) editor {
	entry := widget.NewEntry(value.Input(), "")
	switch {
	case value.Name == "grants":
		return f.grantsEditor(value)
	case value.Type == record.Rows:
		return f.rowsEditor(value)
	case value.Type == record.Reference:
		return f.referenceEditor(value)
	case value.Type == record.References:
		return f.referencesEditor(value)
	case value.Type == record.Flag:
		check := widget.NewCheck(value.Label, !value.IsBlank(), nil)
		return textEditor(value, check, func() string { return widget.If(check.Checked, "yes", "no") })
	case value.Type == record.Choice:
		none := widget.If(value.Required, nil, []widget.Option{{Label: "–"}})
		choice := widget.NewChoice(append(none, widget.Options(value.Choices...)...), value.Input(), nil)
		if value.Name == "type" {
			choice.OnChanged = func(string) { f.retype(value, choice.Value()) }
			return editor{input: choice, commit: func() error { return nil }}
		}
		return textEditor(value, choice, choice.Value)
	case value.Type == record.Lines && len(value.Choices) > 0:
		return choicesEditor(value)
	case value.Type == record.LongText || value.Type == record.Lines:
		entry = widget.NewTextArea(value.Input(), rowsFor(value))
	case value.Type == record.Date:
		entry = widget.NewDateEntry("")
		entry.Text = value.Show(nil)
	case value.Type == record.Instant:
		entry.PlaceHolder = "Day, month, year and time"
		entry.OfferCalendar()
	case value.Type == record.Number && value.IsBlank():
		entry.Text = ""
	}
	return textEditor(value, entry, func() string { return entry.Text })
}

// rowsFor gives a box room for what it starts with, up to a point.
func rowsFor(value record.Value) int {
	return min(max(widget.If(value.MaxLength > 2000, 3, 2), strings.Count(value.Input(), "\n")+1), 12)
}

// textEditor sets the value only if the text has changed, so that a time that is left alone keeps its seconds.
func textEditor(value record.Value, input widget.Object, text func() string) editor {
	committed, wasBlank := text(), value.IsBlank()
	return editor{input: input, commit: func() error {
		// A value is cleared while its record is of a type that lacks it.
		if text() == committed && value.IsBlank() == wasBlank {
			return nil
		}
		err := value.Set(text())
		if err == nil {
			committed, wasBlank = text(), value.IsBlank()
		}
		return err
	}}
}

// focus puts the cursor in a field's input.
func (f *form) focus(name string) {
	for _, e := range f.editors {
		if inputs := window.Inputs(e.input); e.value.Name == name && len(inputs) > 0 {
			f.Focus(inputs[0])
		}
	}
}

// commit sets every value, and marks those that cannot be read.
func (f *form) commit() error {
	var problems []refusal.Problem
	for _, e := range f.editors {
		if !e.value.Applies() {
			e.value.Clear()
		} else if err := e.commit(); err != nil {
			problems = append(problems, refusal.Problem{Field: e.value.Name, Message: err.Error()})
		}
	}
	return f.mark(refusal.Problems(problems...))
}

// mark puts each of an error's problems under its field, focuses the first, and returns what is left to say.
func (f *form) mark(err error) error {
	problems, marked := refusal.Of(err).Details.Problems, 0
	for _, e := range f.editors {
		var messages []string
		for _, p := range problems {
			if p.Field == e.value.Name {
				// The label is just above, and not every label can start a sentence.
				messages = append(messages, widget.If(p.Message == e.value.Label+" is required.", "This is required.", p.Message))
			}
		}
		inputs := window.Inputs(e.input)
		alreadyThere := slices.Contains(inputs, f.Native.Canvas().Focused())
		if marked == 0 && len(messages) > 0 && len(inputs) > 0 && !alreadyThere {
			f.Focus(inputs[0])
		}
		marked += len(messages)
		widget.SetMessage(e.problem, strings.Join(messages, " "))
	}
	if marked > 0 && marked == len(problems) {
		return errors.New("nothing has been saved: see what is marked above")
	}
	return err
}
