package ui

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A form edits values in place. It is made from their fields, whatever their kind.
type form struct {
	object  *fyne.Container
	editors []editor
	canvas  fyne.Canvas
}

// An editor is the input for one value. commit sets the value from it.
type editor struct {
	value   record.Value
	input   fyne.CanvasObject
	commit  func() error
	problem *widget.Label
}

// newForm sets short inputs two to a row. needed names the optional fields that must be given this time.
func (s *session) newForm(values []record.Value, needed []string) *form {
	f := &form{object: look.Column(), canvas: s.win.Canvas()}
	var waiting fyne.CanvasObject
	flush := func(partner fyne.CanvasObject) {
		if waiting != nil {
			f.object.Add(sideBySide(waiting, cmp.Or[fyne.CanvasObject](partner, look.Column())))
		}
		waiting = nil
	}
	for _, value := range values {
		e := s.newEditor(value)
		label := value.Label
		if value.Required || slices.Contains(needed, value.Name) {
			label += " *"
		}
		field := labelled(label, e.input, value.Hint)
		if value.Type == record.Flag {
			field = look.Column(look.Inset(4, 0, e.input))
		}
		e.problem = look.Hint("")
		e.problem.Importance, e.problem.Hidden = look.ImportanceOf(view.Bad), true
		field.Add(e.problem)
		f.editors = append(f.editors, e)
		switch {
		case takesARow(value) || len(values) < 3:
			flush(nil)
			f.object.Add(field)
		case waiting == nil:
			waiting = field
		default:
			flush(field)
		}
	}
	flush(nil)
	return f
}

func takesARow(value record.Value) bool {
	return value.Name != "grants" && slices.Contains([]record.Type{record.LongText, record.Lines, record.Rows, record.References}, value.Type)
}

var placeholders = map[record.Type]string{record.Date: "Day, month, year", record.Instant: "Day, month, year and time"}

func (s *session) newEditor(value record.Value) editor {
	// What is not touched is not read back, so a time keeps its seconds.
	typed := func(input fyne.CanvasObject, text func() string) editor {
		last := text()
		return editor{value: value, input: input, commit: func() (err error) {
			if text() != last {
				if err = value.Set(text()); err == nil {
					last = text()
				}
			}
			return err
		}}
	}
	switch {
	case value.Name == "grants":
		return s.grantsEditor(value)
	case value.Type == record.Rows:
		return s.rowsEditor(value)
	case value.Type == record.Reference:
		return s.referenceEditor(value)
	case value.Type == record.References:
		return s.referencesEditor(value)
	case value.Type == record.Flag:
		check := look.NewCheck(value.Label, !value.IsBlank(), nil)
		return typed(check, func() string { return either(check.Checked, "yes", "no") })
	case value.Type == record.Choice:
		choice := look.NewChoice(optionsOf(value.Choices, !value.Required), value.Input(), nil)
		return typed(choice, choice.Value)
	case value.Type == record.LongText || value.Type == record.Lines:
		memo := look.NewMemo(value.Input(), either(value.MaxLength > 2000, 3, 2))
		return typed(memo, func() string { return memo.Text })
	}
	entry := look.NewEntry(value.Input(), placeholders[value.Type])
	if value.Type == record.Number && value.IsBlank() {
		entry.Text = ""
	} else if value.Type == record.Date {
		entry.Text = value.Show(nil)
	}
	return typed(entry, func() string { return entry.Text })
}

func optionsOf[S ~string](choices []S, orNone bool) (options []look.Option) {
	if orNone {
		options = append(options, look.Option{Label: "–"})
	}
	for _, choice := range choices {
		options = append(options, look.Option{Value: string(choice), Label: record.Label(choice)})
	}
	return options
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

// mark puts each of an error's problems under its field, goes to the first, and returns what is left to say.
func (f *form) mark(err error) error {
	problems := refusal.Of(err).Details.Problems
	marked := 0
	for _, e := range f.editors {
		var messages []string
		for _, p := range problems {
			if p.Field == e.value.Name {
				messages = append(messages, p.Message)
			}
		}
		if marked == 0 && len(messages) > 0 {
			f.goTo(e)
		}
		marked += len(messages)
		look.Say(e.problem, strings.Join(messages, " "))
	}
	if marked > 0 && marked == len(problems) {
		return errors.New("nothing has been saved: see what is marked above")
	}
	return err
}

// goTo focuses an editor, unless the user is already in one of its boxes.
func (f *form) goTo(e editor) {
	if within := inputs(e.input); len(within) > 0 && !slices.Contains(within, f.canvas.Focused()) {
		f.canvas.Focus(within[0])
	}
}
