package cell_test

import (
	"testing"
	"time"
	_ "time/tzdata"

	"example.com/counterfoil/shared/cell"
)

func TestDateReadsUsualSpellings(t *testing.T) {
	date := func(s string) (string, error) {
		day, err := cell.Date(s)
		return day.Format(time.RFC3339), err
	}
	reads(t, date, map[string][]string{
		"2024-03-04T00:00:00Z": {
			"2024-03-04", "2024/3/4", "20240304", "04/03/2024", "4/3/24", "04.03.24", "4-3-2024", "4 3 24",
			"4 March 2024", "04-Mar-24", "04MAR2024", "4th of March, 2024", "March 4th, 2024", "4 Mar '24",
			"Monday, 4 March 2024", "Mon 04.03.24", "04/03/2024 00:00", "4 Mar 2024 at 2.30pm", "2024‑03‑04",
			"2024-03-04T23:30:00-05:00", "2024-03-04 00:00:00.000", "45355", "45355.0", "45355.75", "'04/03/2024",
		},
		"1999-09-01T00:00:00Z": {"1st Sept 99"},
		"2031-08-21T00:00:00Z": {"21st August 31"},
	})
}

func TestDateRefusesToGuess(t *testing.T) {
	refuses(t, cell.Date, map[string][]string{
		"day first": {"03/25/2024", "3-25-24"},
		"calendar":  {"29/02/2023", "31 April 2024", "00/01/1900", "2024-13-01", "25/25/2024"},
		"weekday":   {"Tue 4 March 2024"},
		"lacks":     {"March 2024", "4/3", "Mar-24"},
		"years":     {"31/12/9999"},
		"serial":    {"12345", "99999"},
		"clock":     {"4/3/2024 25:00", "4/3/2024 13:00 am"},
		"not a":     {"2024", "040324", "4/3/202", "soon", "4/3/2024?", "4/3/2024 or 5/3/2024", "-45355"},
	})
}

func TestTimeAppliesTheZoneOnlyWhenTheTextHasNone(t *testing.T) {
	london, err := time.LoadLocation("Europe/London")
	if err != nil {
		t.Fatal(err)
	}
	instant := func(s string) (string, error) {
		at, err := cell.Time(s, london)
		return at.UTC().Format(time.RFC3339Nano), err
	}
	reads(t, instant, map[string][]string{
		"2024-07-01T13:30:00Z": {
			"2024-07-01T13:30:00Z", "2024-07-01T10:00:00-03:30", "01/07/2024 14:30", "1 July 2024, 2:30 p.m.",
			"1/7/24 13:30 GMT", "1/7/24 14:30 BST", "45474.604166666664",
		},
		"2024-06-30T23:00:00Z":    {"01/07/2024", "1 Jul 2024 12am"},
		"2024-01-01T12:00:00.25Z": {"2024-01-01 12:00:00.25", "1/1/24 12:00:00.250 PM"},
		"2024-10-27T00:30:00Z":    {"27/10/2024 01:30 BST"},
	})
	refuses(t, instant, map[string][]string{
		"skipped": {"31/03/2024 01:30"}, "twice": {"27/10/2024 01:30"}, "offset": {"2024-07-01T10:00:00+25:00"},
	})
}
