package window

import (
	"path/filepath"

	"fyne.io/fyne/v2"
)

// OnDrop sets what files that are dropped on the window do when no dialog is open. It lasts until [Window.Reset].
func (w *Window) OnDrop(take func(paths []string)) {
	w.onDrop = take
	w.Native.SetOnDropped(func(_ fyne.Position, dropped []fyne.URI) {
		paths := make([]string, len(dropped))
		for i, uri := range dropped {
			paths[i] = filepath.FromSlash(uri.Path())
		}
		w.Drop(paths)
	})
}

// Drop hands files to the top dialog, if it takes them, or else to the screen.
func (w *Window) Drop(paths []string) {
	take := w.onDrop
	if d := w.TopDialog(); d != nil {
		take = d.OnDrop
	}
	if take != nil {
		take(paths)
	}
}
