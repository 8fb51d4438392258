package ui

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/look"
)

// ask shows a dialog with one action, which is given the dialog.
func (w *Window) ask(title string, width float32, body fyne.CanvasObject, label string, act func(*modal)) *modal {
	var m *modal
	m = w.dialog(title, width, body, look.Primary(label, func() { act(m) }))
	return m
}

// confirm asks before something that cannot be undone.
func (w *Window) confirm(title, text, label string, act func(*modal)) {
	w.ask(title, 460, look.Text(text), label, act).irreversible()
}

// irreversible colours the action of a dialog made by [Window.ask] as one that cannot be undone.
func (m *modal) irreversible() {
	m.buttons[1].Importance = widget.DangerImportance
	m.buttons[1].Refresh()
}

func (w *Window) tell(title, text string) { w.dialog(title, 520, look.Text(text)) }

// labelled puts a label above an input, and any hint below it.
func labelled(label string, input fyne.CanvasObject, hint string) *fyne.Container {
	column := look.Column(look.Label(label), look.Inset(0, 4, input))
	if hint != "" {
		column.Add(look.Hint(hint))
	}
	return column
}

func sideBySide(objects ...fyne.CanvasObject) *fyne.Container {
	return look.Across(look.Even(len(objects)), objects...)
}

// A needed is a box that must be filled in, and what goes in it.
type needed struct {
	what  string
	entry *look.Entry
}

// need goes to the first box that is empty, and asks for it.
func (w *Window) need(boxes ...needed) error {
	for _, box := range boxes {
		if strings.TrimSpace(box.entry.Text) == "" {
			w.focus(box.entry)
			return fmt.Errorf("give %s", box.what)
		}
	}
	return nil
}
