package ui

import (
	"testing"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/importer/importtest"
)

func TestANewFirmIsFilledFromAnUntidyWorkbook(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.menu("ARs")
	admin.press("Import…")
	admin.fill("File", writeFile(t, "bad.csv", register+"Third Example Ltd,12,Full,Active,13/13/2020\n"))
	admin.press("Next")
	admin.press("Preview")
	admin.sees("all or nothing", "13/13/2020")
	admin.screenshot("import-problems")
	if !admin.button("Import").Disabled() {
		t.Fatal("a file with problems can be imported")
	}
	admin.CloseDialogs()

	workbook, _, err := importtest.UntidyARs(5000)
	if err != nil {
		t.Fatal(err)
	}
	admin.importARs(writeFile(t, "register.xlsx", string(workbook)))
	admin.sees("5,000 ARs", "Imported 5,000 records")
}

func TestTheFirmKeepsItsBooks(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.importARs(writeFile(t, "register.csv", register))
	today := day.Of(server.Now())

	reply, missing := fcaReply(t)
	admin.press("Reconcile…")
	admin.fill("A saved reply", reply)
	admin.press("Compare")
	admin.sees(missing, "Specimen Cover Ltd")
	admin.screenshot("reconcile")
	admin.press("Close")

	admin.menu("Ledger entries")
	for _, entry := range [][2]string{{"T-1", "£1,200.50"}, {"T-2", "99"}} {
		admin.press("New ledger entry")
		admin.fill("AR", "specimen", "Transaction", entry[0], "Kind", "Regulated revenue", "Amount", entry[1], "Date", today.AddDays(-2).Long())
		admin.press("Save")
	}
	admin.press("Reverse…")
	admin.screenshot("reverse")
	admin.press("Save")
	admin.menu("Exposure")
	admin.sees("The whole firm", "£1,200.50")
	admin.menu("REP025")
	admin.sees("accounting reference date, and none is recorded")
	admin.menu("Firm")
	admin.press("Edit…")
	admin.fill("Accounting reference date", today.AddDays(-1).Long())
	admin.screenshot("firm-form")
	admin.press("Save")
	admin.menu("REP025")
	admin.sees("Specimen Cover Ltd", "£1,200.50", "not a file to upload")

	admin.menu("Breaches")
	admin.press("New breach")
	admin.fill("AR", "specimen", "Title", "Late disclosure", "Category", "Disclosure", "Severity", "Minor", "Customer impact", "None")
	admin.press("Save")
	admin.menu("Risks")
	admin.press("New risk")
	admin.fill("Title", "Fees go undisclosed", "Likelihood", "4", "Impact", "3", "Linked breaches", "late discl")
	admin.press("Save")
	admin.sees("Late disclosure")
	admin.press("Edit…")
	admin.screenshot("risk-form")
	admin.press("Cancel")
	admin.menu("Controls")
	admin.press("New control")
	admin.fill("Title", "Monthly file check", "Linked risks", "fees")
	admin.press("Save")
	admin.press("Fees go undisclosed")
	admin.sees("Controls", "Monthly file check")

	admin.menu("Calendar items")
	admin.press("New calendar item")
	admin.fill("Title", "Self-assessment", "Duty", "Self-assessment", "Deadline", today.AddDays(7).Long(), "Repeats", "Yearly")
	admin.press("Save")
	admin.menu("Overview")
	admin.sees("Self-assessment")
	admin.menu("Calendar items")
	admin.menu("Complete…")
	admin.fill("Evidence", "Board minute 12.")
	admin.press("Complete")
	admin.sees("2 calendar items")
}
