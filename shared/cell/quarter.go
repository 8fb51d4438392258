package cell

import "regexp"

const (
	quarterPart = `(?:(?:q|qtr\.?|quarter) ?0?(?P<quarter>[1-4])|(?P<quarter>[1-4])(?:st|nd|rd|th)? ?(?:q|qtr|quarter))`
	yearPart    = `(?P<year>(?:20)?\d\d)`
)

var quarterForms = []*regexp.Regexp{
	regexp.MustCompile(`^0?(?P<quarter>[1-4])(?:\.0+)?$`),
	regexp.MustCompile(`^` + quarterPart + `(?:[ ,/'_-]*` + yearPart + `)?$`),
	regexp.MustCompile(`^` + yearPart + `[ ,/_-]*` + quarterPart + `$`),
}

// Quarter reads a calendar quarter, such as 1, Q1, 2025 Q1 or Q1/25. The year is 0
// if s gives none. A financial year's quarter, such as 2024/25 Q1, is refused.
func Quarter(s string) (year, quarter int, err error) {
	type period struct{ year, quarter int }
	p, err := parse(s, "a calendar quarter such as Q1 or 2025 Q1", func(text string) (period, error) {
		for _, form := range quarterForms {
			m := form.FindStringSubmatch(text)
			if m == nil {
				continue
			}
			parts := map[string]string{}
			for i, name := range form.SubexpNames() {
				parts[name] += m[i]
			}
			if len(parts["year"]) == 2 {
				parts["year"] = "20" + parts["year"]
			}
			return period{atoi(parts["year"]), atoi(parts["quarter"])}, nil
		}
		return period{}, fault("is not a quarter")
	})
	return p.year, p.quarter, err
}
