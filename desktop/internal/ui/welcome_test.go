package ui

import "testing"

func TestTheSampleReviewOpensWithOneClickAndKeepsItsPapers(t *testing.T) {
	for _, variable := range []string{"HOME", "USERPROFILE"} {
		t.Setenv(variable, t.TempDir())
	}
	u := newUser(t, newApp(t))
	u.press("Open a sample review")
	u.sees("Verified · from a pack", "a sample: all is invented")
	u.menu("Checks")
	u.press("Raise a finding…")
	u.press("Save")

	u.menu("Lock")
	u.press("Unlock")
	u.sees("Verified · from a pack")
	u.menu("Lock")
	u.press("Cancel")
	u.press("Open a sample review")
	u.menu("Working papers")
	u.sees("Findings (5)")
}
