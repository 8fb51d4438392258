package forms

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

func (f *form) referenceEditor(value record.Value) editor {
	offered := func(o view.Outline) bool {
		return mayBeReferredTo(o) && (value.Name != "ownerId" || o.Field("role") != string(record.ARUser))
	}
	p := newPicker(f.View, record.Lookup(value.Ref), append(value.IDs(), uuid.Nil)[0], offered)
	return editor{input: p.Entry, commit: func() error {
		id, err := p.id()
		if err != nil {
			return err
		}
		value.Clear()
		if id == uuid.Nil {
			return nil
		}
		return value.Set(id.String())
	}}
}

func mayBeReferredTo(o view.Outline) bool {
	isAuditor := o.Kind == record.Users && o.Field("role") == string(record.Auditor)
	return o.Status() != record.Retired && o.Status() != record.OffBoarded && !isAuditor
}

// referencesEditor adds a record to the list as soon as its picker names one.
func (f *form) referencesEditor(value record.Value) editor {
	var ids uuid.UUIDs
	list, p := widget.Column(), newPicker(f.View, record.Lookup(value.Ref), uuid.Nil, mayBeReferredTo)
	addRow := func(id uuid.UUID) {
		var row widget.Object
		remove := widget.PlainIconButton(theme.DeleteIcon(), func() {
			ids = slices.DeleteFunc(ids, func(other uuid.UUID) bool { return other == id })
			list.Remove(row)
			f.TopDialog().Fit()
		})
		ids, row = append(ids, id), widget.WithButtons(widget.Clipped(f.View.Name(value.Ref, id)), remove)
		list.Add(row)
	}
	for _, id := range value.IDs() {
		addRow(id)
	}
	picked := func(id uuid.UUID) {
		if id != uuid.Nil && !slices.Contains(ids, id) {
			addRow(id)
			p.SetText("")
			f.TopDialog().Fit()
		}
	}
	p.OnChanged = func(name string) { picked(p.ids()[name]) }
	return editor{input: widget.Column(p.Entry, list), commit: func() error {
		id, err := p.id()
		if err != nil {
			return err
		}
		picked(id)
		return value.Set(strings.Join(ids.Strings(), "\n"))
	}}
}

// choicesEditor has a box to tick for each of a list's choices.
func choicesEditor(value record.Value) editor {
	boxes, ticked := container.NewGridWithColumns(4), strings.Fields(value.Input())
	for _, choice := range value.Choices {
		boxes.Add(widget.NewCheck(record.Label(choice), slices.Contains(ticked, choice), nil))
	}
	return textEditor(value, boxes, func() string {
		var chosen []string
		for i, box := range boxes.Objects {
			if box.(*widget.Check).Checked {
				chosen = append(chosen, value.Choices[i])
			}
		}
		return strings.Join(chosen, "\n")
	})
}

// grantsEditor offers, in a dialog of its own, each action that a grant can give.
func (f *form) grantsEditor(value record.Value) editor {
	granted := strings.Fields(value.Input())
	button := widget.NewButton(widget.Count(len(granted), "grant")+"…", nil)
	box := func(a *record.Action) widget.Object {
		return widget.NewCheck(a.Kind().Label+": "+a.Label, slices.Contains(granted, a.Name()), func(on bool) {
			granted = slices.DeleteFunc(granted, func(name string) bool { return name == a.Name() })
			if on {
				granted = append(granted, a.Name())
			}
			button.SetText(widget.Count(len(granted), "grant") + "…")
		})
	}
	button.OnTapped = func() {
		boxes := container.NewGridWithColumns(3)
		for _, kind := range record.Kinds() {
			for i := range kind.Actions {
				if a := &kind.Actions[i]; kind.Action(a.Verb) == a && a.GrantableTo(record.Officer) {
					boxes.Add(box(a))
				}
			}
		}
		about := widget.Muted("A grant adds one action to what the user's role and preset allow. An AR user can be " +
			"granted only actions on its own breaches and conduct events, an auditor none, " +
			"and nobody a terminal action.")
		f.Dialog("Grants", 900, widget.Column(about, boxes))
	}
	return editor{input: widget.Row(button), commit: func() error { return value.Set(strings.Join(granted, "\n")) }}
}

// rowsEditor edits a list of rows of text, such as a rubric's questions.
func (f *form) rowsEditor(value record.Value) editor {
	var weights []float32
	var headings []widget.Object
	for _, column := range value.Columns {
		weights = append(weights, min(max(float32(column.MaxLength)/80, 0.55), 6))
		headings = append(headings, widget.Hint(column.Label))
	}
	weights = append(weights, 64)
	table := widget.Column()
	addRow := func(text func(column int) string) widget.Object {
		row := widget.Across(weights)
		for i := range value.Columns {
			row.Add(widget.Inset(1, 1, widget.NewEntry(text(i), "")))
		}
		row.Add(widget.Row(widget.IconButton("", theme.MoveUpIcon(), func() {
			if i := slices.Index(table.Objects, widget.Object(row)); i > 0 {
				table.Objects[i-1], table.Objects[i] = row, table.Objects[i-1]
				table.Refresh()
			}
		}), widget.IconButton("", theme.DeleteIcon(), func() {
			table.Remove(row)
			f.TopDialog().Fit()
		})))
		table.Add(row)
		return row
	}
	for _, row := range value.Rows() {
		addRow(func(column int) string { return row[column].Input() })
	}
	add := widget.IconButton("Add a row", theme.ContentAddIcon(), func() {
		row := addRow(func(column int) string { return widget.If(column == 0, strconv.Itoa(len(table.Objects)+1), "") })
		f.TopDialog().SubmitOnEnter()
		f.TopDialog().Fit()
		f.Focus(window.Inputs(row)[min(1, len(value.Columns)-1)])
	})
	input := widget.Column(widget.Across(weights, headings...), table, widget.Inset(3, 0, widget.Row(add)))
	return editor{input: input, commit: func() (err error) {
		value.Clear()
		for _, row := range table.Objects {
			for i, column := range value.AddRow() {
				err = errors.Join(err, column.Set(window.Inputs(row)[i].(*widget.Entry).Text))
			}
		}
		return err
	}}
}
