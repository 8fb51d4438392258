// Package importer turns a user's files into records of any kind that has an
// import action. It reads CSV and XLSX, and for ARs the saved pages of a reply of
// the FCA Register. Whatever is left out or assumed is said in a note.
//
// A firm's own import is strict. [Open] reads one table and proposes a field for
// each column. The caller may change those, and [File.Read] then gives the records
// that the server would make, with every problem that stands in the way.
//
// A reviewer's intake is lenient. [Survey] finds the registers in all the files of a
// delivery, and [Sheet.Take] makes of each row a record, a query for the firm, or a
// row that is not data.
//
// In both, a [Mapping] holds what the user has settled about headings, words and names.
package importer

import (
	"fmt"
	"io"
	"slices"

	"example.com/counterfoil/shared/cell"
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
	// Name is the file's, if known. A table with no Type column is read as complaints if its name says so.
	Name string
	// Mapping may be nil.
	Mapping *Mapping
}

// A ChoiceError asks for one of a workbook's Sheets to be named in [Options].
type ChoiceError = sheet.ChoiceError

// A File is a table, and the field that each of its columns fills.
type File struct {
	Kind    *record.Kind
	Columns []Column
	// Notes say what was skipped or assumed in finding the table.
	Notes []string
	// Repeats is the user's say on rows that cannot be told apart.
	Repeats Repeats
	// Reply is nil unless the table was made of a reply of the FCA Register.
	Reply *Reply

	rows    []sheet.Row
	skipped []sheet.Skipped
	height  int
	name    string // of the file and the sheet, folded
	titled  unit   // what the titles say of every amount
	ours    bool   // it is a list that Counterfoil exported, so nothing in it needs mending
	mapping Mapping
}

// A Column is one column of a file.
type Column struct {
	Heading string
	// Field is one of [Fields], or nil if the column is not imported. The caller may change it.
	Field *record.Field
	// Sample is the first value in the column, and is empty if it has none.
	Sample string
	// LeftOut means that the user chose to give it no field.
	LeftOut bool

	isKey bool // a rule says that it holds the register's own references
}

// Open reads a file of records of the kind, within the limits in docs/imports.md.
// It returns a [*ChoiceError] when the user has to name a workbook's sheet.
func Open(kind *record.Kind, r io.Reader, o Options) (*File, error) {
	if kind.Action(record.Import) == nil {
		return nil, fmt.Errorf("%s cannot be imported", kind.Plural)
	}
	data, err := sheet.Load(r)
	switch {
	case err != nil:
		return nil, err
	case isJSON(data) && kind == record.ARs:
		return OpenRegister([]Page{{Content: data}}, o)
	case isJSON(data):
		return nil, fmt.Errorf("the file is JSON, which is read only as the FCA Register's list of ARs; "+
			"save the %s rows as CSV or XLSX", kind.Noun())
	}
	known := o.Mapping.headings(kind)
	table, err := sheet.Parse(data, sheet.Options{Known: known.has, Sheet: o.Sheet, Encoding: o.Encoding})
	if err != nil {
		return nil, err
	}
	return newFile(kind, table, o), nil
}

// newFile proposes a field for each column of a table.
func newFile(kind *record.Kind, table *sheet.Table, o Options) *File {
	f := &File{
		Kind: kind, Notes: table.Notes, skipped: table.Skipped, height: table.Height,
		name: cell.Fold(o.Name + table.Sheet), titled: unitOfTitles(table.Titles),
		ours: slices.Contains(table.Header, kind.Field("createdAt").Label),
	}
	if !f.ours {
		table.PlainSpaces()
	}
	f.rows = table.Rows
	known := headingsOf(kind)
	for i, heading := range table.Header {
		f.Columns = append(f.Columns, Column{Heading: heading, Field: known.field(heading), Sample: f.sample(i)})
	}
	f.preferOwnHeadings()
	f.findByValues()
	if o.Mapping != nil {
		f.mapping = *o.Mapping
		f.mapColumns()
	}
	return f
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
