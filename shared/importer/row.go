package importer

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A reader makes records of the rows of a file whose columns are mapped soundly.
type reader struct {
	*File
	ars   arIndex
	now   time.Time
	empty record.Record
	// zeros are the places where an empty cell became a figure of 0, and joined
	// those where several lines became one. undated are the permissions that were
	// dated from the appointment, and floats the references that lost a ".0".
	zeros, joined, undated, floats []string
}

// A draft is a row on its way to being a record.
type draft struct {
	Row
	file  *File
	cells []string
	// faulty are the fields that have a problem, so that none is reported twice.
	faulty []string
}

func (r *reader) read(row sheet.Row) Row {
	d := draft{Row: Row{Line: row.Line, Record: r.Kind.New()}, file: r.File, cells: row.Cells}
	for i, c := range r.Columns {
		if c.Field != nil {
			d.set(c, r.tidy(c, row.Line, cell.Text(row.Cells[i])))
		}
	}
	d.setPeriod()
	r.setPermissions(&d)
	r.setLedger(&d)
	d.setAR(r.ars)
	d.apply(r.now)
	return d.Row
}

// tidy fits a cell to its field, and keeps the place of whatever it assumes.
func (r *reader) tidy(c Column, line int, text string) string {
	place := func() string { return fmt.Sprintf("row %d (%.60q)", line, c.Heading) }
	switch {
	case c.Field.Type == record.Text && strings.Contains(text, "\n"):
		r.joined = append(r.joined, place())
		return strings.Join(strings.Fields(text), " ")
	case isFigure(c.Field, r.empty) && cell.Blank(text):
		r.zeros = append(r.zeros, place())
	}
	return text
}

// text returns the cell that fills the named field, if there is one.
func (d *draft) text(field string) string {
	if i := d.file.column(field); i >= 0 {
		return cell.Text(d.cells[i])
	}
	return ""
}

func (d *draft) set(c Column, text string) {
	var err error
	switch {
	case sheet.IsError(text):
		err = fmt.Errorf("%.60q is a spreadsheet's error, not a value; mend the formula or widen the column", text)
	case c.Field.Name == arID, c.Field == arFRN, c.Field == miQuarter, c.Field == arPermissions, c.Field == ledgerAmount:
		// These are read together with other cells.
	default:
		err = d.parse(c, text)
	}
	d.check(c.Field, err)
}

func (d *draft) parse(c Column, text string) error {
	if c.inPence() && !cell.Blank(text) {
		pence, err := cell.Int(text)
		if err != nil {
			return err
		}
		text = record.Pence(pence).String()
	}
	return c.Field.Of(d.Record).Set(text)
}

// check makes an error, if there is one, a problem with the field.
func (d *draft) check(field *record.Field, err error) {
	if err != nil {
		d.fault(field.Name, strings.TrimPrefix(err.Error(), field.Label+": "))
	}
}

// fault records the first problem with a field, against the column that fills it.
func (d *draft) fault(field, message string) {
	if slices.Contains(d.faulty, field) {
		return
	}
	d.faulty = append(d.faulty, field)
	problem := Problem{Line: d.Line, Message: strings.TrimSuffix(message, ".") + "."}
	if i := d.file.column(field); i >= 0 {
		problem.Column = d.file.Columns[i].Heading
	}
	d.Problems = append(d.Problems, problem)
}

// apply runs the server's own rules, and keeps the record that they make.
func (d *draft) apply(now time.Time) {
	made, err := d.file.Kind.Action(record.Import).Apply(patch(d.Record), &record.Change{Now: now})
	problems := refusal.Of(err).Details.Problems
	switch {
	case err == nil:
		meta := made.Base()
		meta.ID, meta.CreatedAt, meta.UpdatedAt = uuid.Nil, record.Time{}, record.Time{}
		d.Record = made
	case problems == nil:
		d.fault("", err.Error())
	case slices.ContainsFunc(problems, d.clearPlaceholder):
		d.apply(now)
	default:
		for _, p := range problems {
			d.fault(p.Field, p.Message)
		}
	}
}

// clearPlaceholder empties a text field that was refused for holding "n/a" or the
// like, as an email address is, and reports whether it did.
func (d *draft) clearPlaceholder(p refusal.Problem) bool {
	field := d.file.Kind.Field(p.Field)
	if field == nil || field.Type != record.Text {
		return false
	}
	v := field.Of(d.Record)
	if v.IsBlank() || !cell.Blank(v.Input()) {
		return false
	}
	v.Clear()
	return true
}
