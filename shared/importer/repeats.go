package importer

import (
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/record"
)

// Repeats says what an import does with a row that nothing tells from an earlier one.
type Repeats string

// The choices.
const (
	AskAboutRepeats Repeats = ""     // it is a problem
	KeepRepeats     Repeats = "keep" // it is a record too, if its kind recurs
	SkipRepeats     Repeats = "skip" // it is left out, if it is the same in every column
)

// settleRepeats deals with each row that has the identity of an earlier one, which the
// server would otherwise skip. An AR or a return that is listed twice, the same in every
// column, is still one. Any other row is dropped only on the user's say.
func (f *File) settleRepeats(p *Preview) {
	first, exact := map[string]int{}, map[string]int{}
	var left, kept []string
	dropped := map[int]bool{}
	for i := range p.Rows {
		row := &p.Rows[i]
		if len(row.Problems) > 0 {
			continue
		}
		identity := f.Kind.Identity(row.Record)
		earlier, seen := first[identity]
		if !seen {
			first[identity] = i
			continue
		}
		// Of three alike, the third may repeat the second.
		whole := identity + "\x00" + strings.Join(f.rows[i].Cells, "\x00")
		if twin, ok := exact[whole]; ok {
			earlier = twin
		} else {
			exact[whole] = i
		}
		place := fmt.Sprintf("row %d (of row %d)", row.Line, p.Rows[earlier].Line)
		fields, columns := differences(p.Rows[earlier].Record, row.Record), f.otherDifferences(earlier, i)
		same, mayBeTwo := fields == nil && columns == nil, f.Kind.Recurs() || f.Kind == record.LedgerEntries
		switch {
		case same && (!mayBeTwo || f.Repeats == SkipRepeats):
			left, dropped[row.Line] = append(left, place), true
		case f.Kind.Recurs() && (columns != nil || f.Repeats == KeepRepeats):
			kept, p.keepAlike = append(kept, place), true
		default:
			row.Problems = []Problem{{Line: row.Line, Message: f.whyRepeated(p.Rows[earlier].Line, fields, columns)}}
		}
	}
	p.Rows = slices.DeleteFunc(p.Rows, func(row Row) bool { return dropped[row.Line] })
	p.note("Left out as exact repeats", left)
	if !f.ours {
		p.note("Look-alikes, each kept as a record of its own", kept)
	}
}

func (f *File) whyRepeated(earlier int, fields []*record.Field, columns []string) string {
	differing := columns
	if fields != nil {
		differing = append([]string{labels(fields)}, columns...)
	}
	why := fmt.Sprintf("This is the same %s as row %d, in every column.", f.Kind.Noun(), earlier)
	if differing != nil {
		why = fmt.Sprintf("This is the same %s as row %d, but differs in %s.", f.Kind.Noun(), earlier,
			strings.Join(differing, ", "))
	}
	switch {
	case f.Kind == record.LedgerEntries && differing == nil:
		return why + " Give each a transaction of its own, or choose to skip repeats."
	case f.Kind == record.LedgerEntries:
		return why + " They share a transaction, so give each its own."
	case f.Kind.Recurs() && differing == nil:
		return why + " Choose whether to keep or to skip repeats."
	case f.Kind.Recurs():
		return why + " Keep one of the two, or choose to keep repeats."
	}
	return why + " Keep one of the two."
}

func differences(a, b record.Record) (fields []*record.Field) {
	for _, v := range record.Values(a) {
		if v.Name != "warnings" && !v.Equal(v.Of(b)) {
			fields = append(fields, v.Field)
		}
	}
	return fields
}

// otherDifferences quotes the headings of the columns with no field in which two rows differ.
func (f *File) otherDifferences(a, b int) (headings []string) {
	for i, c := range f.Columns {
		if c.Field == nil && f.rows[a].Cells[i] != f.rows[b].Cells[i] {
			headings = append(headings, fmt.Sprintf("%.60q", c.Heading))
		}
	}
	return headings
}
