package sheet

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"example.com/counterfoil/shared/cell"
)

const (
	// maxRecords leaves room for titles, totals and a header on every page.
	maxRecords = MaxRows + MaxRows/10
	// previewBytes bounds the text read to choose a separator or a sheet.
	previewBytes = 1 << 20
)

// A record is a row of the file that holds something. Columns count from 0.
type record struct {
	line   int
	cells  []string // up to the last value
	fields int      // in a text file, counting empty ones at the end
	hidden bool
	fault  error // matters only if the row turns out to be data
}

func (r record) at(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

func (r record) values() []string {
	values := make([]string, 0, len(r.cells))
	for _, text := range r.cells {
		if text != "" {
			values = append(values, text)
		}
	}
	return values
}

// A grid gathers the records of either format, and holds them to the limits.
type grid struct {
	records []record
	notes   []string
	size    int  // bytes of text
	preview bool // only the rows that may hold the header are wanted
}

// errPreviewFull stops the reading of a preview.
var errPreviewFull = errors.New("the preview is full")

var hardSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")

// set tidies text and stores it in a column of r.
func (g *grid) set(r *record, column int, text string) error {
	g.size += len(text)
	if g.size > MaxUnpacked {
		return fmt.Errorf("the table holds more than %d MB of text; split it into smaller files", MaxUnpacked>>20)
	} else if g.preview && g.size > previewBytes {
		return errPreviewFull
	}
	if len(text) > MaxCell && utf8.RuneCountInString(text) > MaxCell {
		return faultAt(r.line, column, "the cell has more than 32,767 characters; shorten it")
	}
	// Fixed-width exports pad with NUL.
	text = cell.Clean(strings.Trim(text, "\x00 "))
	switch {
	case text == "":
		return nil
	case column >= MaxColumns:
		return faultAt(r.line, column, "the table has more than %d columns; delete those not needed", MaxColumns)
	case strings.Contains(text, "\x00"):
		return faultAt(r.line, column, "%s has a NUL character in it; type it again", quote(text))
	case strings.ContainsAny(text, "\u00a0\u202f"):
		text = hardSpaces.Replace(text)
	}
	for len(r.cells) <= column {
		r.cells = append(r.cells, "")
	}
	r.cells[column] = text
	return nil
}

// add keeps r unless it is blank.
func (g *grid) add(r record) error {
	if len(r.cells) == 0 {
		return nil
	}
	g.records = append(g.records, r)
	switch {
	case g.preview && len(g.records) > headerWindow:
		return errPreviewFull
	case len(g.records) > maxRecords:
		return errTooManyRows
	}
	return nil
}

func (g *grid) notef(format string, args ...any) {
	g.notes = append(g.notes, fmt.Sprintf(format, args...))
}

// noteAll adds one note for all the places, if any, where something was seen.
func (g *grid) noteAll(what string, places []string) {
	if len(places) > 0 {
		g.notef("%s: %s.", what, FirstFew(places))
	}
}

// FirstFew names the first few items and counts the rest.
func FirstFew(items []string) string {
	const shown = 10
	if len(items) <= shown {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
}

func faultAt(line, column int, format string, args ...any) error {
	return fmt.Errorf("row %d, column %s: %s", line, letters(column), fmt.Sprintf(format, args...))
}

// letters names a column as a spreadsheet does, or by number beyond the last.
func letters(column int) string {
	name, err := excelize.ColumnNumberToName(column + 1)
	if err != nil {
		return fmt.Sprint(column + 1)
	}
	return name
}

// quote makes the start of a user's text safe to show in a message.
func quote(text string) string {
	const shown = 60
	if utf8.RuneCountInString(text) > shown {
		text = fmt.Sprintf("%.*s…", shown, text)
	}
	return fmt.Sprintf("%q", text)
}
