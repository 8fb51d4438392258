package window

import (
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	fynewidget "fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
)

// A Dialog is modal. It stays open, with what was typed, until its work succeeds.
type Dialog struct {
	// Buttons begins with the one that dismisses, and ends with the one that Enter presses.
	Buttons []*widget.Button
	// OnDismissed, if set, hears when the user closes the dialog without acting.
	OnDismissed func()
	// OnRune, if set, hears what is typed while nothing has the focus.
	OnRune func(rune)
	// OnDrop, if set, takes the files that are dropped on the window.
	OnDrop func(paths []string)
	// OnClosed, if set, hears when the dialog closes, for whatever reason.
	OnClosed func()
	// OnRestored, if set, hears when the dialog comes back after a lock. A view from before that cannot be read.
	OnRestored func()
	// OnKey, if set, is offered each key that no widget has taken, and reports whether it took it.
	OnKey func(fyne.KeyName) bool
	// Edited makes Esc ask before it discards. So does typing in a dialog with a text area, or with many boxes.
	Edited bool
	// ClosesOnLock is for a dialog that holds no draft, but reads from the replica as it was when it opened.
	ClosesOnLock bool

	window   *Window
	popup    *fynewidget.PopUp
	body     widget.Object
	problem  *widget.Label
	progress *widget.Progress
	// cancel is set while work is running, and stops it.
	cancel func()
	// draft is what the boxes held at first, or when Esc last asked.
	draft string
}

// Dialog shows a dialog of the given width. With no actions it has only a Close button.
func (w *Window) Dialog(title string, width float32, body widget.Object, actions ...*widget.Button) *Dialog {
	d := &Dialog{window: w, body: body, problem: widget.Toned("", view.Bad), progress: widget.NewProgress()}
	d.Buttons = append([]*widget.Button{widget.NewButton("Close", d.dismiss)}, actions...)
	if !d.action().IsOrdinary() {
		d.Buttons[0].Text = "Cancel"
	}
	var buttons []widget.Object
	for _, button := range d.Buttons {
		buttons = append(buttons, widget.Sized(84, 0, button))
	}
	heading, keyHint := widget.Heading(title), ""
	d.problem.Hidden, d.progress.Hidden = true, true
	if slices.ContainsFunc(d.entries(), isTextArea) {
		keyHint = "Shift+Enter: " + d.action().Text
	}
	d.SubmitOnEnter()
	d.draft = d.typed()
	footer := widget.Spaced(d.problem, d.progress,
		widget.WithButtons(widget.Caption(keyHint, widget.Small), buttons...))
	content := container.New(dialogLayout{w.Native.Canvas(), width, body}, heading, widget.Scroll(body), footer)
	d.popup = fynewidget.NewModalPopUp(widget.Inset(6, 10, content), w.Native.Canvas())
	w.dialogs = append(w.dialogs, d)
	d.popup.Show()
	d.Fit()
	if inputs := Inputs(body); len(inputs) > 0 {
		w.Focus(inputs[0])
	}
	return d
}

// Ask shows a dialog with one action.
func (w *Window) Ask(title string, width float32, body widget.Object, label string, act func(*Dialog)) (d *Dialog) {
	return w.Dialog(title, width, body, widget.Primary(label, func() { act(d) }))
}

// Confirm asks before something that cannot be undone.
func (w *Window) Confirm(title, text, label string, act func(*Dialog)) {
	w.Ask(title, 460, widget.Text(text), label, act).Buttons[1].Danger()
}

// Tell shows a message.
func (w *Window) Tell(title, text string) { w.Dialog(title, 520, widget.Text(text)) }

// TopDialog returns the dialog in front, or nil.
func (w *Window) TopDialog() *Dialog {
	if len(w.dialogs) == 0 {
		return nil
	}
	return w.dialogs[len(w.dialogs)-1]
}

// CloseDialogs closes every dialog.
func (w *Window) CloseDialogs() {
	if len(w.dialogs) > 0 {
		w.dialogs[0].Close()
	}
}

// Close closes the dialog, and any above it.
func (d *Dialog) Close() {
	if i := slices.Index(d.window.dialogs, d); i >= 0 {
		for _, above := range slices.Backward(d.window.dialogs[i:]) {
			above.popup.Hide()
			if above.OnClosed != nil {
				above.OnClosed()
			}
		}
		d.window.dialogs = d.window.dialogs[:i]
	}
}

// Submit presses the dialog's primary button, if it has one that is enabled.
func (d *Dialog) Submit() {
	if action := d.action(); !action.Disabled() && !action.IsOrdinary() {
		action.OnTapped()
	}
}

func (d *Dialog) action() *widget.Button { return d.Buttons[len(d.Buttons)-1] }

func (d *Dialog) typedKey(key fyne.KeyName) {
	switch {
	case d.OnKey != nil && d.OnKey(key):
	case key == fyne.KeyEscape && d.cancel == nil && (d.Edited || d.typed() != d.draft):
		d.Edited, d.draft = false, d.typed()
		d.Fail(errors.New("press Esc again to discard what you have entered"))
	case key == fyne.KeyEscape:
		d.dismiss()
	case key == fyne.KeyReturn || key == fyne.KeyEnter:
		d.Submit()
	}
}

// dismiss stops the running work or, if there is none, closes the dialog.
func (d *Dialog) dismiss() {
	if d.cancel != nil {
		d.cancel()
		return
	}
	d.Close()
	if d.OnDismissed != nil {
		d.OnDismissed()
	}
}

// SubmitOnEnter makes Enter submit from each box. Call it again when the body gains one.
func (d *Dialog) SubmitOnEnter() {
	for _, entry := range d.entries() {
		entry.OnSubmitted = func(string) { d.Submit() }
	}
}

// typed returns what the boxes hold, or "" if they are so few and short that little can be lost.
func (d *Dialog) typed() string {
	const few = 3
	entries := d.entries()
	if len(entries) <= few && !slices.ContainsFunc(entries, isTextArea) {
		return ""
	}
	var text strings.Builder
	for _, entry := range entries {
		text.WriteString(entry.Text)
	}
	return text.String()
}

func (d *Dialog) entries() (entries []*widget.Entry) {
	for _, input := range Inputs(d.body) {
		if entry, ok := input.(*widget.Entry); ok {
			entries = append(entries, entry)
		}
	}
	return entries
}

func isTextArea(entry *widget.Entry) bool { return entry.MultiLine }

// Inputs returns the entries, choices and check boxes within an object, in order.
func Inputs(object widget.Object) (found []fyne.Focusable) {
	switch object := object.(type) {
	case *widget.Container:
		for _, child := range object.Objects {
			found = append(found, Inputs(child)...)
		}
	case *widget.Entry, *widget.Choice, *widget.Check:
		found = append(found, object.(fyne.Focusable))
	}
	return found
}

// Fit sizes the dialog to its content. It takes two passes: wrapped text has no height until it has a width.
func (d *Dialog) Fit() {
	for range 2 {
		d.popup.Resize(d.popup.Content.MinSize())
		d.popup.Content.Refresh()
	}
}

// dialogLayout places a heading, a body that scrolls if the window is too short for it, and a footer.
type dialogLayout struct {
	canvas fyne.Canvas
	width  float32
	body   widget.Object
}

func (l dialogLayout) MinSize(parts []widget.Object) fyne.Size {
	height := parts[0].MinSize().Height + l.body.MinSize().Height + parts[2].MinSize().Height + 12
	return fyne.NewSize(l.width, height).Min(l.canvas.Size().SubtractWidthHeight(48, 44))
}

func (dialogLayout) Layout(parts []widget.Object, size fyne.Size) {
	layout.NewBorderLayout(parts[0], parts[2], nil, nil).Layout(parts, size)
}
