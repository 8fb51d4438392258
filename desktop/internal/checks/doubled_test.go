package checks

import (
	"fmt"
	"testing"

	"example.com/counterfoil/shared/record"
)

// This server, like that of release 0.1, refuses no twin.
func TestTwinsInAnOlderLogAreLeadsAndNoBypassedControl(t *testing.T) {
	s := newServerOf(t, "2023-01-03", record.FirstEdition)
	for _, name := range []string{"Example First Ltd", "Example Second Ltd"} {
		s.do(s.admin, record.Create, &record.AR{}, fmt.Sprintf(`{"legalName":%q,"type":"AR","frn":"990777"}`, name))
		s.do(s.officer, record.Create, &record.AnnualReview{}, fmt.Sprintf(`{"arId":%q,"cycleYear":2022}`, s.ar.ID))
	}
	leads := map[string]int{}
	for _, r := range s.results(Options{}) {
		if r.Check == "doubled-record" && r.Lead {
			leads[r.SubjectType]++
		}
		if r.Check == "control-bypassed" && r.Outcome != Pass {
			t.Error(r.Message)
		}
	}
	if leads["ar"] != 1 || leads["annual-review"] != 1 {
		t.Errorf("the leads are %v, want one for each pair", leads)
	}
}
