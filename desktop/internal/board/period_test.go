package board_test

import (
	"fmt"
	"testing"

	"example.com/counterfoil/desktop/internal/board"
)

func TestAPeriodIsAQuarterAYearOrAnyTwelveMonths(t *testing.T) {
	for text, want := range map[string]string{
		"2026-Q1":    "2026 Q1 2026-01-01 2026-03-31, after 2025 Q4",
		" 2026 q3 ":  "2026 Q3 2026-07-01 2026-09-30, after 2026 Q2",
		"2026":       "2026 2026-01-01 2026-12-31, after 2025",
		"2024-02-29": "Year to 29 Feb 2024 2023-03-01 2024-02-29, after Year to 28 Feb 2023",
	} {
		p, err := board.ParsePeriod(text)
		if got := fmt.Sprintf("%s %s %s, after %s", p, p.From, p.To, p.Before()); err != nil || got != want {
			t.Errorf("%q is %s (%v), want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "2026-Q5", "Q3", "2026-02-30", "last year"} {
		if p, err := board.ParsePeriod(text); err == nil {
			t.Errorf("%q is read as %s", text, p)
		}
	}
}
