package sheet

import (
	"fmt"
	"regexp"
	"slices"

	"example.com/counterfoil/shared/cell"
)

// dataBelow returns the records below the header that are data, and notes the rest.
func (g *grid) dataBelow(h header) ([]record, error) {
	headings := h.folded()
	var data []record
	var repeats, totals, fillers []string
	for _, r := range g.records[h.index+1:] {
		values := r.values()
		switch {
		case repeatsHeader(r, headings):
			repeats = append(repeats, fmt.Sprint("row ", r.line))
		case len(values) > 2 && every(values, func(text string) bool { return isHeading(text, headings) }):
			return nil, fmt.Errorf("row %d starts a second table, with headings that differ from row %d; "+
				"make them the same, or give it a file of its own", r.line, h.line)
		case totalLabel.MatchString(values[0]) && every(values[1:], isSum):
			totals = append(totals, describe(r))
		case every(values, isFiller):
			fillers = append(fillers, describe(r))
		case r.fault != nil:
			return nil, r.fault
		default:
			data = append(data, r)
		}
	}
	if len(data) > MaxRows {
		return nil, errTooManyRows
	}
	g.noteAll("Skipped as a repeat of the header", repeats)
	g.noteAll("Skipped as a total", totals)
	g.noteAll("Skipped as holding no values", fillers)
	return data, nil
}

var (
	totalLabel = regexp.MustCompile(`^(?i:(?:grand |sub[ -]?)?totals?):?$`)
	// A rule drawn across the table, or the fence round text pasted from a chat.
	ruleOrFence = regexp.MustCompile("^(?:[-=_]+|```[a-z]*)$")
)

func repeatsHeader(r record, headings []string) bool {
	return slices.EqualFunc(r.cells, headings, func(text, heading string) bool { return fold(text) == heading })
}

func isHeading(text string, headings []string) bool {
	folded := fold(text)
	return folded != "" && slices.Contains(headings, folded)
}

func isSum(text string) bool { return text == unsavedResult || isNumber(text) || isFiller(text) }

func isFiller(text string) bool {
	return ruleOrFence.MatchString(text) || len(text) <= maxLabel && cell.Blank(text)
}

func every(values []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(values, func(text string) bool { return !holds(text) })
}
