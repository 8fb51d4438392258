package viewer

import (
	"context"
	"slices"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/words"
)

// Index reads any new documents for search, in the background.
func Index(env screen.Env) {
	index := func(ctx context.Context) (int, error) { return env.Review.IndexDocuments(ctx, nil) }
	window.Go(env.Window, index, func(read int, err error) {
		if err != nil {
			env.Announce("Not every document can be searched. " + env.Explain(err))
		}
		if read > 0 {
			env.Redraw(screen.DocumentsPage)
		}
	})
}

// A Library is the Documents page.
type Library struct {
	screen.Env
	pane *screen.Pane
	// filter and onlyUnsearched are kept when the page is drawn again.
	filter         string
	onlyUnsearched bool
}

// NewLibrary returns the Documents page.
func NewLibrary(env screen.Env) *Library { return &Library{Env: env, pane: screen.NewPane()} }

// A row is a document, and whose it is.
type row struct {
	review.Document
	origin string
}

func (r row) cells() []view.Cell {
	origin, text := view.Cell{Text: r.origin}, view.Cell{Text: "Searched"}
	if r.Outside != nil {
		origin.Tone = view.Warn
	}
	if why := r.Unsearched(); why != "" {
		text = view.Cell{Text: why, Tone: view.Warn}
	}
	return []view.Cell{{Text: r.Name}, origin, text, {Text: r.PageCount()}, {Text: widget.FileSize(r.Size)}}
}

// Draw implements [screen.Screen].
func (l *Library) Draw(keys *screen.Keys) widget.Object {
	keys.Create = func() { addOutside(l.Env) }
	v := l.View
	read := func(context.Context) ([]row, error) {
		all, err := l.Review.Documents(v)
		rows := make([]row, len(all))
		for i := 0; i < len(all) && err == nil; i++ {
			rows[i].Document = all[i]
			rows[i].origin, err = all[i].Origin(v)
		}
		return rows, err
	}
	top := widget.Toolbar(screen.DocumentsPage, nil, widget.Primary("Add outside evidence…", keys.Create))
	return widget.Page(top, screen.Load(l.Env, l.pane, read,
		func(all []row) widget.Object { return l.list(keys, all) }))
}

func (l *Library) list(keys *screen.Keys, all []row) widget.Object {
	if len(all) == 0 {
		return widget.Empty("There are no documents. Files that the log lists appear here, with any outside evidence " +
			"that you add, such as an interview note or a letter from the FCA.")
	}
	var shown []row
	grid := widget.NewGrid(widget.Col("Document", 1), widget.Col("From", 1.1), widget.Col("Text", 1),
		widget.NumberCol("Pages", 60), widget.NumberCol("Size", 76))
	remove := widget.NewButton("Delete…", func() { deleteOutside(l.Env, shown[grid.Chosen()].Document) })
	grid.OnChosen = func(i int) { remove.EnabledIf(i >= 0 && shown[i].Outside != nil) }
	grid.OnEntered = func(i int) { Open(l.Env, shown[i].Document, Place{}) }
	refill := func() {
		query := words.Parse(l.filter)
		shown = slices.DeleteFunc(slices.Clone(all), func(r row) bool {
			return l.onlyUnsearched && r.Unsearched() == "" || query.Count(r.Name, r.origin) < len(query)
		})
		grid.Set(len(shown), min(0, len(shown)-1), func(i int) []view.Cell { return shown[i].cells() },
			"No document fits.")
	}
	filter := widget.NewEntry(l.filter, "Filter by name or origin…")
	filter.OnKey, filter.OnChanged = grid.Key, func(typed string) {
		l.filter = typed
		refill()
	}
	unsearched := widget.NewCheck("Only those with pages that cannot be searched", l.onlyUnsearched, func(on bool) {
		l.onlyUnsearched = on
		refill()
	})
	refill()
	keys.Grid, keys.Find = grid, func() { l.Focus(filter) }
	again := widget.NewButton("Try again", l.tryAgain)
	widget.Show(again, slices.ContainsFunc(all, func(r row) bool { return r.Text != nil && r.Text.Problem != "" }))
	hint := widget.Hint(widget.Count(len(all), "document") + ". Enter, or a double click, opens one. " +
		"Search finds the words inside them.")
	return widget.Card(widget.Page(widget.Inset(4, 4, widget.WithButtons(filter, unsearched, again, remove)),
		widget.WithFooter(grid, hint)))
}

func (l *Library) tryAgain() {
	l.Background(func(context.Context) error { return l.Review.ForgetProblems() }, func(err error) {
		if err != nil {
			l.Announce(l.Explain(err))
		}
		l.Redraw(screen.DocumentsPage)
		Index(l.Env)
	})
}
