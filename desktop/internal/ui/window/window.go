// Package window adds dialogs and background work to one of Fyne's windows.
//
// Widgets are touched only on the UI thread, and the disk and the network only off
// it: in a function given to [Window.Background], [Go], [Dialog.Run] or their like.
package window

import (
	"context"
	"sync"
	"time"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/ui/widget"
)

// A Window is a window on the screen, with its open dialogs and its running jobs.
type Window struct {
	App    fyne.App
	Native fyne.Window
	// Post runs a function on the UI thread.
	Post func(func())
	// OnKey, if set, hears the keys that no widget or dialog has taken.
	OnKey func(fyne.KeyName)
	// OnDamaged, if set, hears when an error shows that the replica is damaged.
	OnDamaged func()
	onDrop    func(paths []string)

	dialogs []*Dialog
	jobs    *jobs
}

// jobs are the background work begun since the last [Window.Reset].
type jobs struct {
	sync.WaitGroup
	ctx    context.Context
	cancel context.CancelFunc
}

func newJobs() *jobs {
	ctx, cancel := context.WithCancel(context.Background())
	return &jobs{ctx: ctx, cancel: cancel}
}

// New returns a window, not yet shown.
func New(app fyne.App) *Window {
	w := &Window{App: app, Native: app.NewWindow("Counterfoil"), Post: fyne.Do, jobs: newJobs()}
	w.Native.SetIcon(widget.Icon)
	w.Native.SetPadded(false)
	w.Native.Resize(fyne.NewSize(1340, 700)) // With its menu and title bar, this fits a screen of 1366×768.
	w.Native.Canvas().SetOnTypedKey(func(key *fyne.KeyEvent) {
		widget.NoteInput()
		if top := w.TopDialog(); top != nil {
			top.typedKey(key.Name)
		} else if w.OnKey != nil {
			w.OnKey(key.Name)
		}
	})
	w.Native.Canvas().SetOnTypedRune(func(typed rune) {
		if top := w.TopDialog(); top != nil && top.OnRune != nil {
			widget.NoteInput()
			top.OnRune(typed)
		}
	})
	return w
}

// SetContent fills the window.
func (w *Window) SetContent(content widget.Object) {
	widget.NoteInput()
	w.Native.SetContent(widget.Stack(widget.NewBackdrop(), content))
}

// Focus sends the keyboard to a widget.
func (w *Window) Focus(target fyne.Focusable) { w.Native.Canvas().Focus(target) }

// Reset closes the dialogs and menus, and cancels the background work. When the last job has
// returned it calls release, off the UI thread.
func (w *Window) Reset(release func()) {
	w.CloseDialogs()
	// An open drop-down may list names, which must not stay over the locked window.
	for overlays := w.Native.Canvas().Overlays(); overlays.Top() != nil; {
		overlays.Remove(overlays.Top())
	}
	old := w.jobs
	w.jobs, w.OnKey, w.OnDamaged, w.onDrop = newJobs(), nil, nil, nil
	old.cancel()
	w.jobs.Go(func() {
		old.Wait()
		release()
	})
}

// Wait returns when no background work is running.
func (w *Window) Wait() { w.jobs.Wait() }

// Background runs work off the UI thread, and then done on it, unless the window has been reset meanwhile.
func (w *Window) Background(work func(context.Context) error, done func(error)) (cancel func()) {
	running := w.jobs
	ctx, cancel := context.WithCancel(running.ctx)
	running.Go(func() {
		defer cancel()
		err := work(ctx)
		w.Post(func() {
			if running.ctx.Err() == nil {
				done(err)
			}
		})
	})
	return cancel
}

// Go is [Window.Background] for work that has a result.
func Go[T any](w *Window, work func(context.Context) (T, error), done func(T, error)) (cancel func()) {
	var result T
	return w.Background(storing(&result, work), func(err error) { done(result, err) })
}

func storing[T any](result *T, work func(context.Context) (T, error)) func(context.Context) error {
	return func(ctx context.Context) (err error) {
		*result, err = work(ctx)
		return err
	}
}

// After calls do on the UI thread after a delay, unless the window has been reset meanwhile.
func (w *Window) After(delay time.Duration, do func()) {
	ctx := w.jobs.ctx
	time.AfterFunc(delay, func() {
		w.Post(func() {
			if ctx.Err() == nil {
				do()
			}
		})
	})
}
