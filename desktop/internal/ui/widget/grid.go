package widget

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/words"
)

// A Grid is a dense table of any length, in which one row is chosen by click or
// by the arrow keys. It draws only the rows in sight. Its columns can be resized, and it remembers their widths.
type Grid struct {
	widget.BaseWidget
	// OnChosen hears of the chosen row, OnEntered of Enter or a double click on it,
	// and OnSort, if set, of a click on a heading.
	OnChosen, OnEntered, OnSort func(int)
	// Marks, if set, gives a cell's text in pieces, of which those that matched a search are highlighted.
	Marks func(row, column int) []words.Piece

	// defaults are the columns as they were given, and columns as the user has resized them.
	defaults, columns []GridColumn
	twoLines          bool
	length, chosen    int
	cells             func(row int) []view.Cell
	sorted            int
	descending        bool
	clickedAt         time.Time
	list              *rows
	header, empty     *Container
}

// NewGrid returns an empty grid.
func NewGrid(columns ...GridColumn) *Grid {
	g := &Grid{defaults: columns, chosen: -1, sorted: -1, empty: Stack(), OnChosen: func(int) {}}
	g.header = Stack()
	g.list = &rows{grid: g}
	g.list.Length = func() int { return g.length }
	g.list.CreateItem = func() Object { return newGridRow(rowHeight + If[float32](g.twoLines, lineHeight, 0)) }
	g.list.UpdateItem = func(row int, item Object) {
		cells, shown := g.cells(row), item.(*gridRow)
		shown.draw = func(p *Pen) {
			g.drawMarks(p, row)
			drawRow(p, g.columns, cells)
		}
		shown.tapped = func() { g.clicked(row) }
		item.Refresh()
	}
	g.list.OnSelected = func(row int) {
		if row != g.chosen {
			NoteInput()
			g.chosen = row
			g.OnChosen(row)
		}
	}
	g.list.ExtendBaseWidget(g.list)
	// Until it has a size, a list cannot scroll: to the top it panics, and to a row it overshoots.
	g.list.Resize(fyne.NewSize(600, 12*rowHeight))
	g.ExtendBaseWidget(g)
	g.setWeights(fyne.CurrentApp().Preferences().FloatList(widthsKey(columns)))
	return g
}

// heading is a stop for Tab only if it sorts.
func (g *Grid) heading(i int) Object {
	column := g.columns[i]
	draw := func(p *Pen) {
		t, label := headingFont, column.Label
		if i == g.sorted && g.descending {
			t.Colour, label = Accent, "↓ "+label
		} else if i == g.sorted {
			t.Colour, label = Accent, "↑ "+label
		}
		writeCell(p, column, label, t, 0, p.Width)
	}
	if g.OnSort == nil {
		return NewDrawing(fyne.NewSize(0, rowHeight), draw)
	}
	return NewHotspot(column.Label, rowHeight, draw, func() { g.OnSort(i) })
}

// clicked chooses a row and, at a double click, enters it. Fyne's own double tap would delay every single one.
func (g *Grid) clicked(row int) {
	twice := row == g.chosen && time.Since(g.clickedAt) < fyne.CurrentApp().Driver().DoubleTapDelay()
	g.clickedAt = time.Now()
	if on := canvasOf(g); on != nil {
		on.Focus(g.list)
	}
	g.Choose(row)
	if twice && g.OnEntered != nil {
		g.OnEntered(row)
	}
}

// CreateRenderer implements [fyne.Widget].
func (g *Grid) CreateRenderer() fyne.WidgetRenderer {
	g.header.Objects = nil
	for i := range g.columns {
		handle := newEdge(g, i)
		handle.Hidden = i == len(g.columns)-1
		g.header.Add(Stack(g.heading(i), container.NewBorder(nil, nil, nil, handle)))
	}
	top := Column(container.New(layout.NewCustomPaddedLayout(0, 0, 0, gutter), g.header), widget.NewSeparator())
	return widget.NewSimpleRenderer(Page(top, Stack(g.list, g.empty)))
}

// Set gives the grid its rows, and the one that is chosen, or -1. It calls OnChosen for that one.
func (g *Grid) Set(length, chosen int, cells func(row int) []view.Cell, ifEmpty string) {
	chosen = min(chosen, length-1)
	g.length, g.cells, g.chosen = length, cells, chosen
	g.empty.Hidden = length > 0
	Put(g.empty, Empty(ifEmpty))
	if g.fitRows() {
		g.list.Refresh() // The list must know its rows' height before it scrolls.
	}
	g.list.UnselectAll()
	if chosen >= 0 {
		g.list.Select(chosen)
		g.OnChosen(chosen)
	} else {
		g.list.ScrollToTop()
	}
	g.list.Refresh()
}

// SetRows is like [Grid.Set], for rows whose cells are already known.
func (g *Grid) SetRows(rows [][]view.Cell, chosen int, ifEmpty string) {
	g.Set(len(rows), chosen, func(row int) []view.Cell { return rows[row] }, ifEmpty)
}

// Len returns the number of rows.
func (g *Grid) Len() int { return g.length }

// Row returns a row's cells.
func (g *Grid) Row(row int) []view.Cell { return g.cells(row) }

// Chosen returns the chosen row, or -1.
func (g *Grid) Chosen() int { return g.chosen }

// Choose chooses the row, or the nearest that there is.
func (g *Grid) Choose(row int) {
	if g.length > 0 {
		g.list.Select(min(max(row, 0), g.length-1))
	}
}

// Sorted marks the column that the rows are sorted by, or none for -1.
func (g *Grid) Sorted(column int, descending bool) {
	g.sorted, g.descending = column, descending
	g.header.Refresh()
}

// Key moves the choice or enters it, and reports whether the key was one that does.
func (g *Grid) Key(key fyne.KeyName) bool {
	steps := map[fyne.KeyName]int{fyne.KeyUp: -1, fyne.KeyDown: 1, fyne.KeyPageUp: -15, fyne.KeyPageDown: 15}
	if step, ok := steps[key]; ok {
		g.Choose(g.chosen + step)
		return true
	}
	if isEnter(&fyne.KeyEvent{Name: key}) && g.OnEntered != nil && g.length > 0 {
		g.OnEntered(max(g.chosen, 0))
		return true
	}
	return false
}

// Keyboard returns what to focus so that keys reach the grid.
func (g *Grid) Keyboard() fyne.Focusable { return g.list }
