package widget

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

const minColumnWidth = 36

// widthsKey names the preference that holds a grid's weights. Grids with the same headings share it.
func widthsKey(columns []GridColumn) string {
	key := "columns"
	for _, column := range columns {
		key += "/" + column.Label
	}
	return key
}

// setWeights lays the grid out again with the given weights, or with its own if they do not suit it.
func (g *Grid) setWeights(weights []float64) {
	g.columns = slices.Clone(g.defaults)
	if len(weights) == len(g.columns) && slices.Min(weights) > 0 {
		for i, weight := range weights {
			g.columns[i].Weight = float32(weight)
		}
	}
	g.header.Layout, g.twoLines = weightsOf(g.columns), false
	g.header.Refresh()
	g.fitRows()
	g.list.Refresh()
}

// moveEdge moves the right edge of a column, and returns the weights that result. The columns
// on the side that it moves towards give up the room, nearest first.
func (g *Grid) moveEdge(column int, by float32) (weights []float64) {
	_, widths := weightsOf(g.columns).spans(g.Size().Width - gutter)
	grows, step := column, 1
	if by < 0 {
		grows, step, by = column+1, -1, -by
	}
	for i := grows + step; i >= 0 && i < len(widths); i += step {
		taken := min(by, max(widths[i]-minColumnWidth, 0))
		widths[i], widths[grows], by = widths[i]-taken, widths[grows]+taken, by-taken
	}
	for i, width := range widths {
		// A column that had a share of the width keeps one, so that it still follows the window's size.
		weights = append(weights, float64(If(g.defaults[i].Weight > MaxShare, width, width/1000)))
	}
	return weights
}

// An edge is the handle between two headings. Dragging it resizes their columns,
// and a double click undoes all resizing.
type edge struct {
	Drawing
	grid   *Grid
	column int
	// weights are those of the drag in progress.
	weights []float64
}

func newEdge(g *Grid, column int) *edge {
	e := &edge{grid: g, column: column}
	e.minSize, e.draw = fyne.NewSize(8, 0), func(p *Pen) { p.Fill(Dim, 0.45, p.Width-1, 6, 1, p.Height-12, 0) }
	e.ExtendBaseWidget(e)
	return e
}

func (*edge) Cursor() desktop.Cursor { return desktop.HResizeCursor }

func (e *edge) Dragged(event *fyne.DragEvent) {
	NoteInput()
	e.weights = e.grid.moveEdge(e.column, event.Dragged.DX)
	e.grid.setWeights(e.weights)
}

func (e *edge) DragEnd() {
	fyne.CurrentApp().Preferences().SetFloatList(widthsKey(e.grid.columns), e.weights)
}

func (e *edge) DoubleTapped(*fyne.PointEvent) {
	fyne.CurrentApp().Preferences().RemoveValue(widthsKey(e.grid.columns))
	e.grid.setWeights(nil)
}

// fittedRows is how many rows are measured to decide whether a grid needs two lines for each.
const fittedRows = 100

// fitRows gives every row a second line if some of the first need one, and reports whether it did. Only
// resizing takes the line away again, so that rows do not jump about as a filter is typed.
func (g *Grid) fitRows() bool {
	if g.twoLines || g.Size().Width == 0 {
		return false
	}
	for row := 0; row < min(g.length, fittedRows) && !g.twoLines; row++ {
		g.twoLines = overflows(g.columns, g.cells(row), g.Size().Width)
	}
	return g.twoLines
}

// Resize implements [fyne.CanvasObject].
func (g *Grid) Resize(size fyne.Size) {
	changed := size.Width != g.Size().Width
	g.BaseWidget.Resize(size)
	if !changed {
		return
	}
	had := g.twoLines
	g.twoLines = false
	g.fitRows()
	if g.twoLines != had {
		g.list.Refresh()
		g.list.showChosen()
	}
}
