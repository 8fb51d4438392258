// Package sheet reads one table from a CSV, TSV or XLSX file as people really
// save it. The format, encoding, separator, sheet and header row are found from
// the content.
//
// Nothing is dropped or guessed silently. Whatever is skipped or assumed, other
// than blank rows and columns, is listed in [Table.Notes], and whatever is
// ambiguous is an error that names the row, the column and the cause.
//
// Cells come back as text, for package cell to parse. A workbook's dates are
// given as 2024-03-25 or 2024-03-25 14:30:00, percentages as 12.5%, booleans as
// TRUE or FALSE, formulas as their saved results, and errors as #N/A or the like.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// The limits on a file.
const (
	MaxBytes    = 50 << 20  // as saved
	MaxUnpacked = 100 << 20 // of a workbook's parts, and of the text in a table
	MaxRows     = 20_000    // below the header, not counting skipped rows
	MaxColumns  = 256       // up to the last that holds a value
	MaxCell     = 32_767    // characters, as in Excel
	MaxSheets   = 100
)

// Options steer [Read]. The zero value works for a tidy file.
type Options struct {
	// Known reports whether the caller recognises a heading, given as written.
	// It tells the header from titles, and the right sheet from the others.
	Known func(heading string) bool
	// Sheet names the sheet to read. A text file ignores it.
	Sheet string
	// Encoding names a text file's encoding, such as "windows-1250" or
	// "macintosh". A byte-order mark overrides it, and a workbook ignores it.
	Encoding string
}

// A Row is one row below the header.
type Row struct {
	Line  int      // the row number that a spreadsheet program shows
	Cells []string // one for each heading, trimmed
}

// A Table is a header and the rows below it, of which there may be none.
type Table struct {
	Sheet      string   // the sheet that was read; empty for a text file
	Sheets     []string // every sheet of the workbook
	Header     []string // distinct, and "Column C" where values have no heading
	HeaderLine int
	Rows       []Row
	Notes      []string // sentences to show to the user
}

var (
	errEmpty       = errors.New("the file is empty")
	errTooManyRows = errors.New("the file has more than 20,000 rows; split it into smaller files")
)

// Read reads the table in r. It returns a [*ChoiceError] when the user has to
// name a workbook's sheet.
func Read(r io.Reader, o Options) (*Table, error) {
	data, err := Load(r)
	if err != nil {
		return nil, err
	}
	known := o.Known
	o.Known = func(heading string) bool { return known != nil && len(heading) <= maxLabel && known(heading) }
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return readWorkbook(data, o)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, refuseCompoundFile(data)
	}
	return readText(data, o)
}

// Load returns all of r, or an error if that is more than [MaxBytes].
func Load(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("read the file: %w", err)
	}
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("the file is larger than %d MB; split it into smaller files", MaxBytes>>20)
	}
	return data, nil
}

// refuseCompoundFile explains Office's older container, which holds both .xls
// files and encrypted .xlsx files, and names its streams in UTF-16.
func refuseCompoundFile(data []byte) error {
	if bytes.Contains(data, []byte("E\x00n\x00c\x00r\x00y\x00p\x00t\x00e\x00d\x00P\x00a\x00c\x00k\x00")) {
		return errors.New("the workbook is encrypted; save a copy without its password or protective label")
	}
	return wrongFormat("an old Excel (.xls) or other Office file")
}

func wrongFormat(what string) error {
	return fmt.Errorf("the file is %s; save the table as an Excel workbook (.xlsx) or as CSV", what)
}
