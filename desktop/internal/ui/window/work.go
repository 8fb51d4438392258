package window

import (
	"context"

	"example.com/counterfoil/desktop/internal/ui/widget"
)

// Run does the dialog's work in the background, with its actions disabled and its
// progress shown. Cancel stops the work. done is called even then, because the work
// may have had its effect before it stopped.
func (d *Dialog) Run(work func(context.Context) error, done func(error)) {
	d.problem.Hide()
	d.progress.Set(0, 0)
	d.SetBusy(true)
	d.cancel = d.window.Background(work, func(err error) {
		d.cancel = nil
		d.SetBusy(false)
		done(err)
	})
}

// Finish runs the work. If it fails, the dialog says why. Otherwise it closes, and then is called.
func (d *Dialog) Finish(work func(context.Context) error, then func()) {
	d.Run(work, func(err error) {
		if err != nil {
			d.Fail(err)
			return
		}
		d.Close()
		then()
	})
}

// Run is [Dialog.Run] for work that has a result.
func Run[T any](d *Dialog, work func(context.Context) (T, error), done func(T, error)) {
	var result T
	d.Run(storing(&result, work), func(err error) { done(result, err) })
}

// Finish is [Dialog.Finish] for work that has a result.
func Finish[T any](d *Dialog, work func(context.Context) (T, error), then func(T)) {
	var result T
	d.Finish(storing(&result, work), func() { then(result) })
}

// Progress moves the dialog's bar. The work calls it, off the UI thread.
func (d *Dialog) Progress(done, total int64) { d.window.Post(func() { d.progress.Set(done, total) }) }

// SetBusy disables the dialog's actions and shows its progress bar, or undoes that.
func (d *Dialog) SetBusy(busy bool) {
	for _, button := range d.Buttons[1:] {
		button.EnabledIf(!busy)
	}
	widget.Show(d.progress, busy)
	d.Fit()
}

// Fail shows why the dialog's work failed.
func (d *Dialog) Fail(err error) {
	widget.SetMessage(d.problem, d.window.Explain(err))
	d.Fit()
}
