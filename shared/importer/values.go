package importer

import (
	"slices"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

var (
	arType        = record.ARs.Field("type")
	conductType   = record.ConductEvents.Field("type")
	conductDetail = record.ConductEvents.Field("detail")
)

// findByValues settles the columns whose headings mislead or say too little.
func (f *File) findByValues() {
	switch f.Kind {
	case record.ARs:
		f.adopt(arType, isARTypes)
	case record.LedgerEntries:
		f.adopt(ledgerSide, isSides)
		f.adopt(ledgerCurrency, isCurrencies)
	case record.ActionItems, record.Agreements, record.Approvals:
		// "Type" may be a promotion's medium, and "Approved by" or "Responsibility" a person's name.
		for i, c := range f.Columns {
			misleads := c.Field != nil && slices.Contains([]string{"type", "approver", "owedBy"}, c.Field.Name)
			if misleads && c.Sample != "" && !f.holdsChoices(i) {
				f.Columns[i].Field = nil
			}
		}
	case record.ConductEvents:
		// In a complaints register, "Type" is what the complaint was about.
		for i, c := range f.Columns {
			if c.Field == conductType && f.aboutComplaints() && c.Sample != "" && !f.holdsChoices(i) {
				f.Columns[i].Field = nil
			}
		}
	}
}

// adopt gives a field that has no column to the first free one whose values fit it.
func (f *File) adopt(field *record.Field, fits func(values []string) bool) {
	for i, c := range f.Columns {
		free := c.Field == nil || c.Field.Type == record.Choice
		if f.column(field.Name) < 0 && free && c.Sample != "" && fits(f.distinct(i)) {
			f.Columns[i].Field = field
		}
	}
}

// distinct returns a column's first few different values.
func (f *File) distinct(column int) (values []string) {
	const most = 20
	for _, row := range f.rows {
		if text := row.Cells[column]; text != "" && !slices.Contains(values, text) {
			values = append(values, text)
		}
		if len(values) == most {
			break
		}
	}
	return values
}

func isARTypes(values []string) bool {
	v := arType.Of(record.ARs.New())
	return !slices.ContainsFunc(values, func(text string) bool { return v.Set(text) != nil || v.IsBlank() })
}

// isSides does not take a column of one letter, which may be a grade.
func isSides(values []string) bool {
	return !slices.ContainsFunc(values, func(text string) bool { return cell.SideOf(text) == cell.NoSide }) &&
		(len(values) > 1 || len(values[0]) > 1)
}

// isCurrencies looks for a usual code, since an adviser's initials can spell a rare one.
func isCurrencies(values []string) bool {
	return !slices.ContainsFunc(values, func(text string) bool { return cell.Currency(text) == "" }) &&
		slices.ContainsFunc(values, func(text string) bool {
			return slices.Contains([]string{"GBP", "EUR", "USD"}, cell.Currency(text))
		})
}

// holdsChoices reports whether some value of a column is one of its field's choices, other than "other".
func (f *File) holdsChoices(column int) bool {
	v := f.Columns[column].Field.Of(f.Kind.New())
	return slices.ContainsFunc(f.distinct(column), func(text string) bool {
		return v.Set(text) == nil && !v.IsBlank() && v.Input() != "other"
	})
}

// aboutComplaints reports whether a table of conduct events has the marks of a complaints register.
func (f *File) aboutComplaints() bool {
	return f.column("finalResponseOn") >= 0 || f.column("delayLetterOn") >= 0 ||
		f.hasOutcomes() || f.column("outcome") >= 0 && f.headingsSay("received") ||
		f.headingsSay("complain") || f.nameSays("complain")
}

// hasOutcomes reports whether the table has outcomes in its kind's own words, such as "Upheld" or "Pass".
func (f *File) hasOutcomes() bool {
	at := f.column("outcome")
	return at >= 0 && f.holdsChoices(at)
}

// allComplaints reports whether every row is a complaint, with no column to say so.
func (f *File) allComplaints() bool {
	return f.Kind == record.ConductEvents && f.column(conductType.Name) < 0 && f.aboutComplaints()
}

// setComplaint fills in what a complaints register leaves unsaid.
func (r *reader) setComplaint(d *draft) {
	if !r.complaints {
		return
	}
	e := d.Record.(*record.ConductEvent)
	e.Type = record.Complaint
	if r.lenient || r.column(conductDetail.Name) >= 0 {
		return
	}
	e.Detail = "No detail was supplied"
	if r.references >= 0 && d.cells[r.references] != "" {
		e.Detail = "Complaint " + cell.Text(d.cells[r.references])
	}
	r.assume("Complaints with no Detail column, which are described by their reference or as having none", d.Line, "")
}
