package look

import (
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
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
	if e.OnKey != nil && e.OnKey(key.Name) {
		return
	}
	if on := fyne.CurrentApp().Driver().CanvasForObject(e); key.Name == fyne.KeyEscape && on != nil && on.OnTypedKey() != nil {
		on.OnTypedKey()(key)
		return
	}
	e.Entry.TypedKey(key)
}

// Primary returns the button that a screen or dialog leads with.
func Primary(label string, tapped func()) *widget.Button {
	return &widget.Button{Text: label, OnTapped: tapped, Importance: widget.HighImportance}
}

// Link returns text that goes somewhere.
func Link(text string, tapped func()) *widget.Hyperlink {
	return &widget.Hyperlink{Text: Plain(text), OnTapped: tapped, Truncation: fyne.TextTruncateEllipsis}
}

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

// Value returns the chosen option's value, or "".
func (c *Choice) Value() string {
	if i := c.SelectedIndex(); i >= 0 {
		return c.options[i].Value
	}
	return ""
}
