package importer

import (
	"cmp"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// One kind holds several types of agreement, approval or notice. A firm keeps each type in a
// register of its own, with no Type column, or else all in one, with columns that fit only some.

func isTyped(kind *record.Kind) bool {
	return kind == record.Agreements || kind == record.Approvals || kind == record.Notices
}

// A typeSign is what shows a register to be all of one type: one of some words, in its name or a heading.
type typeSign struct {
	of    string
	words []string
}

// typeSigns are tried in order. A notice of a change has none, since its deadline rests on which change it is.
var typeSigns = map[*record.Kind][]typeSign{
	record.Agreements: {
		{string(record.OtherPrincipal), []string{"otherprincipal", "multipleprincipal"}},
		{string(record.IndemnityInsurance), []string{"indemnity", "insurer", "underwriter"}},
	},
	record.Approvals: {
		{string(record.TriggeredReview), []string{"trigger"}},
		{string(record.DueDiligence), []string{"duediligence", "ddcompleted"}},
		{string(record.Promotion), []string{"promotion", "finprom", "firstused"}},
		{string(record.SelfAssessmentApproval), []string{"selfassessment"}},
		{string(record.ConsumerDutyReport), []string{"consumerduty"}},
	},
	record.Notices: {
		{string(record.REP025Notice), []string{"rep025"}},
		{string(record.Attestation), []string{"attestation"}},
	},
}

// ofTheFirm are the types that concern no one AR.
var ofTheFirm = []string{
	string(record.IndemnityInsurance), string(record.SelfAssessmentApproval), string(record.ConsumerDutyReport),
	string(record.Attestation), string(record.REP025Notice), string(record.RegulatoryHosting),
}

// typeOfAll returns the type of every row of a register with no Type column, or "". Its name outranks its headings.
func (f *File) typeOfAll() string {
	if !isTyped(f.Kind) || f.column("type") >= 0 {
		return ""
	}
	// A list of the ARs' agreements may well note each one's insurer, or its other principal.
	if f.Kind == record.Agreements && max(f.column(arID), f.column(arFRN.Name)) >= 0 && !f.nameSays("principal") {
		return string(record.ARAgreement)
	}
	for _, says := range []func(...string) bool{f.nameSays, f.headingsSay} {
		for _, sign := range typeSigns[f.Kind] {
			if says(sign.words...) {
				return sign.of
			}
		}
	}
	return ""
}

func (f *File) nameSays(words ...string) bool { return holdsAny(f.name, words) }

func (f *File) headingsSay(words ...string) bool {
	return slices.ContainsFunc(f.Columns, func(c Column) bool { return holdsAny(cell.Fold(c.Heading), words) })
}

func holdsAny(text string, words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}

// implies reports whether a register of a typed kind needs no column for a field.
func (f *File) implies(field *record.Field) bool {
	if !isTyped(f.Kind) {
		return false
	}
	all, ofEach := f.typeOfAll(), f.column("type") >= 0
	switch field.Name {
	case "type":
		return all != ""
	case arID:
		return ofEach || slices.Contains(ofTheFirm, all)
	case "title":
		return ofEach || all != "" && all != string(record.Promotion)
	}
	return false
}

// setType reads a row's type before its other cells, since it says which of those have a field.
func (r *reader) setType(d *draft) {
	if !isTyped(r.Kind) {
		return
	}
	value := r.Kind.Field("type").Of(d.Record)
	if at := r.column("type"); at >= 0 {
		d.check(value.Field, r.setCell(d, at))
	}
	if r.rowType != "" {
		d.check(value.Field, value.Set(r.rowType))
	}
	if agreement, ok := d.Record.(*record.Agreement); ok {
		agreement.Type = cmp.Or(agreement.Type, record.ARAgreement)
	}
}

// passesOver reports whether a cell is not to be read: it is the type, or the row's type has no such field.
func (r *reader) passesOver(d *draft, column int) bool {
	c := r.Columns[column]
	switch {
	case !isTyped(r.Kind) || r.Kind.Field(c.Field.Name) == nil:
		return false
	case c.Field.Name == "type":
		return true
	case r.ours || c.Field.Of(d.Record).Applies():
		return false
	case cell.Blank(d.cells[column]):
	case r.lenient:
		d.extra = append(d.extra, Extra{Heading: c.Heading, Text: cell.Text(d.cells[column])})
	default:
		r.assume("Cells that are not imported, since their row's type has no such field", d.Line, c.Heading)
	}
	return true
}

// setUsual fills in what a register of a typed kind has no need to say.
func (r *reader) setUsual(d *draft) {
	switch made := d.Record.(type) {
	case *record.Notice:
		made.Regulator = cmp.Or(made.Regulator, record.FCA)
	case *record.Approval:
		if r.column("title") < 0 && made.Type != record.Promotion {
			made.Heading = record.Label(made.Type)
		}
	}
}

// isFirmsOwn reports whether a row that names no AR shows that it has none.
func isFirmsOwn(r record.Record) bool {
	if action, ok := r.(*record.ActionItem); ok {
		return action.OwedBy == record.TheFirm
	}
	kind := record.KindOf(r)
	return isTyped(kind) && slices.Contains(ofTheFirm, kind.Field("type").Of(r).Input())
}
