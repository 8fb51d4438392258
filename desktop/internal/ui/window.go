// Package ui is Counterfoil's window. A [Window] shows the start screen until a
// replica is unlocked, and then a session: a frame of trust round one page at a time.
//
// Widgets are touched only on Fyne's thread. Lists are drawn from outlines, which
// are in memory. Anything that reads the network, or more of a file than one AR's
// records, goes through [Window.background], and comes back through it.
package ui

import (
	"context"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"example.com/counterfoil/desktop/internal/look"
)

// A Window holds one replica at a time. Several can be open side by side.
type Window struct {
	app    fyne.App
	win    fyne.Window
	modals []*modal
	// post runs a function on the UI thread.
	post    func(func())
	work    *workers
	session *session
}

// workers are the background jobs of what the window is showing now.
type workers struct {
	sync.WaitGroup
	ctx  context.Context
	stop context.CancelFunc
}

const appearanceKey = "appearance"

// NewWindow returns a window, not yet shown.
func NewWindow(app fyne.App) *Window {
	app.Settings().SetTheme(look.Theme(app.Preferences().String(appearanceKey)))
	w := &Window{app: app, win: app.NewWindow("Counterfoil"), post: fyne.Do}
	w.reset()
	w.win.SetIcon(look.Icon)
	w.win.SetPadded(false)
	// With its menu and title bar, this fits a screen of 1366×768.
	w.win.Resize(fyne.NewSize(1340, 700))
	w.win.SetOnClosed(w.reset)
	w.win.Canvas().SetOnTypedKey(w.typedKey)
	return w
}

// Start shows the window: on the replica in dir if there is one, unlocked if the passphrase is given.
func (w *Window) Start(dir, passphrase string) {
	w.showStart()
	w.win.Show()
	if dir != "" {
		w.unlock(dir, passphrase)
	}
}

func (w *Window) another() *Window {
	other := NewWindow(w.app)
	other.post = w.post
	other.Start("", "")
	return other
}

// reset closes the dialogs, ends the background work, and locks the replica.
func (w *Window) reset() {
	w.closeDialogs()
	if old, s := w.work, w.session; old != nil {
		old.stop()
		go func() {
			if old.Wait(); s != nil {
				_ = s.ws.Close() // Nothing is left unwritten, so there is nothing to report.
			}
		}()
	}
	w.session, w.work = nil, new(workers)
	w.work.ctx, w.work.stop = context.WithCancel(context.Background())
}

func (w *Window) setContent(content fyne.CanvasObject) {
	look.Touch()
	w.win.SetContent(container.NewStack(look.NewBackdrop(), content))
}

func (w *Window) typedKey(key *fyne.KeyEvent) {
	look.Touch()
	if len(w.modals) > 0 {
		w.topDialog().typedKey(key.Name)
	} else if w.session != nil {
		w.session.typedKey(key.Name)
	}
}

func (w *Window) focus(target fyne.Focusable) { w.win.Canvas().Focus(target) }

// background runs work off the UI thread, and then done on it, unless the window
// has been locked or closed meanwhile.
func (w *Window) background(work func(context.Context) error, done func(error)) (cancel func()) {
	group := w.work
	ctx, cancel := context.WithCancel(group.ctx)
	group.Go(func() {
		defer cancel()
		err := work(ctx)
		w.post(func() {
			if group.ctx.Err() == nil {
				done(err)
			}
		})
	})
	return cancel
}

// later returns a space that is filled once load has run in the background.
func later[T any](w *Window, load func(context.Context) (T, error), draw func(T) fyne.CanvasObject) *fyne.Container {
	holder := container.NewStack()
	var loaded T
	w.background(func(ctx context.Context) (err error) {
		loaded, err = load(ctx)
		return err
	}, func(err error) {
		if err != nil {
			look.Fill(holder, look.Empty(w.explain(err)))
		} else if w.session.view != nil {
			look.Fill(holder, draw(loaded))
		}
	})
	return holder
}
