package ui

import (
	"path/filepath"
	"testing"

	"example.com/counterfoil/desktop/internal/ui/widget"
)

func TestTheEngagementPageShowsWhatAChangeLeavesToDoAndThenSeals(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	t.Setenv("USERPROFILE", t.TempDir())
	u := newUser(t, newApp(t))
	u.press("Open a sample review")
	u.menu("Engagement")
	u.sees("ready to report and seal")

	u.menu("Checks")
	u.press("In a finding…")
	u.fill("Decision", "Take it into a new finding", "Your reason", "It stands alone.")
	u.press("Save")
	u.menu("Engagement")
	u.sees("things left to do")
	step := func(number int) {
		first[*widget.Grid](u).Choose(number - 1)
		u.settle()
	}
	step(7)
	u.sees("Changed since it was signed off")
	u.press("Sign as preparer")
	u.press("Sign as reviewer")
	u.sees("someone else must review it")
	u.press("Close")

	step(9)
	u.press("Seal…")
	u.fill("Save as", filepath.Join(t.TempDir(), "sealed.zip"))
	u.press("Save")
	u.sees("sealed, and read-only")
	u.press("Add an addendum…")
	u.fill("What you add", "It was remedied.", "Why it comes after the seal", "The firm wrote later.")
	u.press("Add")
	u.sees("It was remedied.")
}
