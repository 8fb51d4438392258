package importer

import (
	"fmt"
	"regexp"
	"strconv"

	"example.com/counterfoil/shared/record"
)

var dateInFigures = regexp.MustCompile(`^(\d\d?)[/.-](\d\d?)[/.-]\d\d`)

// dayAndMonth returns the first two numbers of a date in figures, or zeros.
func dayAndMonth(text string) (first, second int) {
	if m := dateInFigures.FindStringSubmatch(text); m != nil {
		first, _ = strconv.Atoi(m[1])
		second, _ = strconv.Atoi(m[2])
	}
	return first, second
}

func isDate(f *record.Field) bool {
	return f != nil && (f.Type == record.Date || f.Type == record.Instant)
}

// monthFirstDate returns a date that shows the file to put months first, or "". One
// such among many that put days first is only a slip.
func (f *File) monthFirstDate() (example string) {
	const enough = 5000 // rows
	lead := 0
	for i, c := range f.Columns {
		if !isDate(c.Field) {
			continue
		}
		for _, row := range f.rows[:min(len(f.rows), enough)] {
			switch first, second := dayAndMonth(row.Cells[i]); {
			case first > 12 && second <= 12:
				lead--
			case second > 12 && first <= 12:
				lead, example = lead+1, row.Cells[i]
			}
		}
	}
	if lead < 0 {
		return ""
	}
	return example
}

// checkOrder refuses a date that could be read either way, in a file that puts months first.
func (r *reader) checkOrder(text string) error {
	if r.monthFirst == "" {
		return nil
	}
	if first, second := dayAndMonth(text); first != second && first <= 12 && second <= 12 {
		return fmt.Errorf("%.60q may have the month first, as %.60q does; write the dates day first, or as "+
			"2024-03-25", text, r.monthFirst)
	}
	return nil
}
