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
	index int // among the records
	known int // headings that the caller recognises
}

func (h header) folded() []string {
	headings := make([]string, len(h.cells))
	for column, heading := range h.cells {
		headings[column] = fold(heading)
	}
	return headings
}

// findHeader picks the first row with the most known headings. One alone may be
// a label in the title or a word in the data, so failing two it picks the first
// row of words that is about as wide as the table.
func findHeader(records []record, known func(string) bool) (h header, found bool) {
	candidates := make([]header, min(len(records), headerWindow))
	widest := 0
	for i := range candidates {
		candidates[i] = header{record: records[i], index: i, known: countKnown(records[i], known)}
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
	_, err := cell.Pence(text)
	return err == nil || decimal.MatchString(text)
}

var decimal = regexp.MustCompile(`^-?\d+(\.\d+)?%?$`)

// checkDistinct refuses two columns that a caller could not tell apart.
func (h header) checkDistinct(known func(string) bool) error {
	first := map[string]int{}
	for column, heading := range h.cells {
		if heading == "" {
			continue
		}
		key := strings.ToLower(heading)
		if known(heading) {
			key = cell.Fold(heading)
		}
		if other, taken := first[key]; taken {
			return faultAt(h.line, column, "the heading %s is also in column %s; rename or delete one",
				quote(heading), letters(other))
		}
		first[key] = column
	}
	return nil
}

// skipTitle notes the rows above the header. It refuses them if several look
// like data, as they do once a sort has moved the header down.
func (g *grid) skipTitle(h header, known func(string) bool) error {
	isLabel := func(text string) bool { return strings.HasSuffix(text, ":") || known(text) }
	var titles []string
	var data []record
	for _, r := range g.records[:h.index] {
		titles = append(titles, describe(r))
		values := r.values()
		if len(values) > 2 && comparableTo(len(values), len(h.values())) &&
			slices.ContainsFunc(values, isFigure) && !isLabel(values[0]) {
			data = append(data, r)
		}
	}
	if len(data) > 1 {
		return fmt.Errorf("row %d looks like data but is above the header in row %d; move it or delete it",
			data[0].line, h.line)
	}
	g.noteAll("Skipped above the header", titles)
	return nil
}

func describe(r record) string {
	return fmt.Sprintf("row %d (%s)", r.line, quote(strings.Join(r.values(), ", ")))
}
