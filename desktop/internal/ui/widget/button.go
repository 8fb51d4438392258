package widget

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// Fyne's buttons, links and check boxes swallow every key but Space, so Enter and Esc
// would do nothing while one had the focus. These heed Enter, and pass the rest on.

// pressOrPassOn presses a focused widget, or else gives the key to the window.
func pressOrPassOn(from Object, key *fyne.KeyEvent, press func()) {
	if isEnter(key) || key.Name == fyne.KeySpace {
		press()
	} else {
		passOn(from, key)
	}
}

// A Button is pressed by a click, Enter or Space.
type Button struct{ widget.Button }

// NewButton returns an ordinary button.
func NewButton(label string, tapped func()) *Button { return IconButton(label, nil, tapped) }

// IconButton returns a button with an icon before its label.
func IconButton(label string, icon fyne.Resource, tapped func()) *Button {
	b := new(Button)
	b.Text, b.Icon, b.OnTapped = label, icon, tapped
	b.ExtendBaseWidget(b)
	return b
}

// Primary returns the button that a screen or dialog leads with.
func Primary(label string, tapped func()) *Button {
	b := NewButton(label, tapped)
	b.Importance = widget.HighImportance
	return b
}

// PlainIconButton returns a button that is only an icon.
func PlainIconButton(icon fyne.Resource, tapped func()) *Button {
	b := IconButton("", icon, tapped)
	b.Importance = widget.LowImportance
	return b
}

// Danger colours the button as one whose action cannot be undone.
func (b *Button) Danger() {
	b.Importance = widget.DangerImportance
	b.Refresh()
}

// Highlight makes the button a primary one, or an ordinary one.
func (b *Button) Highlight(on bool) {
	b.Importance = If(on, widget.HighImportance, widget.MediumImportance)
}

// IsOrdinary reports whether the button is neither primary nor dangerous.
func (b *Button) IsOrdinary() bool { return b.Importance == widget.MediumImportance }

// EnabledIf disables the button unless enabled, and returns it.
func (b *Button) EnabledIf(enabled bool) *Button {
	if enabled {
		b.Enable()
	} else {
		b.Disable()
	}
	return b
}

// TypedKey implements [fyne.Focusable].
func (b *Button) TypedKey(key *fyne.KeyEvent) { pressOrPassOn(b, key, func() { b.Tapped(nil) }) }

// FocusGained implements [fyne.Focusable].
func (b *Button) FocusGained() {
	b.Button.FocusGained()
	tookFocus(b)
}

// A Hyperlink is text that goes somewhere.
type Hyperlink struct{ widget.Hyperlink }

// ShortLink returns a link that takes just the width of its text.
func ShortLink(text string, tapped func()) *Hyperlink {
	l := new(Hyperlink)
	l.Text, l.OnTapped = Plain(text), tapped
	l.ExtendBaseWidget(l)
	return l
}

// Link returns a link that is cut short to fit its place.
func Link(text string, tapped func()) *Hyperlink {
	l := ShortLink(text, tapped)
	l.Truncation = fyne.TextTruncateEllipsis
	return l
}

// TypedKey implements [fyne.Focusable].
func (l *Hyperlink) TypedKey(key *fyne.KeyEvent) { pressOrPassOn(l, key, l.OnTapped) }

// FocusGained implements [fyne.Focusable].
func (l *Hyperlink) FocusGained() {
	l.Hyperlink.FocusGained()
	tookFocus(l)
}

// A Check is a box that a click or Space ticks.
type Check struct{ widget.Check }

// NewCheck returns a check box. changed may be nil.
func NewCheck(label string, checked bool, changed func(bool)) *Check {
	c := new(Check)
	c.Text, c.Checked, c.OnChanged = label, checked, changed
	c.ExtendBaseWidget(c)
	return c
}

// TypedKey implements [fyne.Focusable].
func (c *Check) TypedKey(key *fyne.KeyEvent) { passOn(c, key) }

// FocusGained implements [fyne.Focusable].
func (c *Check) FocusGained() {
	c.Check.FocusGained()
	tookFocus(c)
}
