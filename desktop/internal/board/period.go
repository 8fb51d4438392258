package board

import (
	"fmt"
	"regexp"
	"strconv"

	"example.com/counterfoil/shared/day"
)

// A Period is a quarter or a year, both ends included.
type Period struct {
	From, To day.Date
	months   int
}

// Quarter returns a calendar quarter.
func Quarter(q day.Quarter) Period { return Period{q.First(), q.Last(), 3} }

// YearTo returns the twelve months that end on a day.
func YearTo(end day.Date) Period { return Period{end.AddDays(1).AddMonths(-12), end, 12} }

var yearOrQuarter = regexp.MustCompile(`(?i)^\s*(2[01]\d\d)(?:[- ]?q([1-4]))?\s*$`)

// ParsePeriod reads "2026-Q3", "2026", or the last day of any twelve months, such as "2026-03-31".
func ParsePeriod(text string) (Period, error) {
	if end := day.Date(text); text != "" && end.Check() == nil {
		return YearTo(end), nil
	}
	found := yearOrQuarter.FindStringSubmatch(text)
	if found == nil {
		return Period{}, fmt.Errorf("%.60q is not a period: give a quarter such as 2026-Q3, a year, or the last day of "+
			"any twelve months, such as 2026-03-31", text)
	}
	year, _ := strconv.Atoi(found[1]) // The pattern has only digits there.
	if number, err := strconv.Atoi(found[2]); err == nil {
		return Quarter(day.Quarter{Year: year, Number: number}), nil
	}
	return YearTo(day.New(year, 12, 31)), nil
}

// Before returns the period of the same length that ends as this one begins.
func (p Period) Before() Period {
	return Period{p.From.AddMonths(-p.months), p.From.AddDays(-1), p.months}
}

func (p Period) holds(d day.Date) bool { return p.From <= d && d <= p.To }

func (p Period) String() string {
	switch {
	case p.months == 3:
		return p.From.Quarter().String()
	case p.From == day.New(p.From.Year(), 1, 1):
		return strconv.Itoa(p.From.Year())
	}
	return "Year to " + p.To.Long()
}
