package window

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"example.com/counterfoil/desktop/internal/ui/widget"
)

// newWindow returns a window, and a function that does its UI thread's work until there is no more.
func newWindow(t *testing.T) (w *Window, settle func()) {
	w = New(test.NewTempApp(t))
	w.App.Settings().SetTheme(widget.Theme("light"))
	posted := make(chan func(), 100)
	w.Post = func(f func()) { posted <- f }
	return w, func() {
		for w.Wait(); len(posted) > 0; w.Wait() {
			(<-posted)()
		}
	}
}

func untilCancelled(ctx context.Context) error {
	<-ctx.Done()
	return ctx.Err()
}

func TestCancelStopsTheWorkAndItsCallerHearsOfIt(t *testing.T) {
	w, settle := newWindow(t)
	var heard error
	d := w.Ask("Example", 300, widget.Text(""), "Save", func(d *Dialog) {
		d.Run(untilCancelled, func(err error) { heard = err })
	})
	d.Submit()
	d.Buttons[0].OnTapped()
	settle()
	if !errors.Is(heard, context.Canceled) || w.TopDialog() != d {
		t.Errorf("the caller heard %v, and the dialog in front is %v", heard, w.TopDialog())
	}
}

func TestAResetReleasesOnlyAfterTheWorkHasEndedAndDropsItsResult(t *testing.T) {
	w, settle := newWindow(t)
	var events []string
	w.Background(func(ctx context.Context) error {
		defer func() { events = append(events, "ended") }()
		return untilCancelled(ctx)
	}, func(error) { events = append(events, "shown") })
	w.Reset(func() { events = append(events, "released") })
	settle()
	if !slices.Equal(events, []string{"ended", "released"}) {
		t.Errorf("got %q", events)
	}
}

func TestEscAsksBeforeItDiscardsLongText(t *testing.T) {
	w, _ := newWindow(t)
	notes := widget.NewTextArea("", 3)
	w.Ask("Example", 300, notes, "Save", nil)
	notes.SetText("An hour's work")
	for _, staysOpen := range []bool{true, false} {
		notes.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEscape})
		if open := w.TopDialog() != nil; open != staysOpen {
			t.Fatalf("after Esc the dialog is open: %t", open)
		}
	}
}

func TestASuggestedNameIsSafeAndNotTaken(t *testing.T) {
	w, settle := newWindow(t)
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "A-B Ltd.zip"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	field := w.NewPathField(dir, "A/B Ltd.zip")
	settle()
	if want := filepath.Join(dir, "A-B Ltd-2.zip"); field.Path() != want {
		t.Errorf("got %s, want %s", field.Path(), want)
	}
}
