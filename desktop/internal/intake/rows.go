package intake

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A row is a record, and where it was read.
type row struct {
	record record.Record
	from   record.Provenance
}

// A rowKey tells a row from the others of its kind.
type rowKey struct {
	kind *record.Kind
	key  string
}

// takeSheets reads the registers of ARs, which come first, and then the rest against those.
func (d *drafter) takeSheets(ctx context.Context, sheets []importer.Sheet, progress replica.Progress) error {
	ofARs := 0
	for ofARs < len(sheets) && sheets[ofARs].Table != nil && sheets[ofARs].Table.Kind == record.ARs {
		ofARs++
	}
	if err := d.takeARs(sheets[:ofARs]); err != nil {
		return err
	}
	for i := ofARs; i < len(sheets); i++ {
		if progress != nil {
			progress(int64(i), int64(len(sheets)))
		}
		if err := cmp.Or(ctx.Err(), d.takeSheet(sheets[i], d.takeRow)); err != nil {
			return err
		}
		sheets[i] = importer.Sheet{} // Its cells need not stay in memory.
	}
	return nil
}

// takeSheet hands each row that could be read to take, which may yet return a [queried].
func (d *drafter) takeSheet(sheet importer.Sheet, take func(row) error) error {
	if sheet.Table == nil {
		return d.noteNoRegister(sheet)
	}
	kind, columns := sheet.Table.Kind, slices.Clone(sheet.Table.Columns)
	noColumn := actsWithNoColumn(sheet.Table)
	d.again[register{kind, sheet.File, sheet.Name}] = true
	var records int
	var queries []importer.Query
	taking, err := sheet.TakeEach(d.ars, d.spool.now, func(entry importer.Entry) error {
		err := take(row{entry.Record, d.provenance(entry, noColumn)})
		if why, ok := errors.AsType[queried](err); ok {
			queries = append(queries, importer.Query{Place: entry.Place, Cause: string(why), Key: entry.Key})
			return nil
		}
		records++
		return err
	})
	if err != nil {
		return err
	}
	queries = append(taking.Queries, queries...)
	for _, q := range queries {
		if err := d.addQuery(kind, q); err != nil {
			return err
		}
	}
	reading := record.Reading{
		Sheet: sheet.Name, ReadAs: kind.Plural, Rows: taking.Rows, Queries: len(queries), NotData: len(taking.NotData),
		Records: records,
	}
	d.Tables = append(d.Tables, Table{sheet.File, reading, kind, columns, taking.Notes, notesOn(taking.NotData)})
	d.count(reading)
	d.noteUnknown(taking.Unknown)
	return nil
}

// A queried is why a row that could be read is a query all the same.
type queried string

func (q queried) Error() string { return string(q) }

func (d *drafter) count(r record.Reading) {
	d.Delivery.Rows += r.Rows
	d.Delivery.Records += r.Records
	d.Delivery.Queries += r.Queries
	d.Delivery.NotData += r.NotData
}

func (d *drafter) noteUnknown(found []importer.Unknown) {
	for _, u := range found {
		same := func(other importer.Unknown) bool {
			return other.Field == u.Field && other.Text == u.Text && (other.Kind == u.Kind || u.Field == "arId")
		}
		if i := slices.IndexFunc(d.Unknown, same); i >= 0 {
			d.Unknown[i].Count += u.Count
		} else {
			d.Unknown = append(d.Unknown, u)
		}
	}
}

func notesOn(rows []importer.NotData) (notes []string) {
	for _, r := range rows {
		notes = append(notes, fmt.Sprintf("Row %d is not data (%s): %.100q.", r.Row, r.Why, r.Text))
	}
	return notes
}

func hasColumn(table *importer.File, f *record.Field) bool {
	return slices.ContainsFunc(table.Columns, func(c importer.Column) bool { return c.Field == f })
}

// actsWithNoColumn names the dated acts on which a register is silent because it has no place for them.
func actsWithNoColumn(table *importer.File) (names []string) {
	for _, f := range table.Kind.Fields() {
		if f.Claim == record.DatedAct && !hasColumn(table, f) {
			names = append(names, f.Name)
		}
	}
	return names
}

func (d *drafter) provenance(entry importer.Entry, noColumn []string) record.Provenance {
	return record.Provenance{
		Delivery: d.Delivery.Number, File: entry.File, Sheet: entry.Sheet, Row: entry.Row,
		Key: entry.Key, Extra: entry.Extra, NoColumn: noColumn,
	}
}

// takeRow gives a row the id that it had in earlier deliveries. One whose key another
// sheet has already used is a record of its own.
func (d *drafter) takeRow(r row) error {
	meta, name := r.record.Base(), record.KindOf(r.record).Name
	name += "\x00" + record.About(r.record).String() + "\x00" + r.from.Key
	meta.ID = idOf(name)
	for n := 2; d.taken[meta.ID]; n++ {
		meta.ID = idOf(fmt.Sprint(name, "\x00", n))
	}
	return d.addRow(r)
}

// addRow writes a row, unless an earlier delivery said just the same.
func (d *drafter) addRow(r row) error {
	meta := r.record.Base()
	d.taken[meta.ID] = true
	verb, counter := record.Deliver, &d.Delivery.Added
	if was := d.held.byID[meta.ID]; was != nil {
		d.again[*was.register], meta.CreatedAt = true, was.createdAt
		switch {
		case !was.vanished && was.content == contentOf(r.record, r.from):
			return nil
		case was.file == d.byName[r.from.File].content.SHA256:
			verb, counter = record.Reread, &d.reread
		default:
			verb, counter = record.Redeliver, &d.Delivery.Changed
		}
	}
	for _, f := range record.Unsupplied(r.record) {
		r.from.NotSupplied = append(r.from.NotSupplied, f.Name)
	}
	data, err := json.Marshal(r.from)
	if err != nil {
		return err
	}
	if err := d.spool.add(verb, r.record, data); errors.Is(err, errTooLong) {
		return queried("The row cannot be kept: " + err.Error() + ".")
	} else if err != nil {
		return err
	}
	*counter++
	if person, ok := r.record.(*record.Person); ok {
		return d.addProfile(person)
	}
	return nil
}
