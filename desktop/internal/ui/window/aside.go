package window

import (
	"errors"
	"slices"

	"example.com/counterfoil/desktop/internal/ui/widget"
)

// SetAside are dialogs that have been taken off the screen with all that was typed in them, lowest first.
type SetAside []*Dialog

// SetAsideForms takes the dialogs off the screen, up to the highest form, and
// empties their password boxes. It closes the rest, and returns nil if that is all of them.
func (w *Window) SetAsideForms() SetAside {
	for top := w.TopDialog(); top != nil && !top.isForm(); top = w.TopDialog() {
		top.Close()
	}
	if len(w.dialogs) == 0 {
		return nil
	}
	aside := SetAside(w.dialogs)
	w.dialogs = nil
	for _, d := range slices.Backward(aside) {
		d.popup.Hide()
		for _, input := range Inputs(d.body) {
			if entry, ok := input.(*widget.Entry); ok && entry.Secret {
				entry.SetText("")
			}
		}
	}
	return aside
}

func (d *Dialog) isForm() bool { return !d.ClosesOnLock && len(Inputs(d.body)) > 0 }

// Restore shows the dialogs again. Any work that they were doing has ended with the window's [Window.Reset].
func (w *Window) Restore(aside SetAside) {
	for _, d := range aside {
		w.dialogs = append(w.dialogs, d)
		d.popup.Show()
		if d.OnRestored != nil {
			d.OnRestored()
		}
		if d.progress.Visible() {
			d.cancel = nil
			d.SetBusy(false)
			d.Fail(errors.New("the window locked before this had finished: try it again"))
		}
		d.Fit()
	}
	w.Focus(Inputs(w.TopDialog().body)[0])
}
