package view

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// notSuppliedChoice is the value, in a filter, a group or a stratum, of a field that is not supplied.
const notSuppliedChoice = "not-supplied"

var notSuppliedCell = Cell{Text: record.NotSupplied}

// withGaps makes a field's column show, filter and group a value that is not supplied as just that.
// Only an intake has any.
func (v *View) withGaps(c Column, f *record.Field) Column {
	if !v.IsIntake() {
		return c
	}
	plain := c
	c.Cell = func(r record.Record) Cell {
		if f.Of(r).NotSupplied() {
			return notSuppliedCell
		}
		return plain.Cell(r)
	}
	c.Choice = func(r record.Record) string {
		if f.Of(r).NotSupplied() {
			return notSuppliedChoice
		}
		return plain.Choice(r)
	}
	c.group = func(r record.Record) (value, label string) {
		if f.Of(r).NotSupplied() {
			return notSuppliedChoice, record.NotSupplied
		}
		return plain.groupName(r)
	}
	if len(c.Choices) > 0 {
		c.Choices = append(slices.Clip(c.Choices), notSuppliedChoice)
	}
	return c
}

// Gaps counts the records that some counts or totals leave out, by the field that they lack.
type Gaps map[gap]int

type gap struct {
	kind  *record.Kind
	field *record.Field
}

// add counts each of the named fields that r lacks.
func (g Gaps) add(r record.Record, names ...string) {
	for _, f := range record.Unsupplied(r) {
		if slices.Contains(names, f.Name) {
			g[gap{record.KindOf(r), f}]++
		}
	}
}

// Note says what is left out, or is empty.
func (g Gaps) Note() string {
	inOrder := slices.SortedFunc(maps.Keys(g), func(a, b gap) int {
		fields := a.kind.Fields()
		return cmp.Or(strings.Compare(a.kind.Name, b.kind.Name), slices.Index(fields, a.field)-slices.Index(fields, b.field))
	})
	var parts []string
	for i, each := range inOrder {
		part := "“" + each.field.Label + "” of " + evidence.Count(g[each], each.kind.Noun(), each.kind.Nouns())
		if last := len(parts) - 1; i > 0 && inOrder[i-1].kind == each.kind && g[inOrder[i-1]] == g[each] {
			parts[last] = strings.Replace(parts[last], "” of ", "”, “"+each.field.Label+"” of ", 1)
			continue
		}
		parts = append(parts, part)
	}
	if parts == nil {
		return ""
	}
	return "Not supplied, and so left out: " + strings.Join(parts, "; ") + "."
}

// rep025Fields are those that the worksheet's figures rest on.
var rep025Fields = []struct {
	kind   *record.Kind
	fields []string
}{
	{record.ConductEvents, []string{"type", "occurredAt", "finalResponseOn"}},
	{record.MIReturns, []string{"complaintsReceived"}},
	{record.LedgerEntries, []string{"kind", "pence", "date"}},
}

// leftOutOf names the registers that did not come, and counts the gaps in the records that may belong to the year.
func (v *View) leftOutOf(w REP025) string {
	if !v.IsIntake() {
		return ""
	}
	gaps, absent := Gaps{}, ""
	for _, each := range rep025Fields {
		if v.Count(each.kind, uuid.Nil) == 0 {
			absent += " No " + each.kind.Nouns() + " were supplied, so their figures show nothing."
		}
		dating := usualDating(each.kind)
		for r := range v.eachPartial(each.kind, uuid.Nil) {
			if date := dating.of(r); date == "" || w.holds(date) {
				gaps.add(r, each.fields...)
			}
		}
	}
	return strings.TrimSpace(gaps.Note() + absent)
}
