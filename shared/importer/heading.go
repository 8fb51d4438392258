package importer

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// arID is the field that says whose a record is.
const arID = "arId"

// arFRN picks the AR by its FRN, beside the AR column or in place of it.
var arFRN = &record.Field{
	Name: "arFrn", Label: "AR FRN", Hint: "Tells apart ARs of the same name, or stands in for the name.",
	Aliases: []string{"frn", "firm reference number", "firm reference", "fca number", "fca ref", "fca reference"},
}

// arAppointed picks one appointment of a firm that has had several.
var arAppointed = &record.Field{Name: "arAppointedOn", Label: "AR appointed on"}

// helpers are the columns, beside the AR's FRN, that help to read another and that a template has no need of.
var helpers = []*record.Field{arAppointed, ledgerSide, ledgerDebit, ledgerCredit}

// Fields returns what a column can be mapped to. They include a few that only help to
// read another, such as "AR FRN" and "Debit", which have no value in a record.
func Fields(kind *record.Kind) []*record.Field {
	action := kind.Action(record.Import)
	var fields []*record.Field
	for _, f := range kind.Fields() {
		if action == nil || !action.CanSet(f) || f.Type == record.Rows && f != arPermissions ||
			f.Type == record.Digest || f.Name == aboutAR {
			continue
		}
		fields = append(fields, f)
		if f.Name == arID {
			fields = append(fields, arFRN)
		}
	}
	if kind.OfAR && action != nil {
		fields = append(fields, arAppointed)
	}
	if kind == record.LedgerEntries {
		fields = append(fields, ledgerSide, ledgerDebit, ledgerCredit)
	}
	return fields
}

// aboutAR has no column. A table names a confidential record's AR as it does any other's, and marks the row.
const aboutAR = "aboutAr"

// headings are the fields of a kind, by each folded heading that means them.
type headings map[string]*record.Field

func headingsOf(kind *record.Kind) headings {
	h := headings{}
	fields := Fields(kind)
	for _, f := range fields {
		for _, alias := range f.Aliases {
			h[cell.Fold(alias)] = f
		}
	}
	// A field's own name outranks another's alias.
	for _, f := range fields {
		h[cell.Fold(f.Name)], h[cell.Fold(f.Label)] = f, f
	}
	return h
}

// maxHeading is longer than any heading that is known.
const maxHeading = 100

// hint is advice in a heading that does not change what the column holds.
var hint = regexp.MustCompile(`(?i)[(\[] *(?:optional|required|mandatory|if any|if known|gbp|pounds|pence|out of 100|dd.mm.(?:yy)?yy|yyyy.mm.dd) *[)\]]`)

func foldHeading(heading string) string { return cell.Fold(hint.ReplaceAllString(heading, "")) }

// field returns the field that a heading means, or nil. Folding drops signs, but
// "Upheld %" is not a count, and "Complaints (£)" is not one either.
func (h headings) field(heading string) *record.Field {
	if f, mapped := h[mappedKey(heading)]; mapped {
		return f
	}
	if len(heading) > maxHeading {
		return nil
	}
	name, u := cutUnit(heading)
	f := h[foldHeading(name)]
	switch {
	case f != nil && (isAmount(f) || f.Type == record.Number && u.currency == ""):
	case strings.ContainsFunc(heading, func(r rune) bool { return unicode.Is(unicode.Sc, r) }):
		return nil
	default:
		f = h[foldHeading(heading)]
	}
	if f != nil && strings.Contains(heading, "%") && !isPercentage(f) {
		return nil
	}
	return f
}

// mappedKey files a heading that the user mapped apart from the folded ones.
func mappedKey(heading string) string { return "=" + strings.ToLower(heading) }

func isAmount(f *record.Field) bool {
	return f.Type == record.Money || f == ledgerDebit || f == ledgerCredit
}

func isPercentage(f *record.Field) bool { return f.Type == record.Percent || f.Name == "score" }

func (h headings) has(heading string) bool { return h.field(heading) != nil }

// preferOwnHeadings leaves out a column that matched by an alias, such as "Remarks",
// when another has the field's own heading, "Notes".
func (f *File) preferOwnHeadings() {
	for i, c := range f.Columns {
		outranks := func(other Column) bool { return other.Field == c.Field && isNamed(c.Field, other.Heading) }
		if c.Field != nil && !isNamed(c.Field, c.Heading) && slices.ContainsFunc(f.Columns, outranks) {
			f.Columns[i].Field = nil
		}
	}
}

// isNamed reports whether the heading is the field's name or label.
func isNamed(f *record.Field, heading string) bool {
	name, _ := cutUnit(heading)
	folded := foldHeading(name)
	return folded == cell.Fold(f.Name) || folded == cell.Fold(f.Label)
}

// serverField returns the field that a heading names, if it is one that only the server sets.
func serverField(kind *record.Kind, heading string) *record.Field {
	for _, name := range []string{"id", "createdAt", "updatedAt", "imported", "warnings", "attachments", "supersedes"} {
		if f := kind.Field(name); f != nil && isNamed(f, heading) {
			return f
		}
	}
	return nil
}
