package widget

import (
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// An Entry is a text box that Tab always leaves, and that passes on the keys that are not for typing.
type Entry struct {
	widget.Entry
	// OnKey, if set, is offered each key first, and reports whether it took it.
	OnKey func(fyne.KeyName) bool
	// OnLeft, if set, hears when the entry loses focus.
	OnLeft func()
	// Secret marks a password's box, even while the user has chosen to see what is in it.
	Secret bool

	visited bool
	// matches is nil unless the entry has suggestions.
	matches *matchList
}

// NewEntry returns a one-line entry.
func NewEntry(text, placeholder string) *Entry {
	e := new(Entry)
	e.Text, e.PlaceHolder = text, placeholder
	e.ExtendBaseWidget(e)
	return e
}

// NewPassword returns an entry that hides what is typed.
func NewPassword() *Entry {
	e := NewEntry("", "")
	e.Password, e.Secret = true, true
	return e
}

// NewTextArea returns an entry of several lines.
func NewTextArea(text string, rows int) *Entry {
	e := new(Entry)
	e.Text, e.MultiLine, e.Wrapping = text, true, fyne.TextWrapWord
	e.ExtendBaseWidget(e)
	e.SetMinRowsVisible(rows)
	return e
}

// AcceptsTab implements [fyne.Tabbable].
func (*Entry) AcceptsTab() bool { return false }

// TypedKey implements [fyne.Focusable].
func (e *Entry) TypedKey(key *fyne.KeyEvent) {
	NoteInput()
	switch {
	case e.OnKey != nil && e.OnKey(key.Name):
	case key.Name == fyne.KeyEscape:
		passOn(e, key)
	default:
		e.edit(func() { e.Entry.TypedKey(key) })
	}
}

// TypedRune implements [fyne.Focusable].
func (e *Entry) TypedRune(typed rune) {
	NoteInput()
	e.edit(func() { e.Entry.TypedRune(typed) })
}

// TypedShortcut implements [fyne.Shortcutable].
func (e *Entry) TypedShortcut(shortcut fyne.Shortcut) {
	e.edit(func() { e.Entry.TypedShortcut(shortcut) })
}

// edit does what the user has typed and, if that changes the text, lists what it now matches.
func (e *Entry) edit(typing func()) {
	before := e.Text
	typing()
	if e.matches != nil && e.Text != before {
		e.matches.update()
	}
}

// FocusGained puts the caret after the text that a box starts with, where Fyne puts it before.
func (e *Entry) FocusGained() {
	if !e.visited && !e.MultiLine {
		e.CursorColumn = utf8.RuneCountInString(e.Text)
	}
	e.visited = true
	e.Entry.FocusGained()
	tookFocus(e)
}

// Replace sets the text, and leaves the caret after it.
func (e *Entry) Replace(text string) {
	e.SetText(text)
	e.CursorColumn = utf8.RuneCountInString(e.Text)
	e.Refresh()
}

// FocusLost implements [fyne.Focusable].
func (e *Entry) FocusLost() {
	e.Entry.FocusLost()
	if e.OnLeft != nil {
		e.OnLeft()
	}
}

// passOn gives the window a key that the focused widget has no use for.
func passOn(from Object, key *fyne.KeyEvent) {
	if on := canvasOf(from); on != nil && on.OnTypedKey() != nil {
		on.OnTypedKey()(key)
	}
}

// Suggest has the entry list what suggestions returns as the user types, and in
// a longer drop-down that its arrow or the Down key opens.
func (e *Entry) Suggest(suggestions func() []string) {
	e.matches = newMatchList(e, suggestions)
	open := func() {
		menu, on := fyne.NewMenu(""), canvasOf(e)
		texts := suggestions()
		for _, text := range texts[:min(len(texts), maxSuggestions)] {
			menu.Items = append(menu.Items, fyne.NewMenuItem(text, func() { e.Replace(text) }))
		}
		if len(texts) > maxSuggestions {
			menu.Items = append(menu.Items, &fyne.MenuItem{Label: "Type part of a name to see more", Disabled: true})
		}
		if len(menu.Items) > 0 {
			widget.ShowPopUpMenuAtRelativePosition(menu, on, fyne.NewPos(0, e.Size().Height), e)
		}
	}
	e.dropDown(theme.MenuDropDownIcon(), open)
}

// dropDown has the Down key, or a click on an icon in the entry, call open.
func (e *Entry) dropDown(icon fyne.Resource, open func()) {
	arrow := &tappableIcon{tapped: open}
	arrow.Resource = icon
	arrow.ExtendBaseWidget(arrow)
	e.ActionItem = arrow
	e.OnKey = func(key fyne.KeyName) bool {
		if key == fyne.KeyDown {
			open()
		}
		return key == fyne.KeyDown
	}
}

// maxSuggestions keeps a drop-down quick: a menu lays out all its items, in sight or not.
const maxSuggestions = 40

// A tappableIcon is a button that Tab skips.
type tappableIcon struct {
	widget.Icon
	tapped func()
}

func (i *tappableIcon) Tapped(*fyne.PointEvent) { i.tapped() }
