package widget

import (
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
)

// NewDateEntry returns an entry for a date. [ParseDate] reads its text.
func NewDateEntry(date day.Date) *Entry { return NewEntry(date.Long(), "Day, month, year") }

// ParseDate reads a typed date. Blank text is the empty date.
func ParseDate(text string) (day.Date, error) {
	if cell.Clean(text) == "" {
		return "", nil
	}
	date, err := cell.Date(text)
	return day.New(date.Date()), err
}
