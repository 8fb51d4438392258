package cell

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/counterfoil/shared/day"
)

const (
	firstYear, lastYear = 1900, 2199
	// Two-digit years run from 1970 to 2069.
	centuryPivot = 70
	// Serials run from 1954 to 2099, so that a year or a count is not taken for one.
	firstSerial, lastSerial = 20_000, 73_050

	notDate = fault("is not a date")
)

var (
	serialForm = regexp.MustCompile(`^\d{5}(\.\d+)?$`)
	digitsForm = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)(?:\.0+)?$`)
	ordinal    = regexp.MustCompile(`(\d)(?:st|nd|rd|th)\b(?: of\b)?`)
	dateChars  = regexp.MustCompile(`^[a-z0-9][a-z0-9 /.,'-]*$`)
	datePart   = regexp.MustCompile(`[a-z]+|\d+`)
)

// Date returns midnight UTC of the calendar day written in s. A time in UTC is how
// systems store a UK date, so it gives the day in London: 23:00 on 30 June is 1 July.
// Any other time of day or offset is the writer's own, and leaves the day as written.
//
// It reads 2024-03-25, 20240325, 25/03/2024 (also with hyphens or full stops),
// month names, ordinals, a leading weekday, and Excel's serial numbers from
// 1954 to 2099. A date in figures is day first unless it starts with a
// four-digit year. Two-digit years run from 1970 to 2069.
func Date(s string) (time.Time, error) {
	return parse(s, "a date such as 25/03/2024 or 2024-03-25", func(text string) (time.Time, error) {
		written, at, err := dayAndClock(text)
		if err != nil || at.zone == nil {
			return written, err
		}
		if _, offset := written.In(at.zone).Zone(); offset != 0 {
			return written, nil
		}
		year, month, date := written.Add(at.sinceMidnight).In(day.London).Date()
		return time.Date(year, month, date, 0, 0, 0, 0, time.UTC), nil
	})
}

func dayAndClock(text string) (time.Time, clock, error) {
	if serialForm.MatchString(text) {
		return fromSerial(text)
	}
	text, at, err := cutClock(text)
	if err != nil {
		return time.Time{}, clock{}, err
	}
	day, err := writtenDay(text)
	return day, at, err
}

// fromSerial reads days since Excel's 1900 epoch, to the nearest second.
func fromSerial(text string) (time.Time, clock, error) {
	serial, err := strconv.ParseFloat(text, 64)
	if err != nil || serial < firstSerial || serial >= lastSerial+1 {
		return time.Time{}, clock{}, fault("is not a date, nor a likely Excel serial for one")
	}
	const secondsInDay = 24 * 60 * 60
	seconds := int64(math.Round(serial * secondsInDay))
	day := time.Date(1899, time.December, 30+int(seconds/secondsInDay), 0, 0, 0, 0, time.UTC)
	return day, clock{sinceMidnight: time.Duration(seconds%secondsInDay) * time.Second}, nil
}

func writtenDay(text string) (time.Time, error) {
	if m := digitsForm.FindStringSubmatch(text); m != nil {
		return calendarDay(m[1], atoi(m[2]), m[3])
	}
	if !dateChars.MatchString(text) {
		return time.Time{}, notDate
	}
	parts := datePart.FindAllString(ordinal.ReplaceAllString(text, "$1 "), -1)
	if len(parts) != 4 || !namesWeekday(parts[0]) {
		return dayFromParts(parts)
	}
	day, err := dayFromParts(parts[1:])
	if err == nil && !abbreviates(parts[0], day.Weekday().String()) {
		return time.Time{}, fault("names the wrong weekday, as " + day.Format("2 January 2006 is a Monday"))
	}
	return day, err
}

func dayFromParts(parts []string) (time.Time, error) {
	if len(parts) == 2 && (monthOf(parts[0]) != 0 || monthOf(parts[1]) != 0) {
		return time.Time{}, fault("lacks a day or a year")
	}
	if len(parts) != 3 {
		return time.Time{}, notDate
	}
	first, second, third := parts[0], parts[1], parts[2]
	switch {
	case !allDigits(first):
		return calendarDay(third, monthNamed(first), second)
	case len(first) == 4:
		return calendarDay(first, monthOf(second), third)
	case monthOf(first) != 0 && allDigits(second) && atoi(second) > 12 && atoi(second) <= 31:
		return time.Time{}, fault("has the month first, but dates are read day first")
	}
	return calendarDay(third, monthOf(second), first)
}

func calendarDay(yearText string, month int, dayText string) (time.Time, error) {
	if !allDigits(yearText+dayText) || len(dayText) > 2 || len(yearText) != 2 && len(yearText) != 4 {
		return time.Time{}, notDate
	}
	year, day := atoi(yearText), atoi(dayText)
	if len(yearText) == 2 {
		year += 1900
		if year < 1900+centuryPivot {
			year += 100
		}
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	switch {
	case int(date.Month()) != month || date.Day() != day:
		return time.Time{}, fault("is not a day in the calendar")
	case year < firstYear || year > lastYear:
		return time.Time{}, fault("is not between the years 1900 and 2199")
	}
	return date, nil
}

// monthOf reads a month's number or name, and returns 0 for anything else.
func monthOf(part string) int {
	if n := atoi(part); len(part) <= 2 && n >= 1 && n <= 12 {
		return n
	}
	return monthNamed(part)
}

func monthNamed(word string) int {
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) {
			return int(month)
		}
	}
	return 0
}

func namesWeekday(word string) bool {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return true
		}
	}
	return false
}

func abbreviates(word, name string) bool {
	return len(word) >= 3 && strings.HasPrefix(strings.ToLower(name), word)
}

func allDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// atoi reads a part that a pattern has matched; an absent part is 0.
func atoi(s string) int {
	n, _ := strconv.Atoi(s)
	return n
}
