package ui

import (
	"path/filepath"
	"testing"
)

func TestAReviewStartsFromAFirmsFiles(t *testing.T) {
	delivery, err := filepath.Abs("../../../examples/delivery")
	if err != nil {
		t.Fatal(err)
	}
	u := newUser(t, newApp(t))
	u.press("Start from a firm's files")
	u.press("Preview")
	u.sees("drop its files here")
	u.onUIThread(func() { u.Drop([]string{delivery}) })
	u.fill("The firm's name", "Example Network Ltd")
	u.screenshot("intake-files")
	u.press("Preview")
	u.sees("3 queries", "Severity “High”, in 1 row")
	u.screenshot("intake-preview")
	u.enter(u.visible(), "Material (likeliest)")
	u.press("Seal") // This shows the meaning's effect first.
	u.sees("2 queries")
	u.press("Seal")
	u.fill("Keep the review in", filepath.Join(t.TempDir(), "review"),
		"A passphrase to lock it", "example passphrase", "The passphrase again", "example passphrase")
	u.press("Seal")
	u.sees("Sealed by you", "Example Network Ltd")
	u.seesNo("Verified")
	u.menu("Breaches")
	u.sees("Found by", "Breach log.csv, row", "Not supplied")
	u.seesNo("| Open |")
	u.screenshot("intake-breaches")
	u.menu("Overview")
	u.sees("Not supplied, and so left out: “Status” of 3 breaches")
	u.screenshot("intake-overview")
	u.menu("Evidence")
	u.sees("WHAT IS SEALED")
	u.seesNo("WITNESSES", "ERASURES", "Add a later pack")
	u.screenshot("intake-evidence")
	u.menu("File reviews")
	u.press("Sample…")
	u.fill("Seed", "example", "Size", "2")
	u.press("Draw it")
	u.press("Test sheet…")
	u.types("Was it suitable?") // The focus is on the first attribute.
	u.sees("Was it suitable?")
	u.press("Save")
	u.menu("Queries")
	u.sees("31/09/2025")

	later := writeFile(t, "more complaints.csv", "Ref,AR,Received,Final response,Outcome\nC-200,990201,3/3/2025,4/3/2025,Upheld\n")
	u.onUIThread(func() { u.Drop([]string{later}) })
	u.press("Preview")
	u.press("Seal")
	u.menu("Deliveries")
	u.sees("2 deliveries")
	u.stampsTheIntake()
}
