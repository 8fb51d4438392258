// Package day is calendar dates as a UK firm keeps them: days turn in London,
// and business days skip the bank holidays of England and Wales.
package day

import (
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // Windows has no zone files of its own.
)

// London is the zone in which days turn.
var London = func() *time.Location {
	zone, err := time.LoadLocation("Europe/London")
	if err != nil {
		panic(err)
	}
	return zone
}()

// A Date is written YYYY-MM-DD, so dates compare with < and >. The empty Date is
// unknown, and sorts first.
type Date string

// Of returns the date in London at time t.
func Of(t time.Time) Date { return dateOf(t.In(London)) }

// New returns a date, normalising as [time.Date] does.
func New(year int, month time.Month, day int) Date {
	return dateOf(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
}

// dateOf writes the digits itself, since the checks make millions of dates.
func dateOf(t time.Time) Date {
	year, month, day := t.Date()
	if year < 0 || year > 9999 {
		return Date(t.Format(time.DateOnly))
	}
	digit := func(n int) byte { return '0' + byte(n%10) }
	return Date([]byte{
		digit(year / 1000), digit(year / 100), digit(year / 10), digit(year), '-',
		digit(int(month) / 10), digit(int(month)), '-', digit(day / 10), digit(day),
	})
}

// parse reads the digits itself, for the same reason.
func (d Date) parse() (_ time.Time, ok bool) {
	if len(d) != len(time.DateOnly) || d[4] != '-' || d[7] != '-' {
		return time.Time{}, false
	}
	year, month, day := number(d[:4]), time.Month(number(d[5:7])), number(d[8:])
	t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if year < 0 || month < time.January || month > time.December || day < 1 || day > 28 && t.Day() != day {
		return time.Time{}, false
	}
	return t, true
}

// number returns -1 unless it is given only digits.
func number(digits Date) (n int) {
	for i := range len(digits) {
		if digits[i] < '0' || digits[i] > '9' {
			return -1
		}
		n = 10*n + int(digits[i]-'0')
	}
	return n
}

// Check returns an error unless d is a real date from 1900 to 2199.
func (d Date) Check() error {
	if d < "1900" || d >= "2200" {
		return notADate(d)
	}
	if _, ok := d.parse(); !ok {
		return notADate(d)
	}
	return nil
}

// A notADate is worded only if it is shown, since the rules ask about millions of empty dates.
type notADate string

func (text notADate) Error() string {
	return fmt.Sprintf("%.40q is not a date such as 2026-01-31, from 1900 to 2199", string(text))
}

func (d Date) utc() time.Time {
	t, _ := d.parse()
	return t
}

// Start returns the first instant of the day in London.
func (d Date) Start() time.Time {
	year, month, day := d.utc().Date()
	return time.Date(year, month, day, 0, 0, 0, 0, London)
}

// End returns the last microsecond of the day in London.
func (d Date) End() time.Time { return d.AddDays(1).Start().Add(-time.Microsecond) }

// Year returns the date's year.
func (d Date) Year() int { return d.utc().Year() }

// AddDays returns the date n calendar days later.
func (d Date) AddDays(n int) Date { return dateOf(d.utc().AddDate(0, 0, n)) }

// AddMonths returns the date n months later, or the last day of that month if it is too short.
func (d Date) AddMonths(n int) Date {
	year, month, day := d.utc().Date()
	return min(New(year, month+time.Month(n), day), New(year, month+time.Month(n)+1, 0))
}

// DaysUntil returns the calendar days from d to later; negative if later is earlier.
func (d Date) DaysUntil(later Date) int {
	return int((later.utc().Unix() - d.utc().Unix()) / (24 * 60 * 60))
}

// Long writes the date for a reader, as in "4 Mar 2026".
func (d Date) Long() string {
	if d.Check() != nil {
		return string(d)
	}
	return strings.TrimPrefix(string(d[8:]), "0") + " " + time.Month(number(d[5:7])).String()[:3] + " " + string(d[:4])
}

// Clock writes a time for a reader in London, as in "4 Mar 2026 09:30".
func Clock(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(London).Format("2 Jan 2006 15:04")
}

// A Quarter is a calendar quarter.
type Quarter struct{ Year, Number int }

// Quarter returns the quarter that holds d.
func (d Date) Quarter() Quarter { return Quarter{d.Year(), (int(d.utc().Month()) + 2) / 3} }

// First returns the quarter's first day.
func (q Quarter) First() Date { return New(q.Year, time.Month(3*q.Number-2), 1) }

// Last returns the quarter's last day.
func (q Quarter) Last() Date { return New(q.Year, time.Month(3*q.Number+1), 0) }

// Add returns the quarter n later.
func (q Quarter) Add(n int) Quarter { return q.First().AddMonths(3 * n).Quarter() }

func (q Quarter) String() string { return fmt.Sprintf("%d Q%d", q.Year, q.Number) }
