package ui

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/shared/record"
)

func (s *session) referenceEditor(value record.Value) editor {
	p := s.newPicker(record.Lookup(value.Ref), append(value.IDs(), uuid.Nil)[0])
	return editor{value: value, input: p.Entry, commit: func() error {
		id, err := p.id()
		if err != nil {
			return err
		}
		if value.Clear(); id == uuid.Nil {
			return nil
		}
		return value.Set(id.String())
	}}
}

// referencesEditor adds a record to the list as soon as its picker names one.
func (s *session) referencesEditor(value record.Value) editor {
	ids, list, p := uuid.UUIDs(slices.Clone(value.IDs())), look.Column(), s.newPicker(record.Lookup(value.Ref), uuid.Nil)
	row := func(id uuid.UUID) {
		var line *fyne.Container
		line = container.NewBorder(nil, nil, nil, look.Quiet(theme.DeleteIcon(), func() {
			ids = slices.DeleteFunc(ids, func(other uuid.UUID) bool { return other == id })
			list.Remove(line)
			s.topDialog().fit()
		}), look.Clipped(s.view.Name(value.Ref, id)))
		list.Add(line)
	}
	for _, id := range ids {
		row(id)
	}
	add := func(id uuid.UUID) {
		if id != uuid.Nil && !slices.Contains(ids, id) {
			ids = append(ids, id)
			row(id)
			p.SetText("")
			s.topDialog().fit()
		}
	}
	p.OnChanged = func(name string) { add(p.choices().ids[name]) }
	return editor{value: value, input: look.Column(p.Entry, list), commit: func() error {
		id, err := p.id()
		if add(id); err != nil {
			return err
		}
		return value.Set(strings.Join(ids.Strings(), "\n"))
	}}
}

// grantsEditor offers, in a dialog of its own, each action that a grant can give.
func (s *session) grantsEditor(value record.Value) editor {
	granted := strings.Fields(value.Input())
	button := look.NewButton("", nil)
	label := func() { button.SetText(count(len(granted), "grant") + "…") }
	button.OnTapped = func() {
		boxes := container.NewGridWithColumns(3)
		for _, kind := range record.Kinds() {
			for i := range kind.Actions {
				if a := &kind.Actions[i]; kind.Action(a.Verb) == a && a.GrantableTo(record.Officer) {
					boxes.Add(look.NewCheck(kind.Label+": "+a.Label, slices.Contains(granted, a.Name()), func(on bool) {
						if granted = slices.DeleteFunc(granted, func(name string) bool { return name == a.Name() }); on {
							granted = append(granted, a.Name())
						}
						label()
					}))
				}
			}
		}
		s.dialog("Grants", 900, look.Column(look.Muted("A grant adds one action to what the user's role and preset allow. An AR user can be granted only "+
			"actions on its own breaches and conduct events, an auditor none, and nobody a terminal action."), boxes))
	}
	label()
	return editor{value: value, input: container.NewHBox(button), commit: func() error { return value.Set(strings.Join(granted, "\n")) }}
}

// rowsEditor edits a list of rows of text, such as a rubric's questions.
func (s *session) rowsEditor(value record.Value) editor {
	var weights []float32
	heads := look.Across(nil)
	for _, column := range value.Columns {
		weights = append(weights, min(max(float32(column.MaxLength)/80, 0.55), 6))
		heads.Objects = append(heads.Objects, look.Hint(column.Label))
	}
	weights = append(weights, 64)
	table := look.Column()
	redraw := func() {
		table.Refresh()
		s.topDialog().fit()
	}
	add := func(texts []string) *look.Entry {
		row := look.Across(weights)
		for _, text := range texts {
			row.Add(look.Inset(1, 1, look.NewEntry(text, "")))
		}
		row.Add(container.NewHBox(look.IconButton("", theme.MoveUpIcon(), func() {
			if i := slices.Index(table.Objects, fyne.CanvasObject(row)); i > 0 {
				table.Objects[i-1], table.Objects[i] = row, table.Objects[i-1]
				redraw()
			}
		}), look.IconButton("", theme.DeleteIcon(), func() {
			table.Remove(row)
			redraw()
		})))
		table.Add(row)
		return entryIn(row, 1)
	}
	for _, row := range value.Rows() {
		var texts []string
		for _, c := range row {
			texts = append(texts, c.Input())
		}
		add(texts)
	}
	another := look.IconButton("Add a row", theme.ContentAddIcon(), func() {
		texts := make([]string, len(value.Columns))
		texts[0] = strconv.Itoa(len(table.Objects) + 1)
		entry := add(texts)
		redraw()
		s.focus(entry)
	})
	input := look.Column(look.Across(weights, heads.Objects...), table, look.Inset(3, 0, container.NewHBox(another)))
	return editor{value: value, input: input, commit: func() (err error) {
		value.Clear()
		for _, row := range table.Objects {
			for i, c := range value.AddRow() {
				err = errors.Join(err, c.Set(entryIn(row, i).Text))
			}
		}
		return err
	}}
}

func entryIn(row fyne.CanvasObject, column int) *look.Entry {
	return row.(*fyne.Container).Objects[column].(*fyne.Container).Objects[0].(*look.Entry)
}
