package checks_test

import (
	"slices"
	"testing"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/shared/record"
)

func TestDemoFailsEachCheckWherePlantedAndPassesItsNearMiss(t *testing.T) {
	demo := demotest.Start(t)
	w := demo.Replica(t, demo.Firms[0], record.Auditor)
	demo.Stop()
	v, err := w.View("")
	if err != nil {
		t.Fatal(err)
	}
	results, err := checks.Run(t.Context(), v, checks.Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}

	outcomes := func(check, ar string) (found []checks.Outcome) {
		for r := range results.All() {
			if r.Check == check && (ar == "" || v.Name(record.ARs.Name, r.ARID) == ar) {
				found = append(found, r.Outcome)
			}
		}
		return found
	}
	for _, check := range checks.All {
		// The demo's users have no keys.
		if check.Name == "countersignature" {
			if found := outcomes(check.Name, ""); !slices.Equal(found, []checks.Outcome{checks.CannotTest}) {
				t.Errorf("%s gives %v", check.Name, found)
			}
			continue
		}
		if check.Basis == "Control" {
			if found := outcomes(check.Name, ""); !slices.Contains(found, checks.Pass) {
				t.Errorf("%s passes nothing", check.Name)
			}
			continue
		}
		if check.Name == "firm-filings" {
			// These are planted in the firm's own calendar: REP025 on the 61st business day, and then on the 60th.
			if found := outcomes(check.Name, ""); len(slices.DeleteFunc(slices.Clone(found), func(o checks.Outcome) bool { return o == checks.Pass })) != 1 ||
				!slices.Contains(found, checks.Exception) {
				t.Errorf("%s gives %v", check.Name, found)
			}
			continue
		}
		if slices.Contains([]string{"loose-setting", "impossible-date", "doubled-record", "changed-rows"}, check.Name) {
			if found := outcomes(check.Name, ""); slices.Contains(found, checks.Exception) {
				t.Errorf("%s gives %v", check.Name, found)
			}
			continue
		}
		if !slices.ContainsFunc(demo.Firms[0].Planted, func(p demotest.Planted) bool { return p.Check == check.Name }) {
			// The duties of an AR's whole life lapse at ordinary ARs, if anywhere.
			lapses := []string{"due-diligence", "written-agreement", "approved-people", "overdue-action", "failed-file-follow-up"}
			found := outcomes(check.Name, "")
			if !slices.Contains(found, checks.Pass) || slices.Contains(lapses, check.Name) && !slices.Contains(found, checks.Exception) {
				t.Errorf("%s gives %v", check.Name, found)
			}
			continue
		}
		planted := demo.Firms[0].PlantedFor(t, check.Name)
		if found := outcomes(check.Name, planted.Case); !slices.Contains(found, checks.Exception) {
			t.Errorf("%s gives %v for its case", check.Name, found)
		}
		// One check only gathers leads, and so passes nothing.
		found := outcomes(check.Name, planted.NearMiss)
		if slices.Contains(found, checks.Exception) || !slices.Contains(found, checks.Pass) && check.Name != "cleared-later" {
			t.Errorf("%s gives %v for its near miss", check.Name, found)
		}
	}
	for r := range results.All() {
		if len(r.Seqs) == 0 || !slices.IsSorted(r.Seqs) || r.Seqs[len(r.Seqs)-1] >= v.Log.Size {
			t.Errorf("%s cites %v: %s", r.Check, r.Seqs, r.Message)
		}
		check, _ := checks.Named(r.Check)
		name := v.Name(record.ARs.Name, r.ARID)
		for _, planted := range demo.Firms[0].Planted {
			mustPass := name == planted.NearMiss || name == planted.Case && r.Check != planted.Check
			// Lowering a breach is an amendment, which also clears the notice that it needed.
			lowered := name == planted.Case && planted.Check == "breach-downgraded" && r.Check == "breach-notification"
			if mustPass && !lowered && r.Outcome == checks.Exception {
				t.Errorf("%s fails an AR that was planted for %s: %s", r.Check, planted.Check, r.Message)
			}
		}
		if r.Outcome != checks.Pass && check.Basis == "Control" && r.Check != "countersignature" {
			t.Errorf("%s is not silent on an honest log: %s", r.Check, r.Message)
		}
	}
}
