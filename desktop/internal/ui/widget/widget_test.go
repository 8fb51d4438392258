package widget

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"example.com/counterfoil/desktop/internal/view"
)

func show(t *testing.T, content Object) fyne.Canvas {
	shown := test.NewTempWindow(t, content)
	shown.Resize(fyne.NewSize(400, 300))
	return shown.Canvas()
}

func TestFocusScrollsAnEntryIntoSight(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(Theme("light"))
	first, last := NewEntry("", ""), NewEntry("", "")
	on := show(t, Scroll(Column(first, Sized(0, 900, Column()), last)))
	for _, entry := range []*Entry{last, first} {
		on.Focus(entry)
		if top := fyne.CurrentApp().Driver().AbsolutePositionForObject(entry).Y; top < 0 || top+entry.Size().Height > on.Size().Height {
			t.Fatalf("the focused entry is at %v, out of sight", top)
		}
	}
}

func TestARowChosenBeforeTheGridIsShownIsInSight(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(Theme("light"))
	grid := NewGrid(GridColumn{Label: "Name", Weight: 1})
	grid.Set(500, 400, func(int) []view.Cell { return []view.Cell{{Text: "Example"}} }, "")
	show(t, Card(grid))
	if offset := grid.list.GetScrollOffset(); offset < 390*rowHeight {
		t.Fatalf("the list is scrolled to %v, short of row 400", offset)
	}
}
