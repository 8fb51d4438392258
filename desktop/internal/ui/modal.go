package ui

import (
	"context"
	"errors"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/sync/replica"
)

// A modal is a dialog. It stays open, with what was typed, until its work succeeds.
type modal struct {
	w       *Window
	title   string
	popup   *widget.PopUp
	body    fyne.CanvasObject
	problem *widget.Label
	bar     *look.Progress
	// buttons begins with the one that dismisses, and ends with the one that Enter presses.
	buttons []*look.Button
	// cancel ends the work in hand, if there is any.
	cancel    func()
	dismissed func()
	// Esc asks twice if the memos no longer hold what was written, or the dialog says that it is edited.
	written string
	edited  bool
}

// dialog shows a modal of the given width. With no actions it has only a Close button.
func (w *Window) dialog(title string, width float32, body fyne.CanvasObject, actions ...*look.Button) *modal {
	m := &modal{w: w, title: title, body: body, problem: look.Toned("", view.Bad), bar: look.NewProgress()}
	m.buttons = append([]*look.Button{look.NewButton("Close", m.dismiss)}, actions...)
	if len(actions) > 0 && actions[len(actions)-1].Importance != widget.MediumImportance {
		m.buttons[0].Text = "Cancel"
	}
	row := container.NewHBox()
	for _, button := range m.buttons {
		row.Add(look.Sized(84, 0, button))
	}
	m.problem.Selectable = false // It would be an unseen stop for Tab, just before the buttons.
	m.problem.Hide()
	m.bar.Hide()
	heading := look.Heading(title)
	heading.Selectable = false
	footer := look.Spaced(m.problem, m.bar, container.NewBorder(nil, nil, nil, row, m.keyHint()))
	frame := container.New(&modalLayout{w, width, body}, heading, look.Scroll(body), footer)
	m.popup = widget.NewModalPopUp(look.Inset(6, 10, frame), w.win.Canvas())
	w.modals = append(w.modals, m)
	m.popup.Show()
	m.fit()
	m.wire()
	return m
}

// keyHint says how to send the dialog from a longer box, in which Enter only starts a line.
func (m *modal) keyHint() fyne.CanvasObject {
	if len(memosIn(m.body)) == 0 {
		return container.NewStack()
	}
	text := "Shift+Enter: " + m.buttons[len(m.buttons)-1].Text
	return caption(text, look.Caption(fyne.TextAlignLeading), 6)
}

// inputs returns the entries, choices and check boxes within an object, in order.
func inputs(object fyne.CanvasObject) (found []fyne.Focusable) {
	switch object := object.(type) {
	case *fyne.Container:
		for _, child := range object.Objects {
			found = append(found, inputs(child)...)
		}
	case *look.Entry, *look.Choice, *look.Check:
		found = append(found, object.(fyne.Focusable))
	}
	return found
}

// wire focuses the first input, and has Enter (with Shift, in a memo) press the last button.
func (m *modal) wire() {
	for i, input := range inputs(m.body) {
		if entry, ok := input.(*look.Entry); ok {
			entry.OnSubmitted = func(string) { m.typedKey(fyne.KeyReturn) }
		}
		if i == 0 {
			m.w.focus(input)
		}
	}
	m.written = m.memos()
}

// memos returns what the dialog's longer boxes hold: what would be tiresome to type again.
func (m *modal) memos() (text string) {
	for _, memo := range memosIn(m.body) {
		text += memo.Text
	}
	return text
}

func memosIn(object fyne.CanvasObject) (memos []*look.Entry) {
	for _, input := range inputs(object) {
		if entry, ok := input.(*look.Entry); ok && entry.MultiLine {
			memos = append(memos, entry)
		}
	}
	return memos
}

// fit sizes the dialog to its content. Wrapped text knows its height only once it has a width.
func (m *modal) fit() {
	for range 2 {
		m.popup.Resize(m.popup.Content.MinSize())
		m.popup.Content.Refresh()
	}
}

// modalLayout is a heading, a body that scrolls if the window is too short for it, and a footer.
type modalLayout struct {
	w     *Window
	width float32
	body  fyne.CanvasObject
}

func (l *modalLayout) MinSize(parts []fyne.CanvasObject) fyne.Size {
	room := l.w.win.Canvas().Size().Subtract(fyne.NewSize(48, 44))
	return fyne.NewSize(l.width, parts[0].MinSize().Height+l.body.MinSize().Height+parts[2].MinSize().Height+12).Min(room)
}

func (l *modalLayout) Layout(parts []fyne.CanvasObject, size fyne.Size) {
	layout.NewBorderLayout(parts[0], parts[2], nil, nil).Layout(parts, size)
}

func (m *modal) typedKey(key fyne.KeyName) {
	switch last := m.buttons[len(m.buttons)-1]; {
	case key == fyne.KeyEscape && m.cancel == nil && (m.edited || m.memos() != m.written):
		m.edited, m.written = false, m.memos()
		m.fail(errors.New("press Esc again to discard what you have entered"))
	case key == fyne.KeyEscape:
		m.dismiss()
	case (key == fyne.KeyReturn || key == fyne.KeyEnter) && !last.Disabled() && last.Importance != widget.MediumImportance:
		last.OnTapped()
	}
}

// dismiss stops the work in hand or, if there is none, closes the dialog.
func (m *modal) dismiss() {
	if m.cancel != nil {
		m.cancel()
		return
	}
	if m.close(); m.dismissed != nil {
		m.dismissed()
	}
}

// close closes the dialog, and any above it.
func (m *modal) close() {
	if i := slices.Index(m.w.modals, m); i >= 0 {
		for _, above := range slices.Backward(m.w.modals[i:]) {
			above.popup.Hide()
		}
		m.w.modals = m.w.modals[:i]
	}
}

// topDialog returns the dialog in front. There must be one.
func (w *Window) topDialog() *modal { return w.modals[len(w.modals)-1] }

func (w *Window) closeDialogs() {
	if len(w.modals) > 0 {
		w.modals[0].close()
	}
}

// fail shows why the dialog's work failed.
func (m *modal) fail(err error) {
	look.Say(m.problem, m.w.explain(err))
	m.fit()
}

// hold disables the dialog's actions and shows its progress bar, or undoes that.
func (m *modal) hold(held bool) {
	for _, button := range m.buttons[1:] {
		look.Enable(button, !held)
	}
	look.Show(m.bar, held)
	m.fit()
}

// run does the dialog's work in the background, with its buttons held and its
// progress shown. Cancel stops it. done is not called if it was cancelled.
func (m *modal) run(work func(context.Context, replica.Progress) error, done func(error)) {
	m.problem.Hide()
	m.bar.Set(0, 0)
	m.hold(true)
	progress := func(done, total int64) { m.w.post(func() { m.bar.Set(done, total) }) }
	m.cancel = m.w.background(func(ctx context.Context) error { return work(ctx, progress) }, func(err error) {
		m.cancel = nil
		if m.hold(false); !errors.Is(err, context.Canceled) {
			done(err)
		}
	})
}

// finish is like run, but closes the dialog and calls then if the work succeeds.
func (m *modal) finish(work func(context.Context, replica.Progress) error, then func()) {
	m.run(work, func(err error) {
		if err != nil {
			m.fail(err)
			return
		}
		if m.close(); then != nil {
			then()
		}
	})
}
