package sheet

import (
	"regexp"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
)

var (
	totalLabel = regexp.MustCompile(`(?i)^(?:(?:grand |sub[ -]?|page |report |overall )?totals?:?|totals?(?: for\b|:).*` +
		`|(?:opening|closing) balance|(?:balance )?(?:(?:brought|carried) (?:forward|fwd)|[bc]/fwd)|balance [bc]/[fd])$`)
	// groupLabel may also be a firm's name, so it needs other evidence.
	groupLabel = regexp.MustCompile(`(?i)^(?:(.+?)[ :–-]+(?:(?:sub[ -]?)?totals?|count):?|(?:sub[ -]?)?totals?[ :–-]+(.+))$`)
)

// totals tells the rows that add up those above them.
type totals struct {
	from    int // where the present group starts, among the data
	columns map[int]*tally
}

// A tally is a column's sum, over all the data before a row and over its group.
type tally struct {
	before     int
	all, group int64
}

// include reports whether r is a total of the data so far, and if so starts a new group.
func (t *totals) include(r record, data []record) bool {
	if !t.isTotal(r, data) {
		return false
	}
	t.from = len(data)
	return true
}

func (t *totals) isTotal(r record, data []record) bool {
	var last record
	if len(data) > 0 {
		last = data[len(data)-1]
	}
	at := slices.IndexFunc(r.cells, mentionsTotal)
	if at < 0 {
		// A total may have no label, if it has nothing but sums.
		values := r.values()
		return len(data) > 1 && len(values)*2 < len(last.cells) && every(values, isSum) && t.addsUp(r, data)
	}
	for column, text := range r.cells {
		// What comes before the label may name the group.
		if column != at && text != "" && !isSum(text) && (column > at || text != last.at(column)) {
			return false
		}
	}
	if totalLabel.MatchString(r.cells[at]) {
		return true
	}
	m := groupLabel.FindStringSubmatch(r.cells[at])
	if m == nil {
		return false
	}
	namesGroup := slices.ContainsFunc(last.cells, func(text string) bool { return fold(text) == fold(m[1]+m[2]) })
	return namesGroup || r.cells[at] != last.at(at) && len(r.values()) < len(last.values()) && t.addsUp(r, data)
}

var totalWords = []string{"total", "count", "balance", "forward", "fwd"}

// mentionsTotal is a quick test, since every cell takes it.
func mentionsTotal(text string) bool {
	if len(text) < len("total") || len(text) > maxLabel {
		return false
	}
	lower := strings.ToLower(text)
	return slices.ContainsFunc(totalWords, func(word string) bool { return strings.Contains(lower, word) }) &&
		(totalLabel.MatchString(text) || groupLabel.MatchString(text))
}

// addsUp reports whether a figure in r is the sum of its column, in the group or in all the data.
func (t *totals) addsUp(r record, data []record) bool {
	for column, text := range r.cells {
		if figure := hundredths(text); figure != 0 {
			if sum := t.tally(column, data); figure == sum.group || figure == sum.all {
				return true
			}
		}
	}
	return false
}

// tally brings a column's sums up to date. Few tables ever ask.
func (t *totals) tally(column int, data []record) *tally {
	if t.columns == nil {
		t.columns = map[int]*tally{}
	}
	if t.columns[column] == nil {
		t.columns[column] = &tally{}
	}
	sum := t.columns[column]
	if sum.before <= t.from {
		sum.group = 0
	}
	for ; sum.before < len(data); sum.before++ {
		figure := hundredths(data[sum.before].at(column))
		sum.all += figure
		if sum.before >= t.from {
			sum.group += figure
		}
	}
	return sum
}

// hundredths returns 0 for text that is no amount.
func hundredths(text string) int64 {
	if text == "" || len(text) > maxLabel {
		return 0
	}
	amount, err := cell.Money(text, 1)
	if err != nil {
		return 0
	}
	if amount.Side == cell.Debit {
		return -amount.Hundredths
	}
	return amount.Hundredths
}

func isSum(text string) bool { return text == unsavedResult || isNumber(text) || isFiller(text) }
