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
}

// An editor is the input for one value. commit sets the value from it.
type editor struct {
	value   record.Value
	input   widget.Object
	commit  func() error
	problem *widget.Label
}

// newForm sets short inputs two to a row. needed names the optional fields that must be given this time.
func newForm(env screen.Env, values []record.Value, needed []string) *form {
	f := &form{Env: env, object: widget.Column()}
	var halfRow *widget.Container
	for _, value := range values {
		e := f.newEditor(value)
		e.value, e.problem = value, widget.Hint("")
		e.problem.Importance, e.problem.Hidden = widget.ImportanceOf(view.Bad), true
		f.editors = append(f.editors, e)
		star := widget.If(value.Required || slices.Contains(needed, value.Name), " *", "")
		field := widget.Field(value.Label+star, e.input, value.Hint)
		if value.Type == record.Flag {
			field = widget.Column(widget.Inset(4, 0, e.input))
		}
		field.Add(e.problem)
		switch {
		case takesARow(value) || len(values) < 3:
			f.object.Add(field)
			halfRow = nil
		case halfRow == nil:
			halfRow = widget.Across(widget.Even(2), field)
			f.object.Add(halfRow)
		default:
			halfRow.Add(field)
			halfRow = nil
		}
	}
	return f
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
		return textEditor(value, choice, choice.Value)
	case value.Type == record.LongText || value.Type == record.Lines:
		entry = widget.NewTextArea(value.Input(), widget.If(value.MaxLength > 2000, 3, 2))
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

// textEditor sets the value only if the text has changed, so that a time that is left alone keeps its seconds.
func textEditor(value record.Value, input widget.Object, text func() string) editor {
	committed := text()
	return editor{input: input, commit: func() error {
		if text() == committed {
			return nil
		}
		err := value.Set(text())
		if err == nil {
			committed = text()
		}
		return err
	}}
}

// commit sets every value, and marks those that cannot be read.
func (f *form) commit() error {
	var problems []refusal.Problem
	for _, e := range f.editors {
		if err := e.commit(); err != nil {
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
				messages = append(messages, p.Message)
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
