package widget

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/shared/record"
)

// An Option is one thing to choose, and how it reads.
type Option struct{ Value, Label string }

// Opt returns an option.
func Opt(value, label string) Option { return Option{value, label} }

// Options returns an option for each of a field's choices.
func Options[S ~string](choices ...S) (options []Option) {
	for _, choice := range choices {
		options = append(options, Option{string(choice), record.Label(choice)})
	}
	return options
}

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
		NoteInput()
		if changed != nil {
			changed(c.Value())
		}
	}
	c.ExtendBaseWidget(c)
	return c
}

// TypedRune chooses the next option that begins with the letter.
func (c *Choice) TypedRune(typed rune) {
	for step := range c.Options {
		i := (c.SelectedIndex() + 1 + step) % len(c.Options)
		if strings.HasPrefix(strings.ToLower(c.Options[i]), strings.ToLower(string(typed))) {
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
	tookFocus(c)
}

// Value returns the chosen option's value, or "".
func (c *Choice) Value() string {
	if i := c.SelectedIndex(); i >= 0 {
		return c.options[i].Value
	}
	return ""
}
