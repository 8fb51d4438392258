package screen

import (
	"context"
	"errors"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/sync/pack"
)

// A NewSecret is a passphrase or password that is typed twice.
type NewSecret struct {
	Object       widget.Object
	first, again *widget.Entry
}

// AskTwice returns the two boxes, side by side.
func AskTwice(label, again, hint string) NewSecret {
	s := NewSecret{first: widget.NewPassword(), again: widget.NewPassword()}
	s.Object = widget.SideBySide(widget.Field(label, s.first, hint), widget.Field(again, s.again))
	return s
}

// Text returns what was typed, with an error if the boxes differ.
func (s NewSecret) Text() (string, error) {
	if s.first.Text != s.again.Text {
		return "", errors.New("the two do not match: type them again")
	}
	return s.first.Text, nil
}

// PackFields ask for a pack, and for what decrypts it.
type PackFields struct {
	Object         widget.Object
	File, identity window.PathField
	Passphrase     *widget.Entry
}

// NewPackFields returns empty fields. The label is the pack's.
func NewPackFields(w *window.Window, label string) PackFields {
	f := PackFields{File: w.PathField(window.FileOrFolder), identity: w.PathField(window.File)}
	f.Passphrase = widget.NewPassword()
	f.Object = widget.Column(widget.Field(label, f.File.Object), widget.SideBySide(
		widget.Field("Its passphrase, if it has one", f.Passphrase),
		widget.Field("Or your age identity file", f.identity.Object)))
	return f
}

// Opener reads the fields, and returns the background work that opens the pack.
func (f PackFields) Opener() Reader[*pack.Pack] {
	path, typed, unlock := f.File.Path(), f.Passphrase.Text, pack.Unlock{IdentityFile: f.identity.Path()}
	if typed != "" {
		unlock.Passphrase = func() (string, error) { return typed, nil }
	}
	return func(context.Context) (*pack.Pack, error) { return pack.Open(path, unlock) }
}

// OfferLoss asks whether to accept a loss of entries that the operator has admitted.
func OfferLoss(w *window.Window, message string, accept func(*window.Dialog)) {
	message += " If you accept it, the loss is shown here and in your report ever after."
	w.Ask("The operator has admitted a loss", 520, widget.Notice(view.Bad, message), "Accept the loss", accept)
}
