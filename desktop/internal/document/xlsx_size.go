package document

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// Column widths are in characters, and row heights in points.
const (
	narrowestColumn = 10
	widestColumn    = 78 // a SHA-256 in hex
	proseWidth      = 100
	sheetLineHeight = 15
)

// sheetWidths fits each column to its contents. If there is prose, a spare
// column makes up the width that it needs.
func sheetWidths(sample []sheetRow) []float64 {
	var widths []float64
	hasProse := false
	for _, row := range sample {
		cells := row.cells
		if row.role == proseRow {
			hasProse, cells = true, cells[:len(cells)-1]
		}
		for i, cell := range cells {
			if i == len(widths) {
				widths = append(widths, narrowestColumn)
			}
			const margin = 4 // room for a filter's button
			widths[i] = max(widths[i], min(math.Ceil(cell.width(cell.String()))+margin, widestColumn))
		}
	}
	if spare := proseWidth - sum(widths); hasProse && spare > 0 {
		widths = append(widths, max(spare, narrowestColumn))
	}
	return widths
}

// proseHeight estimates a row's height, since Excel fits none to merged cells.
func (s *sheet) proseHeight(row sheetRow) float64 {
	last := len(row.cells) - 1
	cell := row.cells[last]
	room := max(sum(s.widths[min(last, len(s.widths)):]), narrowestColumn)
	lines := 0.0
	for line := range strings.Lines(cell.text) {
		lines += math.Ceil(cell.width(line) / room)
	}
	return min(max(lines, 1)*sheetLineHeight*cell.style.scale()+2, excelize.MaxRowHeight)
}

func (c sheetCell) width(text string) float64 {
	return float64(utf8.RuneCountInString(text)) * c.style.scale()
}

// scale is the size of the style's type, relative to the default.
func (s cellStyle) scale() float64 {
	switch {
	case s.large:
		return 1.4
	case s.mono, s.bold:
		return 1.1
	}
	return 1
}

func sum(values []float64) float64 {
	total := 0.0
	for _, value := range values {
		total += value
	}
	return total
}
