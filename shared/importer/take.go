package importer

import (
	"fmt"
	"slices"
	"time"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
)

// batchRows is how many rows are held as records at once.
const batchRows = 1024

// Take reads every row of a register, with the columns as they are now mapped. No row is
// dropped, however like another it is, and none stops the rest. A row must name one of the
// register's ARs, unless its kind may be the firm's own, and a return its quarter; any other
// value may be missing. Of a sheet that is no register, Take returns nothing.
func (s Sheet) Take(register []*record.AR, now time.Time) Taking {
	var entries []Entry
	t, _ := s.TakeEach(register, now, func(e Entry) error { // Only this function could fail.
		entries = append(entries, e)
		return nil
	})
	t.Entries = entries
	return t
}

// TakeEach is [Sheet.Take] for a register too long to hold as records. It hands each entry
// to take, in order, and keeps none. It stops at the first error from take.
func (s Sheet) TakeEach(register []*record.AR, now time.Time, take func(Entry) error) (Taking, error) {
	if s.Table == nil {
		return Taking{}, nil
	}
	f, rivals := s.Table.withoutRivals()
	r, gaps := f.newReader(append([]*record.AR{}, register...), now), f.newGapFinder(now)
	r.lenient, r.standIns = true, gaps.standIns
	t, used, size := Taking{Rows: f.height}, keyCounts{}, batchRows
	if f.Kind == record.ARs {
		size += len(f.rows) // Their keys are numbered by date, so all must be read first.
	}
	for rows := range slices.Chunk(f.rows, size) {
		drafts, keys := r.readBatch(rows, used)
		for i, d := range drafts {
			if d.Problems != nil {
				first := d.Problems[0]
				t.Queries = append(t.Queries, Query{s.place(d.Line), first.Column, first.Value, first.Message,
					d.Problems[1:], keys[i]})
				continue
			}
			gaps.mark(d)
			extra := append(f.extras(rows[i]), d.extra...)
			entry := Entry{s.place(d.Line), d.Record, keys[i], extra, record.Unsupplied(d.Record)}
			if err := take(entry); err != nil {
				return t, err
			}
		}
	}
	for _, row := range f.skipped {
		t.NotData = append(t.NotData, NotData{s.place(row.Line), row.Why, row.Text})
	}
	t.Unknown, t.Notes = r.unknowns(), slices.Concat(f.Notes, rivals, r.notes())
	return t, nil
}

// readBatch reads some rows, and gives each a key that no earlier row has.
func (r *reader) readBatch(rows []sheet.Row, used keyCounts) (drafts []*draft, keys []string) {
	drafts, keys = make([]*draft, len(rows)), make([]string, len(rows))
	alike := make([]keyed, len(rows))
	for i, row := range rows {
		drafts[i] = r.readLeniently(row)
		keys[i], alike[i].key = r.key(drafts[i]), &keys[i]
		if ar, ok := drafts[i].Record.(*record.AR); ok {
			alike[i].order = string(ar.AppointedOn) // A firm's first appointment keeps its key when it gains a second.
		}
	}
	used.numberAlike(alike)
	return drafts, keys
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
			notes = append(notes, fmt.Sprintf(
				"Both %.60q and %.60q could be “%s”, so neither is read as that until one is mapped.",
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
		faults = append(faults, Problem{Line: row.Line, Column: fault.Heading, Value: fault.Text,
			Message: fault.Cause + "."})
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
			extras = append(extras, Extra{Heading: c.Heading, Text: cell.Text(row.Cells[i])})
		}
	}
	return extras
}
