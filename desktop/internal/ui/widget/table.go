package widget

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/desktop/internal/view"
)

// A GridColumn is a column of a [Grid] or a [Table].
type GridColumn struct {
	Label string
	// Weight is as for [Across].
	Weight float32
	Right  bool
}

// Col returns a column of text.
func Col(label string, weight float32) GridColumn { return GridColumn{label, weight, false} }

// NumberCol returns a column that is set against its right edge.
func NumberCol(label string, weight float32) GridColumn { return GridColumn{label, weight, true} }

func weightsOf(columns []GridColumn) (a across) {
	for _, column := range columns {
		a.weights = append(a.weights, column.Weight)
	}
	return a
}

const (
	// rowHeight is that of a row of one line. A second line adds lineHeight.
	rowHeight, lineHeight = 25, 15
	// gutter keeps the last column clear of the scroll bar.
	gutter = 6
	// cellMargins is how much of a column's width its text cannot have.
	cellMargins = 10
)

var headingFont = Font{Colour: Dim, Size: 11.5, Bold: true}

func textWidth(text string) float32 {
	return fyne.MeasureText(text, theme.TextSize(), fyne.TextStyle{}).Width
}

// CellWidth returns the width of a column that shows all of the text.
func CellWidth(text string) float32 { return float32(int(roughWidth(text))) + 2*cellMargins }

// breakLine splits text after the last word that fits the width. The rest is empty if it all fits, or no word does.
func breakLine(text string, width float32) (first, rest string) {
	text = oneLine(text)
	if roughWidth(text) <= width {
		return text, ""
	}
	first = text
	for i, r := range text {
		if r != ' ' {
			continue
		} else if roughWidth(text[:i]) > width {
			break
		}
		first, rest = text[:i], text[i+1:]
	}
	return first, rest
}

// overflows reports whether a row of the given width would show more on two lines.
func overflows(columns []GridColumn, cells []view.Cell, width float32) bool {
	_, widths := weightsOf(columns).spans(width - gutter)
	for i, c := range cells {
		if _, rest := breakLine(c.Text, widths[i]-cellMargins); rest != "" {
			return true
		}
	}
	return false
}

// A line is part of a cell's text: where in the text it starts, and the height of its middle.
type line struct {
	text  string
	start int
	y     float32
}

// linesOf sets a cell's text on one line or, if it needs it and the row has room, on two.
func linesOf(p *Pen, text string, width float32) []line {
	if p.Height >= rowHeight+lineHeight {
		if first, rest := breakLine(text, width-cellMargins); rest != "" {
			return []line{{first, 0, (p.Height - lineHeight) / 2}, {rest, len(first) + 1, (p.Height + lineHeight) / 2}}
		}
	}
	return []line{{text, 0, p.Height / 2}}
}

func writeCell(p *Pen, column GridColumn, text string, font Font, left, width float32) {
	for _, l := range linesOf(p, text, width) {
		p.Write(l.text, If(column.Right, font.Right(), font), left+6, l.y, width-cellMargins)
	}
}

func drawRow(p *Pen, columns []GridColumn, cells []view.Cell) {
	lefts, widths := weightsOf(columns).spans(p.Width - gutter)
	for i, c := range cells {
		writeCell(p, columns[i], c.Text, Font{Colour: ColorOf(c.Tone)}, lefts[i], widths[i])
	}
}

// Table is a short table that takes the height it needs. Each row can be clicked.
func Table(columns []GridColumn, rows [][]view.Cell, open func(row int)) *Container {
	table := Column(NewDrawing(fyne.NewSize(0, rowHeight-3), func(p *Pen) {
		lefts, widths := weightsOf(columns).spans(p.Width - gutter)
		for i, column := range columns {
			writeCell(p, column, column.Label, headingFont, lefts[i], widths[i])
		}
	}))
	for i, cells := range rows {
		var row *Hotspot
		row = NewHotspot(cells[0].Text, rowHeight, func(p *Pen) {
			// Like wrapped text, a row learns its height when it is given its width.
			row.minSize.Height = rowHeight + If[float32](overflows(columns, cells, p.Width), lineHeight, 0)
			p.Fill(Rule, 1, 4, 0, p.Width-8, 1, 0)
			drawRow(p, columns, cells)
		}, func() { open(i) })
		table.Objects = append(table.Objects, row)
	}
	return table
}
