package importer

import (
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A draft is a row on its way to being a record.
type draft struct {
	Row
	file  *File
	cells []string
	// faulty are the fields that have a problem, so that none is reported twice.
	faulty []string
	// unsupplied are the fields that a lenient reader let the row go without.
	unsupplied []*record.Field
	// given are those that a lenient reader found a value for in the row's own cells.
	given []*record.Field
	// extra are the cells that it kept as they are, since the row's type has no field for them.
	extra []Extra
}

// text returns the cell that fills the named field, if there is one.
func (d *draft) text(field string) string {
	if i := d.file.column(field); i >= 0 {
		return cell.Text(d.cells[i])
	}
	return ""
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
		problem.Column, problem.Value = d.file.Columns[i].Heading, d.cells[i]
	}
	d.Problems = append(d.Problems, problem)
}

// apply runs the server's own rules, and keeps the record that they make.
func (r *reader) apply(d *draft) {
	// An action that makes a record checks all of it, so the draft can stand in for a patch.
	made, err := r.Kind.Action(record.Import).Apply(nil, &record.Change{Now: r.now, Before: d.Record, AsFound: r.lenient})
	if err == nil {
		meta := made.Base()
		meta.ID, meta.CreatedAt, meta.UpdatedAt = uuid.Nil, record.Time{}, record.Time{}
		d.Record = made
		return
	}
	if slices.ContainsFunc(refusal.Of(err).Details.Problems, d.clearPlaceholder) {
		r.apply(d)
		return
	}
	r.report(d, err)
	if d.Problems == nil {
		r.applyToPart(d)
	}
}

// report makes problems of a refusal, but for those that a lenient reader excuses.
func (r *reader) report(d *draft, err error) {
	if err == nil {
		return
	}
	problems := refusal.Of(err).Details.Problems
	if problems == nil {
		d.fault("", err.Error())
	}
	for _, p := range problems {
		field := r.Kind.Field(p.Field)
		switch {
		case !r.lenient || field == nil || slices.Contains(d.faulty, p.Field) || !d.lacks(field):
			d.fault(p.Field, p.Message)
		case !slices.Contains(d.unsupplied, field):
			d.unsupplied = append(d.unsupplied, field)
		}
	}
}

// lacks reports whether the row says nothing of a field.
func (d *draft) lacks(field *record.Field) bool {
	if field == ledgerAmount && d.reference(ledgerDebit.Name)+d.reference(ledgerCredit.Name) != "" {
		return false
	}
	return field.Of(d.Record).IsBlank() && (field.Type == record.Choice || cell.Blank(d.text(field.Name)))
}

// applyToPart runs the rest of the rules on a record whose only fault is what was not supplied.
func (r *reader) applyToPart(d *draft) {
	d.Record.Base().Imported = true
	if do := r.Kind.Action(record.Import).Do; do != nil {
		r.report(d, do(d.Record, &record.Change{Now: r.now}))
	}
	if r.Kind.Check != nil {
		r.report(d, r.Kind.Check(d.Record))
	}
	// A deadline that runs from no date cannot have been missed.
	if slices.ContainsFunc(d.unsupplied, isDate) {
		d.Record.Base().Warnings = nil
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
