package look

import (
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

var lastInput atomic.Int64

// Touch notes that the user is there. Fyne has no hook for all input, so this
// package's widgets each call it.
func Touch() { lastInput.Store(time.Now().Unix()) }

// Idle returns how long it is since the user did anything.
func Idle() time.Duration { return time.Since(time.Unix(lastInput.Load(), 0)) }

// A Backdrop lies under a window's content, and notices the pointer moving.
type Backdrop struct{ Drawing }

// NewBackdrop returns a backdrop.
func NewBackdrop() *Backdrop {
	b := new(Backdrop)
	b.draw = func(*Pen) {}
	b.ExtendBaseWidget(b)
	return b
}

// MouseIn implements [desktop.Hoverable].
func (*Backdrop) MouseIn(*desktop.MouseEvent) { Touch() }

// MouseMoved implements [desktop.Hoverable].
func (*Backdrop) MouseMoved(*desktop.MouseEvent) { Touch() }

// MouseOut implements [desktop.Hoverable].
func (*Backdrop) MouseOut() {}

// An Entry is a text box that Tab always leaves, and that passes on the keys that are not for typing.
type Entry struct {
	widget.Entry
	// OnKey, if set, is offered each key first, and reports whether it took it.
	OnKey func(fyne.KeyName) bool
	// OnLeft, if set, hears when the entry loses focus.
	OnLeft func()

	visited bool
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
	e.Password = true
	return e
}

// NewMemo returns an entry of several lines.
func NewMemo(text string, rows int) *Entry {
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
	Touch()
	switch {
	case e.OnKey != nil && e.OnKey(key.Name):
	case key.Name == fyne.KeyEscape:
		passOn(e, key)
	default:
		e.Entry.TypedKey(key)
	}
}

// FocusGained puts the caret after the text that a box starts with, where Fyne puts it before.
func (e *Entry) FocusGained() {
	if !e.visited && !e.MultiLine {
		e.CursorColumn = utf8.RuneCountInString(e.Text)
	}
	e.visited = true
	e.Entry.FocusGained()
	reveal(e)
}

// Replace sets the text, and leaves the caret after it.
func (e *Entry) Replace(text string) {
	e.SetText(text)
	e.CursorColumn = utf8.RuneCountInString(e.Text)
	e.Refresh()
}

// FocusLost implements [fyne.Focusable].
func (e *Entry) FocusLost() {
	if e.Entry.FocusLost(); e.OnLeft != nil {
		e.OnLeft()
	}
}

// passOn gives the window a key that the focused widget has no use for.
func passOn(from fyne.CanvasObject, key *fyne.KeyEvent) {
	if on := canvasOf(from); on != nil && on.OnTypedKey() != nil {
		on.OnTypedKey()(key)
	}
}

// Suggest gives the entry a drop-down, opened by its arrow or by the Down key, of
// what suggestions returns at that moment.
func (e *Entry) Suggest(suggestions func() []string) {
	open := func() {
		menu, on := fyne.NewMenu(""), canvasOf(e)
		texts := suggestions()
		for _, text := range texts[:min(len(texts), maxSuggestions)] {
			menu.Items = append(menu.Items, fyne.NewMenuItem(text, func() { e.Replace(text) }))
		}
		if len(texts) > maxSuggestions {
			menu.Items = append(menu.Items, &fyne.MenuItem{Label: "Type part of a name to see the rest", Disabled: true})
		}
		if len(menu.Items) > 0 {
			widget.ShowPopUpMenuAtRelativePosition(menu, on, fyne.NewPos(0, e.Size().Height), e)
		}
	}
	arrow := &tappableIcon{tapped: open}
	arrow.Resource = theme.MenuDropDownIcon()
	arrow.ExtendBaseWidget(arrow)
	e.ActionItem = arrow
	e.OnKey = func(key fyne.KeyName) bool {
		if key == fyne.KeyDown {
			open()
		}
		return key == fyne.KeyDown
	}
}

// A menu lays out all its items, in sight or not.
const maxSuggestions = 40

// A tappableIcon is a button that Tab skips.
type tappableIcon struct {
	widget.Icon
	tapped func()
}

func (i *tappableIcon) Tapped(*fyne.PointEvent) { i.tapped() }

// An Option is one thing to choose, and how it reads.
type Option struct{ Value, Label string }

// A Choice is a drop-down of options.
type Choice struct {
	widget.Select
	options []Option
}

// NewChoice returns a drop-down that shows the option with the given value.
func NewChoice(options []Option, value string, changed func(value string)) *Choice {
	c := &Choice{options: options}
	c.PlaceHolder = "Choose…"
	for _, option := range options {
		c.Options = append(c.Options, Plain(option.Label))
		if option.Value == value {
			c.Selected = Plain(option.Label)
		}
	}
	c.OnChanged = func(string) {
		if Touch(); changed != nil {
			changed(c.Value())
		}
	}
	c.ExtendBaseWidget(c)
	return c
}

// TypedRune chooses the next option that begins with the letter.
func (c *Choice) TypedRune(typed rune) {
	for step := range c.Options {
		if i := (c.SelectedIndex() + 1 + step) % len(c.Options); strings.HasPrefix(strings.ToLower(c.Options[i]), strings.ToLower(string(typed))) {
			c.SetSelectedIndex(i)
			return
		}
	}
}

// TypedKey implements [fyne.Focusable].
func (c *Choice) TypedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyEscape || isEnter(key) {
		passOn(c, key)
	} else {
		c.Select.TypedKey(key)
	}
}

// FocusGained implements [fyne.Focusable].
func (c *Choice) FocusGained() {
	c.Select.FocusGained()
	reveal(c)
}

// Value returns the chosen option's value, or "".
func (c *Choice) Value() string {
	if i := c.SelectedIndex(); i >= 0 {
		return c.options[i].Value
	}
	return ""
}
