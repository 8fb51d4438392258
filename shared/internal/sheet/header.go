package sheet

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
)

// headerWindow is how many rows that hold something are searched for the header.
const headerWindow = 100

var errNoHeader = fmt.Errorf("no header was found in the first %d rows; add a row that names each column", headerWindow)

// maxLabel is the most bytes in a known heading, a figure or a placeholder. Longer
// text is not examined, as a workbook can put one long text in thousands of cells.
const maxLabel = 256

// fold is [cell.Fold] for a label. Longer text matches only itself.
func fold(text string) string {
	if len(text) > maxLabel {
		return text
	}
	return cell.Fold(text)
}

// A header is the record that names the columns.
type header struct {
	record
	index  int      // among the records
	height int      // 1 or 2
	rows   []record // as they were written
	known  int      // headings that the caller recognises
}

func (h header) folded() []string {
	headings := make([]string, len(h.cells))
	for column, heading := range h.cells {
		headings[column] = fold(heading)
	}
	return headings
}

func findHeader(records []record, known func(string) bool) (header, bool) {
	h, found := findHeaderRow(records, known)
	if !found {
		return h, false
	}
	return h.grow(records, known), true
}

// findHeaderRow picks the first row with the most known headings. One alone may be
// a label in the title or a word in the data, so failing two it picks the first
// row of words that is about as wide as the table.
func findHeaderRow(records []record, known func(string) bool) (h header, found bool) {
	candidates := make([]header, min(len(records), headerWindow))
	widest := 0
	for i := range candidates {
		candidates[i] = header{record: records[i], index: i, height: 1, rows: records[i : i+1],
			known: countKnown(records[i], known)}
		widest = max(widest, len(records[i].values()))
		if candidates[i].known > h.known {
			h = candidates[i]
		}
	}
	if h.known >= 2 || h.known == 1 && widest == 1 {
		return h, true
	}
	for _, candidate := range candidates {
		if values := candidate.values(); comparableTo(len(values), widest) && !slices.ContainsFunc(values, isFigure) {
			return candidate, true
		}
	}
	return h, h.known == 1 && !slices.ContainsFunc(h.cells, isFigure)
}

// countKnown counts a heading once, however often the row repeats it.
func countKnown(r record, known func(string) bool) int {
	seen := map[string]bool{}
	for _, text := range r.values() {
		if known(text) {
			seen[text] = true
		}
	}
	return len(seen)
}

// comparableTo reports whether n is at least two thirds of most.
func comparableTo(n, most int) bool { return n*3 >= most*2 }

var year = regexp.MustCompile(`^20\d\d$`)

// isFigure reports whether text is a date or a number, and so hardly a heading.
func isFigure(text string) bool {
	if len(text) > maxLabel {
		return false
	}
	_, err := cell.Date(text)
	return err == nil || isNumber(text) && !year.MatchString(text)
}

func isNumber(text string) bool {
	if len(text) > maxLabel {
		return decimal.MatchString(text)
	}
	_, err := cell.Money(text, 1)
	return err == nil || decimal.MatchString(text)
}

var decimal = regexp.MustCompile(`^-?\d+(\.\d+)?%?$`)

// tellHeadingsApart faults two columns that a caller could not tell apart, and
// names each by its place, so that neither is taken for the one that is meant.
func (l *layout) tellHeadingsApart(known func(string) bool) {
	h := l.header
	named, first := slices.Clone(h.cells), map[string]int{}
	var twins []string
	for column, heading := range h.cells {
		heading = plainSpaces(heading)
		named[column] = heading
		key := strings.ToLower(heading)
		if known(heading) {
			key = cell.Fold(heading)
		}
		other, taken := first[key]
		if !taken || heading == "" {
			first[key] = column
			continue
		}
		l.noteFault(faultAt(h.line, column, "the heading %s is also in column %s; rename or delete one",
			quote(heading), letters(other)))
		for _, at := range []int{other, column} {
			named[at] = fmt.Sprintf("%s (column %s)", plainSpaces(h.cells[at]), letters(at))
		}
		twins = append(twins, quote(heading))
	}
	l.header.cells = named
	l.noteAll("Headings that are used twice, and so are named by their place", twins)
}

var hardSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")

func plainSpaces(text string) string {
	if !strings.ContainsAny(text, "\u00a0\u202f") {
		return text
	}
	return hardSpaces.Replace(text)
}

// PlainSpaces turns the table's no-break spaces into ordinary ones.
func (t *Table) PlainSpaces() {
	for i, row := range t.Rows {
		if slices.ContainsFunc(row.Cells, func(text string) bool { return plainSpaces(text) != text }) {
			t.Rows[i].Cells = slices.Clone(row.Cells) // The grid may share them.
			for j, text := range row.Cells {
				t.Rows[i].Cells[j] = plainSpaces(text)
			}
		}
	}
}
