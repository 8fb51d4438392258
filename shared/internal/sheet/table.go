package sheet

import (
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
)

// table finds the header among the records, and lays out the data below it.
func (g *grid) table(known func(string) bool) (*Table, error) {
	if len(g.records) == 0 {
		return nil, errEmpty
	}
	h, found := findHeader(g.records, known)
	if !found {
		return nil, errNoHeader
	}
	if err := h.checkDistinct(known); err != nil {
		return nil, err
	}
	if err := g.skipTitle(h, known); err != nil {
		return nil, err
	}
	data, err := g.dataBelow(h)
	if err != nil {
		return nil, err
	}
	if err := g.checkWidths(h, data); err != nil {
		return nil, err
	}
	g.noteOddities(data)
	return g.layOut(h, data), nil
}

// checkWidths refuses a row that runs past the header. An unquoted separator
// shifts the cells after it, so a row with more than its neighbours is refused
// even when the cell pushed off the end is empty.
func (g *grid) checkWidths(h header, data []record) error {
	usual := usualFields(data)
	var short, long []string
	for _, r := range data {
		switch {
		case len(r.cells) > len(h.cells):
			last := len(r.cells) - 1
			return faultAt(r.line, last, "%s is beyond the last heading, so the row has more cells than the header; "+
				"give the column a heading, or put quotation marks round a value that holds the separator", quote(r.cells[last]))
		case r.fields > max(h.fields, usual):
			return faultAt(r.line, r.fields-1, "the row has more cells than the header; "+
				"put quotation marks round a value that holds the separator, or remove the separator at the end")
		case r.fields > h.fields:
			long = append(long, fmt.Sprint("row ", r.line))
		case r.fields > 0 && r.fields < len(h.cells):
			short = append(short, fmt.Sprint("row ", r.line))
		}
	}
	g.noteAll("Longer than the header, by empty cells that were ignored", long)
	g.noteAll("Shorter than the header, so the last cells were read as empty", short)
	return nil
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

func (g *grid) noteOddities(data []record) {
	var hidden, failed []string
	for _, r := range data {
		if r.hidden {
			hidden = append(hidden, fmt.Sprint("row ", r.line))
		}
		for column, text := range r.cells {
			if IsError(text) {
				failed = append(failed, fmt.Sprintf("%s%d (%s)", letters(column), r.line, quote(text)))
			}
		}
	}
	g.noteAll("Hidden or filtered out, but read", hidden)
	g.noteAll("Spreadsheet errors in place of values", failed)
}

// layOut drops the columns that have neither a heading nor a value.
func (g *grid) layOut(h header, data []record) *Table {
	t := &Table{HeaderLine: h.line, Rows: make([]Row, len(data))}
	var kept []int
	var unnamed []string
	taken := h.folded()
	for column, heading := range h.cells {
		if heading == "" {
			if !slices.ContainsFunc(data, func(r record) bool { return r.at(column) != "" }) {
				continue
			}
			heading = nameFor(column, taken)
			unnamed = append(unnamed, heading)
		}
		kept, t.Header = append(kept, column), append(t.Header, heading)
	}
	g.noteAll("Values without a heading, named by their place", unnamed)
	for i, r := range data {
		t.Rows[i] = Row{Line: r.line, Cells: make([]string, len(kept))}
		for j, column := range kept {
			t.Rows[i].Cells[j] = r.at(column)
		}
	}
	t.Notes = g.notes
	return t
}

// nameFor makes up a heading that is not among the folded ones that are taken.
func nameFor(column int, taken []string) string {
	name := "Column " + letters(column)
	for slices.Contains(taken, cell.Fold(name)) {
		name += " (unnamed)"
	}
	return name
}
