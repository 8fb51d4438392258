package sheet

import (
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
)

// A layout is a table in the making. It leaves the grid as it was, so that one
// grid can be tried with several sets of headings.
type layout struct {
	header  header
	data    []record
	skipped []Skipped
	titles  []string
	fault   error // the first
	notes
}

// table finds the header among the records, and lays out the data below it.
func (g *grid) table(known func(string) bool) (*Table, error) {
	if len(g.records) == 0 {
		return nil, errEmpty
	}
	h, found := findHeader(g.records, known)
	if !found {
		return nil, errNoHeader
	}
	l := layout{header: h, notes: slices.Clone(g.notes), data: make([]record, 0, len(g.records))}
	if h.height > 1 {
		l.notef("Rows %d and %d were read together as the header.", h.line, h.line+1)
	}
	l.tellHeadingsApart(known)
	l.sortAbove(g.records[:h.index], known)
	l.sortBelow(g.records[h.index+h.height:])
	switch {
	case len(l.data) > MaxRows:
		return nil, errTooManyRows
	case len(l.data)*len(h.cells) > MaxCells:
		return nil, errTooManyCells
	}
	l.checkWidths()
	l.noteOddities()
	t := l.table()
	t.Height = len(g.records) - h.height
	return t, nil
}

func (l *layout) blame(r *record, f *Fault) {
	r.blame(f)
	l.noteFault(f)
}

func (l *layout) noteFault(f *Fault) {
	if l.fault == nil {
		l.fault = f
	}
}

// checkWidths faults a row that runs past the header. An unquoted separator
// shifts the cells after it, so a row with more than its neighbours is at fault
// even when the cell pushed off the end is empty.
func (l *layout) checkWidths() {
	h, usual := l.header, usualFields(l.data)
	var short, long []string
	for i := range l.data {
		switch r := &l.data[i]; {
		case len(r.cells) > len(h.cells):
			last := len(r.cells) - 1
			l.blame(r, faultAt(r.line, last, "%s is beyond the last heading, so the row has more cells than the "+
				"header; "+
				"give the column a heading, or put quotation marks round a value that holds the "+
				"separator", quote(r.cells[last])))
		case r.fields > max(h.fields, usual):
			l.blame(r, faultAt(r.line, r.fields-1, "the row has more cells than the header; "+
				"put quotation marks round a value that holds the separator, or remove the separator at the end"))
		case r.fields > h.fields:
			long = append(long, fmt.Sprint("row ", r.line))
		case r.fields > 0 && r.fields < len(h.cells):
			short = append(short, fmt.Sprint("row ", r.line))
		}
	}
	l.noteAll("Longer than the header, by empty cells that were ignored", long)
	l.noteAll("Shorter than the header, so the last cells were read as empty", short)
}

// usualFields returns the commonest number of fields, the lower if two tie.
func usualFields(data []record) int {
	rows, usual := map[int]int{}, 0
	for _, r := range data {
		rows[r.fields]++
		if n := rows[r.fields]; n > rows[usual] || n == rows[usual] && r.fields < usual {
			usual = r.fields
		}
	}
	return usual
}

// IsError reports whether text is what a spreadsheet shows for a failed
// formula or a column too narrow to print. A caller that takes a cell as free
// text should refuse it.
func IsError(text string) bool {
	switch text {
	case "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!":
		return true
	}
	return strings.HasPrefix(text, "####") && strings.Trim(text, "#") == ""
}

func (l *layout) noteOddities() {
	var hidden, failed []string
	for _, r := range l.data {
		if r.hidden {
			hidden = append(hidden, fmt.Sprint("row ", r.line))
		}
		for column, text := range r.cells {
			if IsError(text) {
				failed = append(failed, fmt.Sprintf("%s%d (%s)", letters(column), r.line, quote(text)))
			}
		}
	}
	l.noteAll("Hidden or filtered out, but read", hidden)
	l.noteAll("Spreadsheet errors in place of values", failed)
}

// table drops the columns that have neither a heading nor a value.
func (l *layout) table() *Table {
	t := &Table{HeaderLine: l.header.line, Titles: l.titles, Rows: make([]Row, len(l.data)), Skipped: l.skipped,
		fault: l.fault}
	var kept []int
	var unnamed []string
	taken := l.header.folded()
	for column, heading := range l.header.cells {
		if heading == "" {
			if !slices.ContainsFunc(l.data, func(r record) bool { return r.at(column) != "" }) {
				continue
			}
			heading = nameFor(column, taken)
			unnamed = append(unnamed, heading)
		}
		kept, t.Header = append(kept, column), append(t.Header, heading)
	}
	l.noteAll("Values without a heading, named by their place", unnamed)
	for i, r := range l.data {
		t.Rows[i] = Row{Line: r.line, Cells: r.pick(kept)}
		for _, f := range r.faults {
			placed := *f
			if f.column != wholeRow {
				placed.Text = r.at(f.column)
			}
			if at := slices.Index(kept, f.column); at >= 0 {
				placed.Heading = t.Header[at]
			}
			t.Rows[i].Faults = append(t.Rows[i].Faults, &placed)
		}
	}
	t.Notes = l.notes
	return t
}

// pick returns the cells of the given columns, which rise. It copies them only if it must.
func (r record) pick(columns []int) []string {
	if n := len(columns); n == len(r.cells) && columns[n-1] == n-1 {
		return r.cells
	}
	cells := make([]string, len(columns))
	for i, column := range columns {
		cells[i] = r.at(column)
	}
	return cells
}

// nameFor makes up a heading that is not among the folded ones that are taken.
func nameFor(column int, taken []string) string {
	name := "Column " + letters(column)
	for slices.Contains(taken, cell.Fold(name)) {
		name += " (unnamed)"
	}
	return name
}
