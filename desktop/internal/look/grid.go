package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/view"
)

// A Head is a column of a [Grid] or a [Table].
type Head struct {
	Label string
	// Weight is as for [Across].
	Weight float32
	Right  bool
}

func weightsOf(heads []Head) across {
	weights := make([]float32, len(heads))
	for i, head := range heads {
		weights[i] = head.Weight
	}
	return across{weights: weights}
}

const (
	rowHeight = 25
	// gutter keeps the last column clear of the scroll bar.
	gutter = 6
)

func writeCell(p *Pen, head Head, text string, t Type, left, width float32) {
	if head.Right {
		t.Align = fyne.TextAlignTrailing
	}
	p.Write(text, t, left+6, p.Height/2, width-10)
}

// CellWidth returns the width of a column that shows all of the text.
func CellWidth(text string) float32 {
	return float32(int(fyne.MeasureText(text, theme.TextSize(), fyne.TextStyle{}).Width)) + 20
}

func drawRow(p *Pen, heads []Head, cells []view.Cell) {
	lefts, widths := weightsOf(heads).spans(p.Width - gutter)
	for i, cell := range cells {
		writeCell(p, heads[i], cell.Text, Type{Colour: ColorOf(cell.Tone)}, lefts[i], widths[i])
	}
}

var headType = Type{Colour: Dim, Size: 11.5, Bold: true}

// A Grid is a dense table of any length, in which one row is chosen by click or
// by the arrow keys. It draws only the rows in sight.
type Grid struct {
	widget.BaseWidget
	// OnChosen hears of the chosen row, OnEntered of Enter on it, and OnSort, if set, of a click on a heading.
	OnChosen, OnEntered, OnSort func(int)

	heads          []Head
	length, chosen int
	cells          func(row int) []view.Cell
	sorted         int
	descending     bool
	list           *rows
	header, empty  *fyne.Container
}

// NewGrid returns an empty grid.
func NewGrid(heads ...Head) *Grid {
	g := &Grid{heads: heads, chosen: -1, sorted: -1, empty: container.NewStack()}
	g.header = container.New(weightsOf(heads))
	for i := range heads {
		g.header.Add(g.heading(i))
	}
	g.list = &rows{grid: g}
	g.list.Length = func() int { return g.length }
	g.list.CreateItem = func() fyne.CanvasObject { return NewDrawing(fyne.NewSize(0, rowHeight), func(*Pen) {}) }
	g.list.UpdateItem = func(row int, item fyne.CanvasObject) {
		cells := g.cells(row)
		item.(*Drawing).draw = func(p *Pen) { drawRow(p, heads, cells) }
		item.Refresh()
	}
	g.list.OnSelected = func(row int) {
		if row != g.chosen {
			Touch()
			if g.chosen = row; g.OnChosen != nil {
				g.OnChosen(row)
			}
		}
	}
	g.list.ExtendBaseWidget(g.list)
	// Until it has a size, a list cannot scroll: to the top it panics, and to a row it overshoots.
	g.list.Resize(fyne.NewSize(600, 12*rowHeight))
	g.ExtendBaseWidget(g)
	return g
}

func (g *Grid) heading(column int) fyne.CanvasObject {
	head := g.heads[column]
	return NewHotspot(head.Label, fyne.NewSize(0, rowHeight), func(p *Pen) {
		t, label := headType, head.Label
		if column == g.sorted {
			t.Colour, label = Accent, map[bool]string{false: "↑ ", true: "↓ "}[g.descending]+label
		}
		writeCell(p, head, label, t, 0, p.Width)
	}, func() {
		if g.OnSort != nil {
			g.OnSort(column)
		}
	})
}

// CreateRenderer implements [fyne.Widget].
func (g *Grid) CreateRenderer() fyne.WidgetRenderer {
	top := Column(container.New(layout.NewCustomPaddedLayout(0, 0, 0, gutter), g.header), widget.NewSeparator())
	return widget.NewSimpleRenderer(container.NewBorder(top, nil, nil, nil, container.NewStack(g.list, g.empty)))
}

// Set gives the grid its rows, and the one that is chosen, or -1. It does not call OnChosen.
func (g *Grid) Set(length, chosen int, cells func(row int) []view.Cell, ifEmpty string) {
	g.length, g.cells, g.chosen = length, cells, chosen
	if Fill(g.empty); length == 0 {
		Fill(g.empty, Empty(ifEmpty))
	}
	g.list.UnselectAll()
	if chosen >= 0 {
		g.list.Select(chosen)
	} else {
		g.list.ScrollToTop()
	}
	g.list.Refresh()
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
	if step, ok := map[fyne.KeyName]int{fyne.KeyUp: -1, fyne.KeyDown: 1, fyne.KeyPageUp: -15, fyne.KeyPageDown: 15}[key]; ok {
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
	if Touch(); r.onRune != nil {
		r.onRune(typed)
	}
}

func (r *rows) FocusGained() {}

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

// Table is a short table that takes the height it needs. Each row can be clicked, if open is set.
func Table(heads []Head, rows [][]view.Cell, open func(row int)) *fyne.Container {
	table := Column(NewDrawing(fyne.NewSize(0, rowHeight-3), func(p *Pen) {
		lefts, widths := weightsOf(heads).spans(p.Width - gutter)
		for i, head := range heads {
			writeCell(p, head, head.Label, headType, lefts[i], widths[i])
		}
	}))
	for i, cells := range rows {
		draw := func(p *Pen) {
			p.Fill(Rule, 1, 4, 0, p.Width-8, 1, 0)
			drawRow(p, heads, cells)
		}
		if open == nil {
			table.Objects = append(table.Objects, NewDrawing(fyne.NewSize(0, rowHeight), draw))
		} else {
			table.Objects = append(table.Objects, NewHotspot(cells[0].Text, fyne.NewSize(0, rowHeight), draw, func() { open(i) }))
		}
	}
	return table
}
