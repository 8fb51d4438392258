package day

import (
	"sync"
	"time"

	"github.com/rickar/cal/v2/gb"
)

// proclaimed corrects the calendar library for holidays that were added (true)
// or moved away (false) by proclamation. A new one is a new line here.
var proclaimed = map[Date]bool{
	"2002-05-27": false, "2002-06-03": true, "2002-06-04": true, // Golden Jubilee
	"2011-04-29": true,                                          // royal wedding
	"2012-05-28": false, "2012-06-04": true, "2012-06-05": true, // Diamond Jubilee
	"2022-09-19": true, // state funeral
}

var holidaysByYear sync.Map // int to map[Date]bool

func holidays(year int) map[Date]bool {
	if cached, ok := holidaysByYear.Load(year); ok {
		return cached.(map[Date]bool)
	}
	dates := map[Date]bool{}
	for _, holiday := range gb.Holidays {
		if _, observed := holiday.Calc(year); !observed.IsZero() {
			dates[New(observed.Date())] = true
		}
	}
	// With Christmas on a Sunday the library puts both substitutes on the Monday.
	if New(year, time.December, 25).utc().Weekday() == time.Sunday {
		dates[New(year, time.December, 26)], dates[New(year, time.December, 27)] = true, true
	}
	holidaysByYear.Store(year, dates)
	return dates
}

// IsBusinessDay reports whether d is a weekday and no bank holiday in England and Wales.
func (d Date) IsBusinessDay() bool {
	t := d.utc()
	if t.Weekday() == time.Saturday || t.Weekday() == time.Sunday {
		return false
	}
	if holiday, ok := proclaimed[d]; ok {
		return !holiday
	}
	return !holidays(t.Year())[d]
}

// AddBusinessDays returns the nth business day after d. The day d is not counted.
func (d Date) AddBusinessDays(n int) Date {
	for n > 0 {
		d = d.AddDays(1)
		if d.IsBusinessDay() {
			n--
		}
	}
	return d
}
