package document

import (
	"cmp"
	"slices"
	"strings"
)

// A demand is the width that a column needs so that no word, date or number
// breaks, and the width at which nothing wraps.
type demand struct{ least, most float64 }

func (d *demand) include(p pen, cell Cell) {
	text := p.printable(unbroken(cell))
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ' ' || r == '\n' }) {
		width := p.width(word)
		if cell.kind == textCell {
			width = min(width, longestWord)
		}
		d.least = max(d.least, width+2*cellInset)
	}
	for line := range strings.Lines(text) {
		d.most = max(d.most, p.width(line)+2*cellInset)
	}
}

func (r *report) demands(t Table, rows [][]Cell) []demand {
	demands := make([]demand, len(t.Columns))
	for i, column := range t.Columns {
		demands[i] = demand{least: 4 * cellInset, most: 4 * cellInset}
		demands[i].include(r.headerPen(column, Cell{}), Text(column.Heading))
		for _, row := range rows {
			demands[i].include(r.cellPen(column, row[i]), row[i])
		}
	}
	return demands
}

// fit shares the page between the columns. If they cannot all have the least
// that they need, the type shrinks, and only then do words break.
func (r *report) fit(t Table, rows [][]Cell) grid {
	weighted := slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Weight > 0 })
	demands := r.demands(t, rows)
	var floors, weights []float64
	for i, d := range demands {
		weight := cmp.Or(t.Columns[i].Weight, 1)
		if !weighted {
			weight = min(d.most, r.width/2)
		}
		floors, weights = append(floors, d.least), append(weights, weight)
	}
	if !weighted {
		floors = unwrapShortColumns(floors, demands, r.width)
	}
	squeeze := min(r.width/sum(floors), 1)
	for i := range floors {
		floors[i] *= squeeze
	}
	return grid{t.Columns, share(r.width, weights, floors), max(squeeze, smallestSize/tableSize)}
}

// unwrapShortColumns raises floors so that columns of short values do not wrap
// for the sake of a long one, provided that leaves it a fair part of the page.
func unwrapShortColumns(floors []float64, demands []demand, width float64) []float64 {
	raised := slices.Clone(floors)
	for i, d := range demands {
		if d.most <= width/float64(len(demands)) {
			raised[i] = d.most
		}
	}
	if sum(raised) > 0.85*width {
		return floors
	}
	return raised
}

// share divides total in proportion to weights, except that no part falls
// below its floor. The floors must not add up to more than total.
func share(total float64, weights, floors []float64) []float64 {
	parts, weights := slices.Clone(floors), slices.Clone(weights)
	for settled := false; !settled; {
		settled = true
		unit := total / sum(weights)
		for i, weight := range weights {
			if weight == 0 {
				continue
			}
			parts[i] = weight * unit
			if parts[i] < floors[i] {
				parts[i], weights[i], settled = floors[i], 0, false
				total -= floors[i]
			}
		}
	}
	return parts
}
