package sheet

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"example.com/counterfoil/shared/cell"
)

const (
	// maxRecords leaves room for titles, totals and a header on every page.
	maxRecords = MaxRows + MaxRows/10
	// previewBytes bounds the text read to choose a separator or a sheet.
	previewBytes = 1 << 20
	// maxFaults is as many as are kept for one row.
	maxFaults = 4
)

// A record is a row of the file that holds something. Columns count from 0.
type record struct {
	line     int
	cells    []string // up to the last value
	faults   []*Fault // they matter only if the row turns out to be data
	fields   int      // in a text file, counting empty ones at the end
	formulas uint16   // how many of the values a formula gave
	hidden   bool
}

func (r record) at(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

func (r record) values() []string {
	if !slices.Contains(r.cells, "") {
		return r.cells
	}
	return slices.DeleteFunc(slices.Clone(r.cells), func(text string) bool { return text == "" })
}

func (r *record) blame(f *Fault) {
	if len(r.faults) == maxFaults {
		// The last that is kept stands for the rest, so it must count against the whole row.
		f.OneCell, r.faults = false, r.faults[:maxFaults-1]
	}
	r.faults = append(slices.Clip(r.faults), f)
}

// A grid gathers the records of either format, and holds them to the limits.
type grid struct {
	records []record
	notes
	usage
	preview bool  // only the rows that may hold the header are wanted
	fault   error // the first that matters even in a row that is not data
}

// usage is how much of the limits a file has taken.
type usage struct{ bytes, cells, rows int }

// errPreviewFull stops the reading of a preview.
var errPreviewFull = errors.New("the preview is full")

func (g *grid) spoil(r *record, f *Fault) {
	r.blame(f)
	if g.fault == nil {
		g.fault = f
	}
}

// set tidies text and stores it in a column of r.
func (g *grid) set(r *record, column int, text string) error {
	g.bytes += len(text)
	if g.bytes > MaxText {
		return errTooMuchText
	} else if g.preview && g.bytes > previewBytes {
		return errPreviewFull
	}
	if len(text) > MaxCell && utf8.RuneCountInString(text) > MaxCell {
		g.spoil(r, faultAt(r.line, column, "the cell has more than 32,767 characters; shorten it"))
		text = shorten(text, maxLabel)
	}
	// Fixed-width exports pad with NUL.
	text = cell.Clean(strings.Trim(text, "\x00 "))
	switch {
	case text == "":
		return nil
	case column >= MaxColumns:
		return faultAt(r.line, column, "the table has more than %d columns; delete those not needed", MaxColumns)
	case strings.Contains(text, "\x00"):
		g.spoil(r, faultAt(r.line, column, "%s has a NUL character in it; type it again", quote(text)))
	}
	if r.cells == nil && len(g.records) > 0 {
		r.cells = make([]string, 0, min(len(g.records[len(g.records)-1].cells), 32)) // Most rows are like the last.
	}
	for len(r.cells) <= column {
		r.cells = append(r.cells, "")
		g.cells++
	}
	r.cells[column] = text
	if g.cells > MaxCells {
		return errTooManyCells
	}
	return nil
}

// add keeps r unless it is blank.
func (g *grid) add(r record) error {
	if len(r.cells) == 0 {
		return nil
	}
	if len(g.records) == cap(g.records) {
		g.records = slices.Grow(g.records, len(g.records)) // Doubling copies less than append would.
	}
	g.records = append(g.records, r)
	g.rows++
	switch {
	case g.preview && g.rows > headerWindow:
		return errPreviewFull
	case g.rows > maxRecords:
		return errTooManyRows
	}
	return nil
}
