package widget

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// rows is a list whose arrow keys choose, where Fyne's only move a highlight.
type rows struct {
	widget.List
	grid *Grid
	// onRune, if set, hears what is typed.
	onRune func(rune)
}

// OnRune has the grid pass on characters typed at it.
func (g *Grid) OnRune(typed func(rune)) { g.list.onRune = typed }

func (r *rows) TypedRune(typed rune) {
	NoteInput()
	if r.onRune != nil {
		r.onRune(typed)
	}
}

func (r *rows) FocusGained() { deselectLabel() }

// Resize keeps the chosen row in sight, which may have been chosen before the list had its place.
func (r *rows) Resize(size fyne.Size) {
	changed := size.Height != r.Size().Height
	r.List.Resize(size)
	if changed {
		r.showChosen()
	}
}

func (r *rows) showChosen() {
	if r.Size().Height > rowHeight && r.grid.chosen > 0 {
		r.ScrollTo(r.grid.chosen)
	}
}

func (r *rows) TypedKey(key *fyne.KeyEvent) {
	switch {
	case r.grid.Key(key.Name):
	case key.Name == fyne.KeyHome:
		r.grid.Choose(0)
	case key.Name == fyne.KeyEnd:
		r.grid.Choose(r.grid.length)
	default:
		passOn(r, key)
	}
}

// A gridRow is one of the rows in sight.
type gridRow struct {
	Drawing
	tapped func()
}

func newGridRow(height float32) Object {
	r := new(gridRow)
	r.minSize, r.draw = fyne.NewSize(0, height), func(*Pen) {}
	r.ExtendBaseWidget(r)
	return r
}

func (r *gridRow) Tapped(*fyne.PointEvent) { r.tapped() }
