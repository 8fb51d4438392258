package sheet

import (
	"regexp"
	"slices"
	"strings"
)

// unitLabel is a cell that only says what its column is counted in.
var unitLabel = regexp.MustCompile(`^\(?(?:(?:\p{Sc}|GBP|EUR|USD) ?(?:['’,]?000s?|k|m)?|['’]000s?|000s|%|(?i:no\.|number))\)?$`)

// grow takes in the row above or below, if the two are one header: "Complaints"
// above "Received" and "Upheld", or "New business" above "£000".
func (h header) grow(records []record, known func(string) bool) header {
	for _, top := range []int{h.index, h.index - 1} {
		if top < 0 || top+1 == len(records) {
			continue
		}
		upper, lower := records[top], records[top+1]
		if lower.line != upper.line+1 || lower.repeats(upper) || !allLabels(upper) || !allLabels(lower) {
			continue
		}
		// A row of data would have a value of its own under the first heading.
		first := slices.IndexFunc(upper.cells, func(text string) bool { return text != "" })
		if under := lower.at(first); top == h.index && under != "" && under != upper.cells[first] {
			continue
		}
		joined := join(upper, lower, known)
		n := countKnown(joined, known)
		if n > h.known || n == h.known && (mergedDown(upper, lower) || onlyUnits(lower) || onlyUnits(upper)) {
			return header{record: joined, index: top, height: 2, known: n, rows: []record{upper, lower}}
		}
	}
	return h
}

func allLabels(r record) bool {
	return every(r.values(), func(text string) bool { return unitLabel.MatchString(text) || !isFigure(text) })
}

func onlyUnits(r record) bool { return every(r.values(), unitLabel.MatchString) }

// mergedDown reports whether several headings span both rows.
func mergedDown(upper, lower record) bool {
	same := 0
	for column, text := range upper.cells {
		if text != "" && text == lower.at(column) {
			same++
		}
	}
	return same >= 2
}

// join makes one heading of each column's two. An upper heading spreads to the right
// over lower ones that have none, as a merged cell does.
func join(upper, lower record, known func(string) bool) record {
	joined := record{line: upper.line, fields: max(upper.fields, lower.fields)}
	group := ""
	for column := range max(len(upper.cells), len(lower.cells)) {
		top, bottom := upper.at(column), lower.at(column)
		if top != "" || bottom == "" {
			group = top
		}
		both := strings.TrimSpace(group + " " + bottom)
		switch {
		case bottom == "" || bottom == top:
			both, group = top, ""
		case unitLabel.MatchString(group):
			both, group = bottom+" "+group, ""
		case !known(both) && known(bottom) && !unitLabel.MatchString(bottom) && appearsOnce(bottom, lower):
			both = bottom
		}
		joined.cells = append(joined.cells, both)
	}
	return joined
}

func appearsOnce(text string, r record) bool {
	return !slices.Contains(r.cells[slices.Index(r.cells, text)+1:], text)
}
