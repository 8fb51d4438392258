package ui

import (
	"fmt"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// officerWithReturns returns an officer whose firm has two ARs, with that many returns to accept and one accepted.
func officerWithReturns(t *testing.T, count int) staffer {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.importARs(writeFile(t, "register.csv", register))
	ars, file := view.All[*record.AR](admin.session.Latest, uuid.Nil), api.Import{Source: "returns.csv"}
	for i := range count + 1 {
		status := map[bool]record.Status{true: record.Submitted, false: record.Accepted}[i < count]
		file.Records = append(file.Records, jsontext.Value(fmt.Sprintf(
			`{"arId":%q,"year":%d,"quarter":%d,"status":%q,"newBusinessCount":10}`, ars[i%2].ID, 2023+i/8, 1+i/2%4, status)))
	}
	if _, err := admin.session.review.Do(t.Context(), review.Import(record.MIReturns, file), nil); err != nil {
		t.Fatal(err)
	}
	return connect(t, newApp(t), server, firm, firm.Officer)
}

// logged counts the user's own entries of an action.
func (u staffer) logged(action string) int {
	u.t.Helper()
	n, err := u.session.review.Replica.Log().Count(replica.Filter{Actor: u.account.ID, Actions: []string{action}})
	if err != nil {
		u.t.Fatal(err)
	}
	return int(n)
}

// typeKeys types at whatever has the focus, which may change on the way.
func (u *user) typeKeys(keys string) {
	for _, key := range keys {
		u.Native.Canvas().Focused().TypedRune(key)
		u.settle()
	}
}

func TestAQueueKeepsItsFilterAndPlace(t *testing.T) {
	officer := officerWithReturns(t, 4)
	officer.press("MI returns to accept")
	grid := officer.session.current.keys.Grid
	grid.Choose(1)
	officer.settle()
	next := fmt.Sprint(grid.Row(2))
	officer.press("Accept…")
	officer.press("Accept")
	officer.stepUp()
	officer.sees("3 MI returns · MI returns to accept")
	if got := fmt.Sprint(grid.Row(grid.Chosen())); got != next {
		t.Errorf("the chosen row is %s, want the next, %s", got, next)
	}

	// This filter keeps what has been accepted, so the choice must move.
	officer.press("Clear the filter")
	officer.typeInto("Any AR", "specimen")
	grid.Choose(0)
	officer.settle()
	officer.press("Accept…")
	officer.press("Accept")
	if grid.Chosen() != 1 {
		t.Errorf("row %d is chosen, want 1", grid.Chosen())
	}
}

func TestTwentyReturnsAndThreeFileReviewsTake21ClicksAndTwoCodes(t *testing.T) {
	officer := officerWithReturns(t, 20)
	officer.clicks = 0
	officer.press("MI returns to accept")
	officer.press("Act on several…")
	officer.pick("Accept…")
	officer.press("Tick all")
	officer.screenshot("several")
	officer.press("Accept (20)")
	officer.stepUp()
	officer.sees("MI return: Accepted: 20 of 20", "0 MI returns")

	officer.menu("File reviews")
	for i := range 3 {
		officer.press("New file review")
		officer.fill("AR", "example m", "Case reference", fmt.Sprint("MTG-", i), "Rubric", "introducers")
		officer.press("Save and score…")
		officer.typeKeys("pppppp")
		officer.press("Save")
	}
	officer.press("Act on several…")
	officer.pick("Complete…")
	officer.press("Tick all")
	officer.press("Complete (3)")
	officer.stepUp()
	if officer.clicks != 21 {
		t.Errorf("it took %d clicks, and docs/staff.md says 21", officer.clicks)
	}
	for action, want := range map[string]int{"mi-return.accept": 20, "review.start": 3, "review.complete": 3} {
		if got := officer.logged(action); got != want {
			t.Errorf("the log has %d of %s, want %d", got, action, want)
		}
	}
}

func TestOneCodeCompletesTheReviewsThatWereTicked(t *testing.T) {
	officer := officerWithReturns(t, 0)
	officer.menu("File reviews")
	for i, answers := range []string{"pppppp", "ffffpp", "pppppp", "pp"} {
		officer.press("New file review")
		officer.fill("AR", "example m", "Case reference", fmt.Sprint("MTG-", i), "Rubric", "introducers")
		officer.press("Save and score…")
		if i == 0 {
			officer.stepUp()
		}
		officer.typeKeys(answers)
		officer.press("Save")
	}
	officer.press("Act on several…")
	officer.pick("Complete…")
	officer.sees("It fails", "Every item needs an answer first")
	if text := officer.text(); strings.Index(text, "Every item needs an answer first") < strings.Index(text, "It fails") {
		t.Errorf("a review that cannot be ticked comes before one that can:\n%s", text)
	}
	officer.press("Complete")
	officer.sees("Tick at least one")
	officer.press("Case MTG-1 · Example Mortgages Ltd")
	officer.sees("Fail", "This version")
	officer.screenshot("peek")
	officer.press("Close")
	officer.press("Tick all that have no warning")
	officer.screenshot("several-reviews")
	officer.press("Complete (2)")
	officer.sees("just the 2 file reviews that you ticked")
	officer.stepUp()
	if completed, stepUps := officer.logged("review.complete"), officer.logged(evidence.ActionStepUp); completed != 2 || stepUps != 4 {
		t.Errorf("%d completions and %d step-ups are logged, want 2, and 2 ordinary step-ups and one for each", completed, stepUps)
	}
	officer.menu("Audit log")
	officer.sees("Complete (2 of a list of 2)")
}

func TestTheARBoxListsMatchesAsOneTypes(t *testing.T) {
	officer := officerWithReturns(t, 0)
	officer.menu("Breaches")
	officer.press("New breach")
	officer.typeKeys("lt")
	officer.sees("Example Mortgages Ltd", "Specimen Cover Ltd")
	officer.screenshot("matches")
	officer.typeKeys("x")
	officer.sees("Nothing matches")
	officer.key(fyne.KeyBackspace)
	officer.key(fyne.KeyDown)
	officer.key(fyne.KeyReturn)
	officer.sees("New breach", "Specimen Cover Ltd")
	officer.seesNo("Example Mortgages Ltd")

	officer.press("Cancel")
	officer.Focus(officer.box("Any AR"))
	officer.typeKeys("spec")
	officer.menu("Lock")
	officer.press("Cancel")
	officer.seesNo("Specimen Cover Ltd")
}
