package sheet

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/counterfoil/shared/cell"
)

// The reasons that a row is not data.
const (
	aboveHeader    = "above the header"
	repeatedHeader = "a repeat of the header"
	aTotal         = "a total"
	noValues       = "holding no values"
	idleFormulas   = "holding only formulas that have no input"
	aFooter        = "a footer"
)

func (l *layout) skip(r record, why string) {
	const mostText = 300
	var text strings.Builder
	for _, value := range r.values() {
		if text.Len() > 0 {
			text.WriteString(", ")
		}
		text.WriteString(shorten(value, mostText))
		if text.Len() > mostText {
			break
		}
	}
	l.skipped = append(l.skipped, Skipped{Line: r.line, Why: why, Text: shorten(text.String(), mostText)})
}

func (l *layout) noteSkipped(what, why string) {
	var places []string
	for _, s := range l.skipped {
		if s.Why == why && why == repeatedHeader {
			places = append(places, fmt.Sprint("row ", s.Line))
		} else if s.Why == why {
			places = append(places, fmt.Sprintf("row %d (%s)", s.Line, quote(s.Text)))
		}
	}
	l.noteAll(what, places)
}

// sortAbove skips the rows above the header. It faults them if several look like
// data, as they do once a sort has moved the header down.
func (l *layout) sortAbove(above []record, known func(string) bool) {
	isLabel := func(text string) bool { return strings.HasSuffix(text, ":") || known(text) }
	likeData := func(r record) bool {
		values := r.values()
		return len(values) > 2 && comparableTo(len(values), len(l.header.values())) &&
			slices.ContainsFunc(values, isFigure) && !isLabel(values[0])
	}
	first := slices.IndexFunc(above, likeData)
	several := first >= 0 && slices.ContainsFunc(above[first+1:], likeData)
	for _, r := range above {
		if several && likeData(r) {
			l.blame(&r, faultAt(r.line, wholeRow, "row %d looks like data but is above the header in row %d; "+
				"move it or delete it", r.line, l.header.line))
			l.data = append(l.data, r)
			continue
		}
		l.skip(r, aboveHeader)
		l.titles = append(l.titles, r.values()...)
	}
	l.noteSkipped("Skipped above the header", aboveHeader)
}

// sortBelow keeps the records below the header that are data, and skips the rest.
func (l *layout) sortBelow(below []record) {
	headings := l.header.folded()
	sums := totals{from: len(l.data)}
	var otherTable *Fault
	for _, r := range below {
		values := r.values()
		switch {
		case slices.ContainsFunc(l.header.rows, r.repeats):
			l.skip(r, repeatedHeader)
			otherTable = nil
		case len(values) > 2 && every(values, func(text string) bool { return isHeading(text, headings) }):
			otherTable = faultAt(r.line, wholeRow,
				"row %d starts a second table, with headings that differ from row %d; "+
					"make them the same, or give it a file of its own", r.line, l.header.line)
			l.noteFault(otherTable)
			l.skip(r, "the header of a second table")
		case sums.include(r, l.data):
			l.skip(r, aTotal)
		case l.isIdle(r, values):
			l.skip(r, idleFormulas)
		case every(values, isFiller) || len(headings) > 2 && every(values, isNothing):
			l.skip(r, noValues)
		case len(values)*2 < len(headings) && isFooter(values):
			l.skip(r, aFooter)
		default:
			if otherTable != nil {
				r.blame(faultAt(r.line, wholeRow, "%s", otherTable.Cause))
			}
			if r.faults != nil {
				l.noteFault(r.faults[0])
			}
			l.data = append(l.data, r)
		}
	}
	for _, why := range []string{repeatedHeader, aTotal, idleFormulas, noValues, aFooter} {
		l.noteSkipped("Skipped as "+why, why)
	}
}

// isIdle reports whether r holds only formulas that were filled down past the data.
// A sheet that is formulas throughout has no such rows but those that give nothing.
func (l *layout) isIdle(r record, values []string) bool {
	if int(r.formulas) != len(values) {
		return false
	}
	if every(values, isNothing) {
		return true
	}
	if len(l.data) == 0 {
		return false
	}
	last := l.data[len(l.data)-1]
	filled := len(last.values())
	return int(last.formulas) < filled && len(values)*2 <= filled
}

var (
	// A rule drawn across the table, or the fence round text pasted from a chat.
	ruleOrFence = regexp.MustCompile("^(?:[-=_]+|```[a-z]*)$")
	zero        = regexp.MustCompile(`^(?:\p{Sc}|[A-Z]{3} )?-?0+(?:[.:]0+)*%?$`)
	// footer is worded so that no firm's name fits it.
	footer = regexp.MustCompile(`(?i)\bpage \d+(?: of |/)\d+|^page \d+$|^[*†©]` +
		`|^(?:report )?(?:printed|generated|exported|extracted|produced|prepared|created|run|downloaded|last updated)` +
		`(?::| on\b| at\b| by\b| from\b| date\b| \d)` +
		`|^(?:source|notes?|nb|n\.b\.|key|filters?|applied filters|classification)\s?:` +
		`|^(?:strictly |private (?:and|&) |company )?confidential(?:$| ?[-–.:,]| information)` +
		`|^[-= ]*end of (?:report|list|file|data|register)|^copyright |^(?:for )?internal use only` +
		`|^\(?[\d,]+ (?:rows?|records?|items?|entries)\b|^(?:number of|no\.? of) (?:rows|records)|^(?:row |record )?count\s?:`)
)

func isFooter(values []string) bool {
	return len(values[0]) <= 4*maxLabel && footer.MatchString(values[0])
}

func (r record) repeats(other record) bool {
	return slices.EqualFunc(r.cells, other.cells, func(text, heading string) bool {
		return fold(text) == fold(heading)
	})
}

func isHeading(text string, headings []string) bool {
	folded := fold(text)
	return folded != "" && slices.Contains(headings, folded)
}

func isFiller(text string) bool {
	return ruleOrFence.MatchString(text) || len(text) <= maxLabel && cell.Blank(text)
}

// isNothing reports whether text is what a formula gives when it has no input.
func isNothing(text string) bool { return zero.MatchString(text) || isFiller(text) }

func every(values []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(values, func(text string) bool { return !holds(text) })
}
