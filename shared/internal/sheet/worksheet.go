package sheet

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"
)

// unsavedResult stands for a formula's missing result, so that its row is not
// taken for a blank one.
const unsavedResult = "=…"

// A worksheetReader turns a worksheet's elements into a grid.
type worksheetReader struct {
	book    *workbook
	grid    *grid
	row     record
	column  int // of the next cell
	cell    storedCell
	merged  []string // the cells that fillMerged has filled
	rounded []string // the cells that show fewer decimals than they hold
}

// A storedCell is what a cell's child elements held.
type storedCell struct {
	value             []byte
	hasValue, formula bool
}

func (w *workbook) readTab(t tab, g *grid) error {
	r := worksheetReader{book: w, grid: g, row: record{line: 1}}
	if err := w.walk(t.part, r.visit); err != nil {
		return err
	}
	g.noteAll("Given the value of the merged cell above", r.merged)
	g.noteAll("Rounded as the workbook shows them", r.rounded)
	return nil
}

func (r *worksheetReader) visit(e xml.StartElement, text string) error {
	switch e.Name.Local {
	case "v", "t":
		r.cell.value, r.cell.hasValue = append(r.cell.value, text...), true
	case "f":
		r.cell.formula = true
	case "c":
		return r.endCell(e)
	case "row":
		return r.endRow(e)
	case "mergeCell":
		return r.fillMerged(attribute(e, "ref"))
	}
	return nil
}

func (r *worksheetReader) endCell(e xml.StartElement) error {
	stored, kind := r.cell, attribute(e, "t")
	r.cell = storedCell{value: stored.value[:0]}
	if name := attribute(e, "r"); name != "" {
		column, line, err := excelize.CellNameToCoordinates(name)
		if err != nil || column <= r.column {
			return damaged(fmt.Errorf("cell %s is out of place", quote(name)))
		}
		r.column, r.row.line = column-1, line
	}
	column := r.column
	r.column++

	text, err := r.cellText(stored, column, kind, attribute(e, "s"))
	if err != nil {
		return damaged(faultAt(r.row.line, column, "%v", err))
	}
	if err := r.grid.set(&r.row, column, text); err != nil {
		return err
	}
	if stored.formula && r.row.at(column) != "" {
		r.row.formulas++
	}
	return nil
}

func (r *worksheetReader) endRow(e xml.StartElement) error {
	row := r.row
	if line, err := strconv.Atoi(attribute(e, "r")); err == nil {
		row.line = line
	}
	if n := len(r.grid.records); row.line < 1 || n > 0 && row.line <= r.grid.records[n-1].line {
		return damaged(fmt.Errorf("row %d is out of place", row.line))
	}
	row.hidden = isSet(e, "hidden")
	r.row, r.column = record{line: row.line + 1}, 0
	return r.grid.add(row)
}

func (r *worksheetReader) cellText(stored storedCell, column int, kind, style string) (string, error) {
	w, value := r.book, string(stored.value)
	switch {
	case stored.formula && value == "" && (kind != "str" || !stored.hasValue): // Only text can be empty.
		r.row.blame(cellFault(r.row.line, column,
			"the formula has no saved result; open the workbook in Excel and save it"))
		return unsavedResult, nil
	case stored.formula && w.uncalculated && value == "0":
		r.row.blame(cellFault(r.row.line, column, "the formula in %s was never calculated, and the 0 saved with it "+
			"is no result; open the workbook in Excel and save it", r.name(column)))
		return unsavedResult, nil
	case value == "":
		return "", nil
	}
	switch kind {
	case "s":
		index, err := strconv.Atoi(strings.TrimSpace(value))
		if err != nil || index < 0 || index >= len(w.shared) {
			return "", fmt.Errorf("shared text %s is missing", quote(value))
		}
		return w.shared[index], nil
	case "b":
		truth, err := strconv.ParseBool(value)
		return strings.ToUpper(strconv.FormatBool(truth)), err
	case "", "n":
		var format numberFormat
		if index, err := strconv.Atoi(cmp.Or(style, "0")); err == nil && index >= 0 && index < len(w.formats) {
			format = w.formats[index]
		}
		text, rounded := format.text(value, stored.formula, w.from1904)
		if rounded {
			r.rounded = append(r.rounded, r.name(column))
		}
		return text, nil
	}
	return unescape(value), nil
}

// name is that of a cell in the present row, such as D2.
func (r *worksheetReader) name(column int) string { return letters(column) + strconv.Itoa(r.row.line) }

// fillMerged gives the value of cells merged downwards to each of their rows.
// A number is a fault, as it may be each row's amount or their sum.
func (r *worksheetReader) fillMerged(area string) error {
	g := r.grid
	from, to, _ := strings.Cut(area, ":")
	column, top, fromErr := excelize.CellNameToCoordinates(from)
	_, bottom, toErr := excelize.CellNameToCoordinates(cmp.Or(to, from))
	if fromErr != nil || toErr != nil {
		return damaged(fmt.Errorf("%s is not a range of cells", quote(area)))
	}
	column--
	first, found := slices.BinarySearchFunc(g.records, top, func(row record, line int) int { return row.line - line })
	if !found || g.records[first].at(column) == "" {
		return nil
	}
	value := g.records[first].at(column)
	number := sync.OnceValue(func() bool { return isNumber(value) })
	for i := first + 1; i < len(g.records) && g.records[i].line <= bottom && g.records[i].at(column) == ""; i++ {
		row := &g.records[i]
		if number() {
			row.blame(cellFault(row.line, column, "the cell is merged with the number in row %d; "+
				"unmerge them and give each row its own", top))
		}
		if err := g.set(row, column, value); err != nil {
			return err
		}
		r.merged = append(r.merged, letters(column)+strconv.Itoa(row.line))
	}
	return nil
}
