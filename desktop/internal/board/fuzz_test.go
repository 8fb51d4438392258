package board_test

import (
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/board"
)

func FuzzAPeriodFollowsTheOneBeforeAndReadsBack(f *testing.F) {
	for _, seed := range []string{"2026-Q1", " 2026 q3 ", "2026", "2024-02-29", "2025-02-28"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := board.ParsePeriod(text)
		if err != nil {
			t.Skip()
		}
		name := p.String()
		if strings.HasPrefix(name, "Year to") || p.To < "2000" || p.To > "2199" {
			name = string(p.To)
		}
		if again, err := board.ParsePeriod(name); err != nil || again.To != p.To || p.From >= p.To || p.Before().To.AddDays(1) != p.From {
			t.Fatalf("%q is %s to %s, and reads back as %v, %v", text, p.From, p.To, again, err)
		}
	})
}
