// Package importer turns a user's file into records of any kind that has an
// import action. It reads CSV and XLSX, and for ARs a saved reply of the FCA
// Register.
//
// [Open] reads the file and proposes a field for each column. The caller may
// change those, and [File.Read] then gives the records that the server would
// make, with every problem that stands in the way. Whatever is left out or
// assumed is said in a note.
package importer

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// Kinds returns the kinds that can be imported.
func Kinds() []*record.Kind {
	return slices.DeleteFunc(record.Kinds(), func(k *record.Kind) bool { return k.Action(record.Import) == nil })
}

// Options settle what a file leaves open.
type Options struct {
	// Sheet names the sheet to read. A text file ignores it.
	Sheet string
	// Encoding names a text file's encoding, such as "windows-1250". A byte-order
	// mark overrides it, and a workbook ignores it.
	Encoding string
}

// A ChoiceError asks for one of a workbook's Sheets to be named in [Options].
type ChoiceError = sheet.ChoiceError

// A File is a table, and the field that each of its columns fills.
type File struct {
	Kind    *record.Kind
	Columns []Column
	// Notes say what was skipped or assumed in finding the table.
	Notes []string

	rows []sheet.Row
}

// A Column is one column of a file.
type Column struct {
	Heading string
	// Field is one of [Fields], or nil if the column is not imported. The caller may change it.
	Field *record.Field
	// Sample is the first value in the column, and is empty if it has none.
	Sample string
}

// Open reads a file of records of the kind, within the limits in docs/imports.md.
// It returns a [*ChoiceError] when the user has to name a workbook's sheet.
func Open(kind *record.Kind, r io.Reader, o Options) (*File, error) {
	if kind.Action(record.Import) == nil {
		return nil, fmt.Errorf("%s cannot be imported", kind.Plural)
	}
	known := headingsOf(kind)
	table, err := readTable(kind, r, sheet.Options{Known: known.has, Sheet: o.Sheet, Encoding: o.Encoding})
	if err != nil {
		return nil, err
	}
	f := &File{Kind: kind, Notes: table.Notes, rows: table.Rows}
	for i, heading := range table.Header {
		f.Columns = append(f.Columns, Column{Heading: heading, Field: known.field(heading), Sample: f.sample(i)})
	}
	f.preferOwnHeadings()
	return f, nil
}

// OpenRegisterReply is like [Open] for ARs, but refuses anything that is not a reply of the FCA Register.
func OpenRegisterReply(r io.Reader) (*File, error) {
	data, err := sheet.Load(r)
	if err != nil {
		return nil, err
	} else if !isJSON(data) {
		return nil, errors.New("the file is not JSON, so it is not the FCA Register's reply to /Firm/{FRN}/AR")
	}
	return Open(record.ARs, bytes.NewReader(data), Options{})
}

func readTable(kind *record.Kind, r io.Reader, o sheet.Options) (*sheet.Table, error) {
	data, err := sheet.Load(r)
	switch {
	case err != nil:
		return nil, err
	case !isJSON(data):
		return sheet.Read(bytes.NewReader(data), o)
	case kind != record.ARs:
		return nil, fmt.Errorf("the file is JSON, which is read only as the FCA Register's list of ARs; "+
			"save the %s rows as CSV or XLSX", kind.Noun())
	}
	return readRegisterReply(data, o.Encoding)
}

func (f *File) sample(column int) string {
	for _, row := range f.rows {
		if row.Cells[column] != "" {
			return row.Cells[column]
		}
	}
	return ""
}

// column returns the index of the column that fills the named field, or -1.
func (f *File) column(name string) int {
	return slices.IndexFunc(f.Columns, func(c Column) bool { return c.Field != nil && c.Field.Name == name })
}
