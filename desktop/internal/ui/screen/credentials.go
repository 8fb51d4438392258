package screen

import (
	"net/url"

	"example.com/counterfoil/desktop/internal/browser"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
)

// Credentials are the two boxes of a sign-in or a step-up.
type Credentials struct {
	Object         widget.Object
	Password, code *widget.Entry
}

// NewCredentials returns empty boxes.
func NewCredentials() Credentials {
	password, code := widget.NewPassword(), widget.NewEntry("", "")
	codeField := widget.Field("Code", code, "From your authenticator. Each works once.")
	boxes := widget.Column(widget.SideBySide(widget.Field("Password", password), codeField),
		widget.Hint("For a passkey or single sign-on, choose “Use my browser” instead, and go on there."))
	return Credentials{boxes, password, code}
}

// Ask shows a dialog whose body holds the boxes. It gives act what was typed, or else the browser.
func (c Credentials) Ask(
	w *window.Window, title string, width float32, body widget.Object, label string,
	act func(*window.Dialog, review.Credentials),
) {
	var d *window.Dialog
	d = w.Dialog(title, width, body,
		widget.NewButton("Use my browser", func() { act(d, review.Credentials{Browser: Browser(w)}) }),
		widget.Primary(label, func() { act(d, c.take()) }))
}

// take returns what was typed, and clears the code, which cannot be used again.
func (c Credentials) take() review.Credentials {
	defer c.code.SetText("")
	return review.Credentials{Password: c.Password.Text, Code: c.code.Text}
}

// Browser opens addresses in the user's browser.
func Browser(w *window.Window) browser.Opener {
	return func(address string) error {
		parsed, err := url.Parse(address)
		if err != nil {
			return err
		}
		return w.App.OpenURL(parsed)
	}
}
