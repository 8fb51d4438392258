package day_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/logtest"
)

func TestBusinessDaysSkipHolidaysAndTheStartDay(t *testing.T) {
	for _, c := range []struct {
		from day.Date
		n    int
		want day.Date
	}{
		{"2025-12-31", 60, "2026-03-26"}, {"2026-03-31", 60, "2026-06-29"},
		{"2023-04-28", 10, "2023-05-16"}, {"2022-09-09", 10, "2022-09-26"},
		{"2033-12-23", 1, "2033-12-28"}, {"2032-12-24", 1, "2032-12-29"}, {"2035-03-22", 1, "2035-03-27"},
	} {
		if got := c.from.AddBusinessDays(c.n); got != c.want {
			t.Errorf("%s + %d = %s, want %s", c.from, c.n, got, c.want)
		}
	}
}

func TestBusinessDaysAgreeWithTheOfficialList(t *testing.T) {
	list, err := os.ReadFile(logtest.Outside(t, "bank-holidays-england-wales.txt"))
	if err != nil {
		t.Fatal(err)
	}
	for d := day.Date("2019-01-01"); d < "2029"; d = d.AddDays(1) {
		weekday := d.Start().Weekday()
		want := weekday != time.Saturday && weekday != time.Sunday && !strings.Contains(string(list), string(d))
		if d.IsBusinessDay() != want {
			t.Errorf("%s: want business day = %v", d, want)
		}
	}
}

// These years have each sort of substitute day, and each sort of change by proclamation.
func TestOnlyBankHolidaysAndWeekendsAreNotBusinessDays(t *testing.T) {
	for year, want := range map[int]string{
		2020: "01-01 04-10 04-13 05-08 05-25 08-31 12-25 12-28",
		2021: "01-01 04-02 04-05 05-03 05-31 08-30 12-27 12-28",
		2022: "01-03 04-15 04-18 05-02 06-02 06-03 08-29 09-19 12-26 12-27",
		2023: "01-02 04-07 04-10 05-01 05-08 05-29 08-28 12-25 12-26",
		2024: "01-01 03-29 04-01 05-06 05-27 08-26 12-25 12-26",
	} {
		for d := day.New(year, time.January, 1); d.Year() == year; d = d.AddDays(1) {
			weekend := d.Start().Weekday() == time.Saturday || d.Start().Weekday() == time.Sunday
			holiday := slices.Contains(strings.Fields(want), d.Start().Format("01-02"))
			if d.IsBusinessDay() == (weekend || holiday) {
				t.Errorf("%s: business day = %v", d, d.IsBusinessDay())
			}
		}
	}
}

func TestDatesAreReadAndWrittenAsPackageTimeDoes(t *testing.T) {
	texts := []string{"", "2026", "2026-1-05", "2026-01-5", "2026/01/05", "2026-01-05 ", "2026-+1-05", "202é-1-05", "20x6-01-05"}
	for _, year := range []int{1900, 2000, 2023, 2024, 2100, 2199} {
		for n := range 1400 {
			texts = append(texts, fmt.Sprintf("%d-%02d-%02d", year, n/100, n%100))
		}
	}
	for _, text := range texts {
		want, d := text, day.Date(text)
		parsed, err := time.Parse(time.DateOnly, text)
		if err == nil {
			want = parsed.Format("2 Jan 2006")
		}
		if (d.Check() == nil) != (err == nil) || d.Long() != want || err == nil && d.AddDays(0) != d {
			t.Errorf("%q is written %q (%v), want %q (%v)", text, d.Long(), d.Check(), want, err)
		}
	}
}

func TestDaysTurnInLondon(t *testing.T) {
	if got := day.Of(time.Date(2026, 6, 30, 23, 30, 0, 0, time.UTC)); got != "2026-07-01" {
		t.Errorf("got %s", got)
	}
	if d := day.Date("2026-03-29"); d.End().Sub(d.Start()) != 23*time.Hour-time.Microsecond {
		t.Errorf("the day the clocks go forward runs from %s to %s", d.Start(), d.End())
	}
}

func TestMonthsAndQuartersStopAtTheEndOfTheMonth(t *testing.T) {
	if got := day.Date("2024-02-29").AddMonths(12); got != "2025-02-28" {
		t.Errorf("got %s", got)
	}
	if q := day.Date("2026-02-14").Quarter().Add(-1); q.String() != "2025 Q4" || q.Last() != "2025-12-31" {
		t.Errorf("got %s, ending %s", q, q.Last())
	}
}
