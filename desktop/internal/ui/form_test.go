package ui

import (
	"testing"

	"fyne.io/fyne/v2"
)

func TestEnterSavesFromABoxThatTheChosenTypeBrought(t *testing.T) {
	officer := officerWithReturns(t, 0)
	officer.menu("Conduct events")
	officer.press("New conduct event")
	officer.fill("AR", "specimen", "Type", "Complaint", "Detail", "The cover was not explained.")
	officer.Focus(officer.box("Day, month, year"))
	officer.key(fyne.KeyReturn)
	officer.stepUp()
	officer.sees("Conduct event: Recorded")
}

func TestEscAsksBeforeItDiscardsAFormsShortBoxes(t *testing.T) {
	officer := officerWithReturns(t, 0)
	officer.menu("Actions")
	officer.press("New action")
	officer.press("Save")
	officer.sees("This is required.", "If ticked, no AR can ever see it")
	officer.fill("What is required", "Rewrite the letter")
	officer.key(fyne.KeyEscape)
	officer.sees("Esc again to discard", "Rewrite the letter")
	officer.key(fyne.KeyEscape)
	officer.seesNo("Rewrite the letter")
}

func TestAnAddendumOpensReadyForItsText(t *testing.T) {
	officer := officerWithReturns(t, 0)
	officer.menu("ARs")
	officer.tab("Addenda")
	officer.press("Add an addendum…")
	officer.typeKeys("Rang them.")
	officer.press("Save")
	officer.stepUp()
	officer.sees("Addendum: Added", "Rang them.")
}

func TestAnARsPageShowsThatACompletedFileFailed(t *testing.T) {
	officer := officerWithReturns(t, 0)
	officer.menu("File reviews")
	officer.press("New file review")
	officer.fill("AR", "specimen", "Case reference", "INS-1", "Rubric", "introducers")
	officer.press("Save and score…")
	officer.stepUp()
	officer.typeKeys("ffffff")
	officer.press("Save and complete")
	officer.fill("Reason for going on", "The file was empty.")
	officer.press("Go on")
	officer.stepUp()
	officer.press("Specimen Cover Ltd")
	officer.tab("Records")
	officer.sees("Score: 0 · ")
}
