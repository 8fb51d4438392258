package document

import (
	"fmt"
	"strings"
)

const (
	tableSize    = 8.5 // points, shrinking as far as smallestSize for a wide table
	smallestSize = 6.0
	cellInset    = 1.9 // millimetres at each side of a cell, at tableSize

	// longestWord is the most that a column widens to avoid breaking a word.
	longestWord = 27.0
)

// A grid is a table's columns, fitted to the page.
type grid struct {
	columns []Column
	widths  []float64
	scale   float64 // of the type and insets
}

func (r *report) table(t Table) error {
	rows, err := r.collect(t)
	if err != nil {
		return err
	}
	if len(rows) == 0 {
		r.paragraph(t.emptyText(), muted)
		return nil
	}
	g := r.fit(t, rows)
	header := r.tableRow(g, t.header(), r.headerPen)
	header.before, header.fill, header.rule = blockGap, wash, accent
	if header.height() > r.pageHeight()/3 {
		return fmt.Errorf("%w: the column headings fill over a third of a page; choose XLSX or CSV", ErrTooLarge)
	}
	r.hold(header)
	r.header = &header
	for _, row := range rows {
		r.place(r.tableRow(g, row, r.cellPen))
	}
	r.header = nil
	r.y++
	return nil
}

func (r *report) collect(t Table) ([][]Cell, error) {
	if len(t.Columns) > MaxPDFColumns {
		return nil, fmt.Errorf("%w: a table in a PDF or a DOCX holds at most %d columns, and this has %d; choose XLSX or CSV",
			ErrTooLarge, MaxPDFColumns, len(t.Columns))
	}
	var rows [][]Cell
	_, err := t.eachRow(func(cells []Cell) error {
		r.rows++
		if r.rows > MaxPDFRows {
			return fmt.Errorf("%w: a PDF or a DOCX holds at most %s rows; narrow the selection, or choose XLSX or CSV",
				ErrTooLarge, Int(MaxPDFRows))
		}
		rows = append(rows, cells)
		return nil
	})
	return rows, err
}

func (r *report) headerPen(Column, Cell) pen { return pen{r.bold, tableSize - 0.5, accent} }

func (r *report) cellPen(column Column, cell Cell) pen {
	p := pen{r.regular, tableSize, ink}
	if cell.tone != Neutral {
		p.face = r.bold
		p.colour, _ = cell.tone.colours()
	}
	if column.Mono {
		return r.monospaced(p, cell.String())
	}
	return p
}

func (r *report) tableRow(g grid, cells []Cell, penFor func(Column, Cell) pen) strip {
	s := strip{padding: 1.3 * g.scale, rule: hairline}
	x, inset := sideMargin, cellInset*g.scale
	for i, cell := range cells {
		p := penFor(g.columns[i], cell)
		p.size *= g.scale
		b := newBox(p, x+inset, g.widths[i]-2*inset, unbroken(cell))
		b.right = g.columns[i].Right
		s.boxes = append(s.boxes, b)
		x += g.widths[i]
	}
	return s
}

// unbroken lets a time wrap only after its date, and a date not at all.
func unbroken(cell Cell) string {
	if cell.kind != dateCell && cell.kind != timeCell {
		return cell.String()
	}
	words := strings.Fields(cell.String())
	return strings.Join(words[:3], "\u00A0") + " " + strings.Join(words[3:], "\u00A0")
}
