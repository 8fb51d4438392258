package importer

import (
	"fmt"
	"slices"
	"time"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// A Taking is what became of each row of a sheet: Rows = len(Entries) + len(Queries) + len(NotData).
type Taking struct {
	// Rows counts those that hold something, other than the header.
	Rows    int
	Entries []Entry
	Queries []Query
	NotData []NotData
	// Unknown are the words and names, behind some of the queries, that are still to be mapped.
	Unknown []Unknown
	// Notes say what was assumed.
	Notes []string
}

// A Place is where a row is. In a page of the Register's reply, Row is the AR's place on the page.
type Place struct {
	File  string `json:"file"`
	Sheet string `json:"sheet,omitzero"`
	Row   int    `json:"row"`
}

// An Entry is a row that became a record.
type Entry struct {
	Place
	// Record has no id and no times of making. What was not supplied is left at its zero value.
	Record record.Record
	// Key is the same for this row in the next delivery, and distinct within the sheet. It is
	// an AR's FRN, or else the register's own reference, or else a hash of the fields that
	// identify the record, which include its AR's id. Rows that share one are numbered in order.
	Key string
	// Extra are the row's values in columns that have no field, in order.
	Extra []Extra
	// NotSupplied are the required fields, and the figures, that the row has no value for.
	NotSupplied []*record.Field
}

// An Extra is a value in a column that has no field.
type Extra struct {
	Heading string `json:"heading"`
	Text    string `json:"text"`
}

// A Query is a row that cannot be read without a guess.
type Query struct {
	Place
	// Column and Value are the heading and the text of the cell at fault, if one is.
	Column string `json:"column,omitzero"`
	Value  string `json:"value,omitzero"`
	Cause  string `json:"cause"`
	// Also are the row's other problems.
	Also []Problem `json:"-"`
	// Key is as an [Entry]'s, if enough of the row was read. It shows that the row has not vanished.
	Key string `json:"key,omitzero"`
}

// NotData is a row such as a title, a total or a footer.
type NotData struct {
	Place
	Why  string `json:"why"`
	Text string `json:"text"`
}

// Take reads every row of a register, with the columns as they are now mapped. No row is
// dropped, however like another it is, and none stops the rest. A row must name one of the
// register's ARs, unless its kind may be the firm's own, and a return its quarter; any other
// value may be missing. Of a sheet that is
// no register, Take returns nothing.
func (s Sheet) Take(register []*record.AR, now time.Time) Taking {
	if s.Table == nil {
		return Taking{}
	}
	f, rivals := s.Table.withoutRivals()
	r := f.newReader(append([]*record.AR{}, register...), now)
	r.lenient = true
	t := Taking{Rows: f.height, Entries: make([]Entry, 0, len(f.rows))}
	keys, missing := make([]string, len(f.rows)), f.missingFigures()
	alike, entered := make([]keyed, len(f.rows)), make([]bool, len(f.rows))
	for i, row := range f.rows {
		d := r.readLeniently(row)
		keys[i], alike[i].key = r.key(d), &keys[i]
		if ar, ok := d.Record.(*record.AR); ok {
			alike[i].order = string(ar.AppointedOn) // A firm's first appointment keeps its key when it gains a second.
		}
		if d.Problems != nil {
			first := d.Problems[0]
			t.Queries = append(t.Queries, Query{s.place(row.Line), first.Column, first.Value, first.Message, d.Problems[1:], ""})
			continue
		}
		entered[i] = true
		t.Entries = append(t.Entries, Entry{s.place(row.Line), d.Record, "", f.extras(row), append(d.unsupplied, missing...)})
	}
	numberAlike(alike)
	t.setKeys(keys, entered)
	for _, row := range f.skipped {
		t.NotData = append(t.NotData, NotData{s.place(row.Line), row.Why, row.Text})
	}
	t.Unknown, t.Notes = r.unknowns(), slices.Concat(f.Notes, rivals, r.notes())
	return t
}

func (t *Taking) setKeys(keys []string, entered []bool) {
	entries, queries := t.Entries, t.Queries
	for i, key := range keys {
		if entered[i] {
			entries[0].Key, entries = key, entries[1:]
		} else {
			queries[0].Key, queries = key, queries[1:]
		}
	}
}

func (s Sheet) place(line int) Place {
	if reply := s.Table.Reply; reply != nil {
		name, place := reply.place(line)
		return Place{File: name, Row: place}
	}
	return Place{s.File, s.Name, line}
}

// withoutRivals returns the file without the field of any two columns that share one, since
// to prefer either would be a guess.
func (f *File) withoutRivals() (settled *File, notes []string) {
	settled = new(*f)
	settled.Columns = slices.Clone(f.Columns)
	for i, c := range f.Columns {
		if c.Field == nil {
			continue
		}
		if first := f.column(c.Field.Name); first != i {
			settled.Columns[i].Field, settled.Columns[first].Field = nil, nil
			notes = append(notes, fmt.Sprintf("Both %.60q and %.60q could be “%s”, so neither is read as that until one is mapped.",
				f.Columns[first].Heading, c.Heading, c.Field.Label))
		}
	}
	return settled, notes
}

// readLeniently puts what is wrong with the row as it was saved before what follows from that.
func (r *reader) readLeniently(row sheet.Row) *draft {
	d := r.read(row)
	var faults []Problem
	for _, fault := range row.Faults {
		if at := r.Find(fault.Heading); fault.OneCell && at >= 0 && r.Columns[at].Field == nil {
			continue
		}
		faults = append(faults, Problem{Line: row.Line, Column: fault.Heading, Value: fault.Text, Message: fault.Cause + "."})
	}
	if faults != nil {
		d.Problems = faults
	}
	if ar, ok := d.Record.(*record.AR); ok && ar.LegalName == "" && ar.FRN == "" && d.Problems == nil {
		d.fault("legalName", "The row gives neither a name nor an FRN")
	}
	return d
}

func (f *File) extras(row sheet.Row) (extras []Extra) {
	for i, c := range f.Columns {
		if c.Field == nil && row.Cells[i] != "" {
			extras = append(extras, Extra{c.Heading, cell.Text(row.Cells[i])})
		}
	}
	return extras
}
