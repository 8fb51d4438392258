package ui

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

func TestTheRegistersPagesAndLookAlikeRowsAreImportedOnTheUsersSay(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	page := func(principal string, number int) string {
		return fmt.Sprintf(`{"ResultInfo":{"page":"%d","total_count":"2"},"Data":{"CurrentAppointedRepresentatives":[
			{"Name":"Example %[1]d Ltd","FRN":"99010%[1]d","RecordSubType":"Full","Principal FRN":%q}]}}`, number, principal)
	}
	admin.menu("ARs")
	admin.press("Import…")
	admin.fill("File", writeFile(t, "other.json", page("990800", 1)))
	admin.press("Next")
	admin.sees("the principal with FRN 990800")
	admin.screenshot("import-file")
	admin.CloseDialogs()

	frn := admin.session.Latest.Firm().FRN
	folder := filepath.Dir(writeFile(t, "2.json", page(frn, 2)))
	if err := os.WriteFile(filepath.Join(folder, "1.json"), []byte(page(frn, 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	admin.importARs(folder)
	admin.sees("Imported 2 records")

	const row = "990101,3/3/2025,A fee,Upheld\n"
	admin.menu("Conduct events")
	admin.press("Import…")
	admin.fill("File", writeFile(t, "complaints.csv", "AR,Received,Detail,Outcome\n"+row+row))
	admin.press("Next")
	admin.press("Preview")
	admin.sees("in every column")
	admin.press("Back")
	admin.fill("If a row repeats another", "Import both")
	admin.screenshot("import-repeats")
	admin.press("Preview")
	admin.sees("2 rows can be imported")
}

func TestAnImportAsksWhatAnUnknownWordMeans(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.menu("ARs")
	admin.press("Import…")
	admin.fill("File", writeFile(t, "ars.csv", "Name,FRN,Type,Status\nExample Ltd,990101,AR,On ice\n"))
	admin.press("Next")
	admin.press("Preview")
	admin.sees("Status “On ice”, in 1 row")
	admin.screenshot("import-meanings")
	admin.enter(admin.visible(), "Suspended")
	admin.press("Use these meanings")
	admin.sees("1 row can be imported", "Suspended")
	admin.seesNo("to map")
}

func TestAConflictCopyOfThePapersIsShownOnEveryPage(t *testing.T) {
	server, firm := startServer(t)
	auditor := connect(t, newApp(t), server, firm, firm.Auditor)
	if err := os.WriteFile(filepath.Join(auditor.session.review.Dir(), "papers 2.db"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	auditor.menu("Working papers")
	auditor.sees(`"papers 2.db" is beside papers.db`)
	auditor.screenshot("papers-copy")
}
