package importer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// needed returns the fields that a row must fill: those for which the import
// action refuses an empty record, and a few that it asks about later or lets go.
func needed(kind *record.Kind) []*record.Field {
	_, err := kind.Action(record.Import).Apply(nil, &record.Change{})
	problems := refusal.Of(err).Details.Problems
	return slices.DeleteFunc(Fields(kind), func(f *record.Field) bool {
		always := f == ledgerAmount || f == reviewCompleted || f.Name == arID && kind.OfAR
		return !always && !slices.ContainsFunc(problems, func(p refusal.Problem) bool { return p.Field == f.Name })
	})
}

// mappingProblems says why no row can be read with the columns as they are mapped.
func (f *File) mappingProblems() (problems []Problem) {
	fields := Fields(f.Kind)
	for i, c := range f.Columns {
		if c.Field == nil {
			continue
		}
		if first := f.column(c.Field.Name); first != i {
			problems = append(problems, Problem{Column: c.Heading, Message: fmt.Sprintf(
				"“%s” is also filled from column %.60q. Rename one of the two, or leave it "+
					"out.", c.Field.Label, f.Columns[first].Heading)})
		} else if !slices.Contains(fields, c.Field) {
			problems = append(problems, Problem{Column: c.Heading,
				Message: fmt.Sprintf("“%s” cannot be imported.", c.Field.Label)})
		}
	}
	for _, field := range needed(f.Kind) {
		if !f.fills(field) && (field != conductDetail || !f.allComplaints()) {
			problems = append(problems, Problem{Message: fmt.Sprintf(
				"No column gives “%s”, which is required. Add one with that heading.", field.Label)})
		}
	}
	problems = append(problems, f.doubtfulColumns()...)
	if len(f.rows) == 0 {
		problems = append(problems, Problem{Message: "The file has no rows to import."})
	}
	return problems
}

// fills reports whether some column gives the field a value.
func (f *File) fills(field *record.Field) bool {
	return f.column(field.Name) >= 0 || f.implies(field) ||
		field.Name == arID && f.column(arFRN.Name) >= 0 ||
		field == miYear && f.hasPeriods() ||
		field == annualYear && f.column(annualSignedOff.Name) >= 0 ||
		field == conductType && f.allComplaints() ||
		field == ledgerAmount && (f.column(ledgerDebit.Name) >= 0 || f.column(ledgerCredit.Name) >= 0)
}

// missingFigures returns the figures that no column gives, and that would be taken as 0.
func (f *File) missingFigures() []*record.Field {
	required, empty := needed(f.Kind), f.Kind.New()
	return slices.DeleteFunc(Fields(f.Kind), func(field *record.Field) bool {
		return !isFigure(field, empty) || f.fills(field) || slices.Contains(required, field)
	})
}

// doubtfulColumns refuses to take a figure as 0 while a column with no field seems to hold it.
func (f *File) doubtfulColumns() (problems []Problem) {
	for _, field := range f.missingFigures() {
		for _, c := range f.Columns {
			_, notNumber := cell.Money(c.Sample, 1000)
			if c.Field == nil && !c.LeftOut && notNumber == nil && !strings.Contains(c.Heading, "%") &&
				mentions(c.Heading, field) {
				problems = append(problems, Problem{Column: c.Heading, Message: fmt.Sprintf(
					"This may be “%s”, which would otherwise be 0. Map the column to that field, or choose to leave "+
						"it out.", field.Label)})
			}
		}
	}
	return problems
}

func mentions(heading string, field *record.Field) bool {
	return strings.Contains(cell.Fold(heading), cell.Fold(field.Label)) ||
		slices.ContainsFunc(field.Aliases, func(alias string) bool {
			return strings.HasSuffix(cell.Fold(heading), cell.Fold(alias))
		})
}

// mappingNotes names the columns that are left out, and the figures that have none.
func (f *File) mappingNotes() (notes []string) {
	var left []string
	for _, c := range f.Columns {
		if c.Field == nil && c.Sample != "" && !f.exported(c) {
			left = append(left, fmt.Sprintf("%.60q", c.Heading))
		}
	}
	if left != nil {
		notes = append(notes, "Columns that hold values but are not imported: "+strings.Join(left, ", ")+".")
	}
	if zero := f.missingFigures(); len(zero) > 0 {
		notes = append(notes, "Figures that have no column, and are taken as 0: "+labels(zero)+".")
	}
	return notes
}

// labels quotes the fields' labels, for a message.
func labels(fields []*record.Field) string {
	quoted := make([]string, len(fields))
	for i, f := range fields {
		quoted[i] = "“" + f.Label + "”"
	}
	return strings.Join(quoted, ", ")
}

// exported reports whether the column is one that an exported list has, and the
// server fills again. A firm's own reference, headed "ID", is not.
func (f *File) exported(c Column) bool {
	field := serverField(f.Kind, c.Heading)
	return field != nil && (field.Name != "id" || uuid.Validate(c.Sample) == nil)
}

// isFigure reports whether the field is a number that has no way to be unknown.
func isFigure(field *record.Field, empty record.Record) bool {
	if field.Type != record.Number && field.Type != record.Money && field.Type != record.Percent {
		return false
	}
	_, known := field.Of(empty).Int()
	return known
}
