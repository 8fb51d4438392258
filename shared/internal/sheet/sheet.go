// Package sheet reads tables from a CSV, TSV or XLSX file as people really save
// it. The format, encoding, separator, sheet and header row are found from the
// content.
//
// Nothing is dropped or guessed silently. Each row that holds something is the
// header, one of [Table.Rows] or one of [Table.Skipped]. Whatever is assumed is
// listed in [Table.Notes], and whatever is ambiguous is a [Fault]. [Read] refuses
// a file at its first fault; [ReadAll] leaves each with its row.
//
// Cells come back as text, for package cell to parse. A workbook's dates are
// given as 2024-03-25 or 2024-03-25 14:30:00, percentages as 12.5%, booleans as
// TRUE or FALSE, formulas as their saved results, and errors as #N/A or the like.
// A currency, Dr or Cr that only a cell's format shows is written beside the number.
package sheet

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
)

// The limits on a file.
const (
	MaxBytes    = 50 << 20  // as saved
	MaxUnpacked = 400 << 20 // of a workbook's parts
	MaxText     = 100 << 20 // in a file's cells
	MaxRows     = 250_000   // below the header, not counting skipped rows
	MaxColumns  = 256       // up to the last that holds a value
	MaxCells    = 10_000_000
	MaxCell     = 32_767 // characters, as in Excel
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

// known is Known for any text, and for a caller that gave none.
func (o Options) known(heading string) bool {
	return o.Known != nil && len(heading) <= maxLabel && o.Known(heading)
}

// A Row is one row of data.
type Row struct {
	Line   int      // the row number that a spreadsheet program shows
	Cells  []string // one for each heading, trimmed
	Faults []*Fault // reasons not to trust the cells
}

// A Skipped row holds something, but is not data.
type Skipped struct {
	Line int
	Why  string // such as "a total"
	Text string // its values
}

// A Table is a header and the rows below it, of which there may be none.
type Table struct {
	Sheet      string   // the sheet that was read; empty for a text file
	Sheets     []string // every sheet of the workbook
	Header     []string // distinct, and "Column C" where values have no heading
	HeaderLine int
	// Titles are the cells above the header.
	Titles []string
	// Height counts the rows that hold something, other than the header.
	Height  int
	Rows    []Row
	Skipped []Skipped
	Notes   []string // sentences to show to the user

	fault error // the first
}

// ErrTooLarge is the error for a file of more than [MaxBytes].
var ErrTooLarge = fmt.Errorf("the file is larger than %d MB; split it into smaller files", MaxBytes>>20)

var (
	errEmpty        = errors.New("the file is empty")
	errTooManyRows  = errors.New("the file has more than 250,000 rows; split it into smaller files")
	errTooManyCells = errors.New("the file has more than 10,000,000 cells; split it into smaller files")
	errTooMuchText  = fmt.Errorf("the file holds more than %d MB of text; split it into smaller files", MaxText>>20)
)

// Read reads the table in r. It returns a [*ChoiceError] when the user has to
// name a workbook's sheet.
func Read(r io.Reader, o Options) (*Table, error) {
	data, err := Load(r)
	if err != nil {
		return nil, err
	}
	return Parse(data, o)
}

// Parse is [Read] for a file that has been loaded.
func Parse(data []byte, o Options) (*Table, error) {
	if isZip(data) {
		return readWorkbook(data, o)
	}
	g, err := readText(data, o)
	if err != nil {
		return nil, err
	}
	return g.soundTable(o.known)
}

// soundTable refuses a table that has any fault.
func (g *grid) soundTable(known func(string) bool) (*Table, error) {
	t, err := g.table(known)
	if err = cmp.Or(g.fault, err); err != nil {
		return nil, err
	}
	if t.fault != nil {
		return nil, t.fault
	}
	return t, nil
}

func isZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// Load returns all of r, or an error if that is more than [MaxBytes].
func Load(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("read the file: %w", err)
	}
	if len(data) > MaxBytes {
		return nil, ErrTooLarge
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
