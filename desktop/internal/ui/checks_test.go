package ui

import (
	"testing"

	"example.com/counterfoil/desktop/internal/review"
)

func TestTheChecksPageRunsThemAgainOnlyAfterAChange(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	runs := map[*review.Checked]bool{}
	visit := func(wantRuns int) {
		t.Helper()
		admin.menu("Overview")
		admin.menu("Sync now")
		admin.menu("Checks")
		admin.sees("In all: ")
		s := admin.session
		latest, err := s.review.CheckToShow(t.Context(), s.View, func(int64, int64) {
			t.Error("the page ran no checks")
		})
		if runs[latest] = true; err != nil || len(runs) != wantRuns {
			t.Fatalf("the checks have run %d times, want %d: %v", len(runs), wantRuns, err)
		}
	}
	visit(1)
	visit(1)
	size := admin.session.View.Log.Size
	firm.Nightly()
	visit(1)
	if admin.session.View.Log.Size == size {
		t.Error("the sync brought nothing")
	}
	admin.importARs(writeFile(t, "register.csv", register))
	visit(2)
}
