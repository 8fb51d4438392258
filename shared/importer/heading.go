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

// Fields returns what a column can be mapped to. For a kind that belongs to an AR
// they include "AR FRN", which is no member of the record and so has no value in one.
func Fields(kind *record.Kind) []*record.Field {
	action := kind.Action(record.Import)
	var fields []*record.Field
	for _, f := range kind.Fields() {
		if action == nil || !action.CanSet(f) || f.Type == record.Rows && f != arPermissions || f.Type == record.Digest {
			continue
		}
		fields = append(fields, f)
		if f.Name == arID {
			fields = append(fields, arFRN)
		}
	}
	return fields
}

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

// hint is advice in a heading that does not change what the column holds.
var hint = regexp.MustCompile(`(?i)[(\[] *(?:optional|required|mandatory|if any|if known|gbp|pounds|pence|dd.mm.(?:yy)?yy|yyyy.mm.dd) *[)\]]`)

func foldHeading(heading string) string { return cell.Fold(hint.ReplaceAllString(heading, "")) }

// field returns the field that a heading means, or nil. Folding drops signs, but
// "Upheld %" is not a count and "Value ($)" is not in pounds.
func (h headings) field(heading string) *record.Field {
	f := h[foldHeading(heading)]
	if f == nil || strings.ContainsFunc(heading, func(r rune) bool {
		return r == '%' && f.Type != record.Percent || unicode.Is(unicode.Sc, r) && (r != '£' || f.Type != record.Money)
	}) {
		return nil
	}
	return f
}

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
	folded := foldHeading(heading)
	return folded == cell.Fold(f.Name) || folded == cell.Fold(f.Label)
}

// inPence reports whether the heading says that amounts are in pence, as the
// names of the API's members do.
func (c Column) inPence() bool {
	return c.Field.Type == record.Money && strings.Contains(cell.Fold(c.Heading), "pence")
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
