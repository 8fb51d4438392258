package ui

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2/container"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/shared/record"
)

// This is the review that docs/reviewers.md follows. make screenshots runs it for the manual's pictures.
func TestAWholeReviewOffline(t *testing.T) {
	demo, dir := demotest.Start(t), t.TempDir()
	firm, path := demo.Firms[0], filepath.Join(dir, "example-network.zip")
	var zipped bytes.Buffer
	if err := demo.Replica(t, firm, record.Auditor).Replica.WritePack(t.Context(), &zipped); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, zipped.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	demo.Stop()
	u := newUser(t, newApp(t))
	forDocs := func(name string) { u.shoot("COUNTERFOIL_SCREENSHOTS", name) }

	u.press("Open a pack")
	u.fill("The pack: a zip file, or its folder", path)
	u.press("Next")
	u.fill("Or give the key that you were sent, or a file that holds it", firm.Key.String(),
		"Keep the replica in", filepath.Join(dir, "review"), "A passphrase to lock it", passphrase, "The passphrase again", passphrase)
	u.press("Verify and open")
	u.sees("Verified · from a pack")
	forDocs("overview")
	u.eachTileOpensItsList()
	u.menu("Due")
	forDocs("due")

	u.menu("Working papers")
	u.press("Edit the engagement…")
	u.fill("Title", "Review of AR oversight", "Reviewer", "Example Auditor", "Scope", "Supervision of appointed representatives.")
	u.press("Save")

	u.menu("Checks")
	u.sees(firm.PlantedFor(t, "appointment-notice").Case, "SUP 12.7.1R")
	forDocs("checks")
	u.press("Raise a finding…")
	u.fill("Rating", "High", "Recommendation", "Hold each appointment until the 30 days have run.")
	u.screenshot("finding")
	u.press("Save")

	u.menu("Search…")
	downgraded := firm.PlantedFor(t, "breach-downgraded").Case
	u.filter(downgraded)
	u.screenshot("search")
	u.press("Open")
	u.tab("History")
	u.press("The timeline of all its records")
	u.choose("Breaches")
	u.sees(downgraded, "Breach: Edited")
	u.press("Clear the filter")
	u.menu("Breaches")
	u.filter(downgraded)
	u.tab("History")
	u.sees("Material → Minor")
	forDocs("history")

	u.menu("File reviews")
	u.press("Sample…")
	u.fill("Seed", "example engagement")
	u.screenshot("sample")
	u.press("Draw it")
	u.menu("Tick as agreed")
	u.menu("Tick as agreed")
	u.tab("Notes")
	u.press("Follow up")
	u.sees("3 of 59 ticked")
	forDocs("sample")
	u.testsSamplesOnSheets()

	u.menu("ARs")
	u.sees("123 ARs")
	u.menu("As of a date…")
	u.filter(u.session.View.Today().AddMonths(-24).Long())
	u.screenshot("as-of")
	u.press("Show")
	u.sees("You are looking at what the firm had recorded")
	u.seesNo("123 ARs")
	forDocs("as-of")
	u.press("Back to today")

	u.menu("Working papers")
	forDocs("papers")
	report := filepath.Join(dir, "report.pdf")
	u.press("Write the report…")
	u.fill("Save as", report)
	u.screenshot("save")
	u.press("Save")
	u.sees("Files saved (1)")
	text, err := exec.Command("pdftotext", report, "-").Output()
	for _, want := range []string{"Review of AR oversight", "example engagement", "Hold each appointment"} {
		if !strings.Contains(string(text), want) {
			t.Errorf("the report lacks %q (%v)", want, err)
		}
	}
	u.everyPageDraws()
}

func (u *user) eachTileOpensItsList() {
	o := u.session.Overview
	for _, tile := range append(o.Tiles, o.Bands...) {
		u.menu("Overview")
		u.press(tile.Label)
		if rows := u.session.current.keys.Grid.Len(); rows != tile.Count {
			u.t.Errorf("%s says %d, and opens a list of %d", tile.Label, tile.Count, rows)
		}
		u.press("Clear the filter")
	}
}

// everyPageDraws visits each page and each of its tabs, in light and in dark.
func (u *user) everyPageDraws() {
	for _, appearance := range []string{"Light", "Dark"} {
		u.menu(appearance)
		for _, p := range u.session.pages {
			u.session.Visit(p.name)
			u.settle()
			if tabs := first[*container.AppTabs](u); tabs != nil && p.keys.Record != nil {
				for range tabs.Items {
					u.menu("Next tab")
				}
				u.tab("Details")
			}
			u.sees("entries verified through")
			u.screenshot(strings.ToLower(appearance) + "-" + strings.ReplaceAll(p.name, " ", "-"))
		}
	}
}
