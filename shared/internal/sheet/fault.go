package sheet

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// A Fault is a reason not to trust a row as it was read.
type Fault struct {
	Line int
	// Heading and Text are those of the cell at fault, if one is.
	Heading, Text string
	Cause         string
	// OneCell means that the row's other cells are sound.
	OneCell bool

	column int // from 0, or wholeRow
}

const wholeRow = -1

func (f *Fault) Error() string {
	if f.column == wholeRow {
		return f.Cause
	}
	return fmt.Sprintf("row %d, column %s: %s", f.Line, letters(f.column), f.Cause)
}

func faultAt(line, column int, format string, args ...any) *Fault {
	return &Fault{Line: line, column: column, Cause: fmt.Sprintf(format, args...)}
}

func cellFault(line, column int, format string, args ...any) *Fault {
	f := faultAt(line, column, format, args...)
	f.OneCell = true
	return f
}

// FirstFew names the first few items and counts the rest.
func FirstFew(items []string) string {
	const shown = 10
	if len(items) <= shown {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
}

// notes are sentences to show to the user.
type notes []string

func (n *notes) notef(format string, args ...any) { *n = append(*n, fmt.Sprintf(format, args...)) }

// noteAll adds one note for all the places, if any, where something was seen.
func (n *notes) noteAll(what string, places []string) {
	if len(places) > 0 {
		n.notef("%s: %s.", what, FirstFew(places))
	}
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
func quote(text string) string { return fmt.Sprintf("%q", shorten(text, 60)) }

func shorten(text string, most int) string {
	if utf8.RuneCountInString(text) > most {
		return fmt.Sprintf("%.*s…", most, text)
	}
	return text
}
