package widget

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// A matchList hangs under an entry while the user types. Fyne gives the keyboard to
// whatever is uppermost, so the list takes the focus and passes the typing back.
type matchList struct {
	widget.BaseWidget
	entry       *Entry
	suggestions func() []string

	popup  *widget.PopUp
	rows   *Container
	shown  []string
	chosen int
}

const matchesShown = 8

func newMatchList(entry *Entry, suggestions func() []string) *matchList {
	m := &matchList{entry: entry, suggestions: suggestions, rows: Column()}
	m.ExtendBaseWidget(m)
	return m
}

// CreateRenderer implements [fyne.Widget].
func (m *matchList) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(m.rows) }

// update lists what the entry's text matches, unless it is empty or a whole name.
func (m *matchList) update() {
	all, on := m.suggestions(), canvasOf(m.entry)
	if on == nil || m.entry.Text == "" || slices.Contains(all, m.entry.Text) {
		m.close()
		return
	}
	m.shown, m.chosen = all[:min(len(all), matchesShown)], 0
	var rows []Object
	for i, text := range m.shown {
		rows = append(rows, NewHotspot(text, rowHeight, func(p *Pen) {
			if i == m.chosen {
				p.Fill(Accent, 0.15, 0, 0, p.Width, p.Height, 3)
			}
			p.Write(text, Font{}, 8, p.Height/2, p.Width-12)
		}, func() { m.pick(i) }))
	}
	if more := len(all) - len(m.shown); more > 0 || len(all) == 0 {
		rows = append(rows, Hint(If(more > 0, fmt.Sprintf("%d more: keep typing", more), "Nothing matches")))
	}
	Fill(m.rows, rows...)
	if !m.isOpen() {
		m.popup = widget.NewPopUp(m, on)
	}
	m.popup.ShowAtRelativePosition(fyne.NewPos(0, m.entry.Size().Height), m.entry)
	// Wrapped text has no height until it has a width.
	for range 2 {
		m.popup.Resize(fyne.NewSize(max(m.entry.Size().Width, 300), 0))
	}
	on.Focus(m)
}

// isOpen asks the canvas, since a pop-up is not told when it goes with the dialog beneath it.
func (m *matchList) isOpen() bool {
	return m.popup != nil && m.popup.Canvas.Overlays().Top() == Object(m.popup)
}

func (m *matchList) close() {
	if m.isOpen() {
		m.popup.Hide()
	}
}

func (m *matchList) pick(row int) {
	m.close()
	if row < len(m.shown) {
		m.entry.Replace(m.shown[row])
	}
}

// TypedKey implements [fyne.Focusable].
func (m *matchList) TypedKey(key *fyne.KeyEvent) {
	NoteInput()
	switch {
	case key.Name == fyne.KeyUp || key.Name == fyne.KeyDown:
		m.chosen = max(min(m.chosen+If(key.Name == fyne.KeyUp, -1, 1), len(m.shown)-1), 0)
		m.rows.Refresh()
	case key.Name == fyne.KeyEscape:
		m.close()
	case isEnter(key):
		m.pick(m.chosen)
	case key.Name == fyne.KeyTab:
		m.pick(m.chosen)
		m.popup.Canvas.FocusNext()
	default:
		m.entry.TypedKey(key)
	}
}

// TypedRune implements [fyne.Focusable].
func (m *matchList) TypedRune(typed rune) { m.entry.TypedRune(typed) }

// TypedShortcut implements [fyne.Shortcutable].
func (m *matchList) TypedShortcut(shortcut fyne.Shortcut) { m.entry.TypedShortcut(shortcut) }

// AcceptsTab implements [fyne.Tabbable].
func (*matchList) AcceptsTab() bool { return true }

// FocusGained implements [fyne.Focusable].
func (*matchList) FocusGained() {}

// FocusLost implements [fyne.Focusable].
func (*matchList) FocusLost() {}
