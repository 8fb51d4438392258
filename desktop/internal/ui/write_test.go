package ui

import (
	"os"
	"path/filepath"
	"testing"

	"example.com/counterfoil/shared/record"
)

const register = `Name,FRN,Type,Status,Appointed
Example Mortgages Ltd,990101,Full,Active,04/03/2023
Specimen Cover Ltd,990102,Introducer,Active,23/11/2021
`

func writeFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func (u staffer) importARs(path string) {
	u.t.Helper()
	u.menu("ARs")
	u.press("Import…")
	u.fill("File", path)
	u.press("Next")
	u.screenshot("import-columns")
	u.press("Preview")
	u.screenshot("import-preview")
	u.press("Import")
	u.stepUp()
}

func (u staffer) fileBreach(ar string) {
	u.t.Helper()
	u.menu("Breaches")
	u.press("New breach")
	u.fill("AR", ar, "Title", "Fee of £495 <b>not</b> disclosed", "Category", "Disclosure", "Severity", "Material", "Customer impact", "Potential")
	u.press("Save")
	u.stepUp()
}

func TestAFormKeepsWhatWasTypedUntilItsWriteIsVerified(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.sees("Set up your firm", "To do")
	admin.screenshot("checklist")
	admin.menu("ARs")
	admin.sees("The firm has recorded no ARs")
	admin.press("New AR")
	admin.fill("Legal name", "Example Mortgages Ltd", "FRN", "12", "Appointed on", "32/1/2026")
	admin.press("Save")
	admin.sees("Example Mortgages Ltd", "32/1/2026", "Nothing has been saved")
	admin.screenshot("ar-form")
	admin.fill("Appointed on", "20/1/2026", "FCA notified on", "5 Jan 2026", "Type", "AR")
	admin.press("Save")
	admin.sees("FRN must be 6 or 7 digits")
	admin.fill("FRN", "990101")
	admin.press("Save")
	admin.fill("Password", "not the password", "Code", firm.Admin.Code())
	admin.press("Confirm")
	admin.sees("The password or code is wrong")
	admin.stepUp()
	admin.sees("Pending appointment", "under 30 days' notice", "Verified as entry")

	admin.press("Appoint…")
	admin.press("Appoint")
	admin.goOn("15 days after the FCA was told") // The step-up in hand serves.
	admin.sees("Active")
	admin.menu("Terminate…")
	admin.press("Terminate")
	admin.goOn("Still due: Tell the FCA of the termination")
	admin.sees("a step-up of its own")
	admin.stepUp()
	admin.tab("History")
	admin.sees("Active → Terminated", "stepped up in entry")
}

func TestTwoEditsOfOneRecordAreMerged(t *testing.T) {
	server, firm := startServer(t)
	app := newApp(t)
	admin := connect(t, app, server, firm, firm.Admin)
	admin.importARs(writeFile(t, "register.csv", register))
	officer := connect(t, app, server, firm, firm.Officer)
	officer.fileBreach("specimen")
	admin.press("Sync")
	admin.menu("Breaches")

	admin.press("Edit…")
	admin.fill("Severity", "Significant", "Remediation", "Refund the fee.", "Reason for the change", "It recurs.")
	officer.press("Edit…")
	officer.fill("Severity", "Minor", "Description", "One customer.", "Remediation", "Write to them.", "Reason for the change", "It is small.")
	officer.press("Save")
	officer.goOn("Downgraded breaches")
	admin.press("Save")
	admin.sees("Merge your changes", firm.Officer.Name, "One customer.", "YOU BOTH CHANGED: SEVERITY", "Write to them.\nRefund the fee.")
	admin.screenshot("merge")
	admin.press("Save the merge")
	admin.sees("Choose whose “Severity” to keep")
	admin.choose("Use mine")
	admin.fill("What will be saved", "Write to them.\nRefund the fee, today.")
	admin.press("Save the merge")
	admin.sees("Significant", "Write to them.\nRefund the fee, today.", "One customer.")

	admin.menu("Record FCA notice…")
	admin.press("Record FCA notice")
	admin.stepUp()
	admin.sees("FCA notified")

	server.Stop()
	officer.press("Sync")
	officer.sees("Verified · offline", "You are offline", "Fee of £495 <b>not</b> disclosed")
	officer.screenshot("offline")
	if !officer.button("Edit…").Disabled() || !officer.button("New breach").Disabled() {
		t.Error("a write button is enabled offline")
	}
}

func TestAReviewIsScoredFromTheKeyboardAndAnAnnualReviewSignedOff(t *testing.T) {
	server, firm := startServer(t)
	app := newApp(t)
	admin := connect(t, app, server, firm, firm.Admin)
	admin.importARs(writeFile(t, "register.csv", register))
	officer := connect(t, app, server, firm, firm.Officer)

	officer.menu("File reviews")
	officer.press("New file review")
	officer.fill("AR", "example m", "Case reference", "MTG-1", "Rubric", "introducers")
	officer.press("Save")
	officer.stepUp()
	officer.press("Start…")
	for _, key := range "ppafnp" {
		officer.Native.Canvas().Focused().TypedRune(key)
	}
	officer.sees("6 of 6 answered · score so far 74")
	officer.screenshot("score")
	officer.press("Save and complete")
	officer.goOn("Score 74", "no evidence for 1 failed item")
	officer.stepUp()
	officer.sees("Score 74", "The AR can challenge this review")

	officer.menu("Annual reviews")
	officer.press("New annual review")
	officer.fill("AR", "example m", "Cycle year", server.Now().Format("2006"), "Solvency", "Sound.")
	officer.press("Save")
	officer.menu("Attach a file…")
	officer.fill("File", writeFile(t, "accounts.txt", "Net assets"))
	officer.press("Attach")
	officer.press("accounts.txt (1 KB)")
	officer.sees("Net assets")
	officer.press("Save a copy…")
	saved := filepath.Join(t.TempDir(), "copy.txt")
	officer.fill("Save as", saved)
	officer.press("Save")
	if content, _ := os.ReadFile(saved); string(content) != "Net assets" {
		t.Errorf("the attachment came back as %q", content)
	}
	officer.press("Close")
	officer.menu("Send for sign-off…")
	officer.press("Send for sign-off")
	officer.seesNo("Sign off…")
	officer.sees("Only an admin (" + firm.Admin.Name + ") can: Reject · Sign off")
	officer.screenshot("who-else-can")

	admin.press("Sync")
	admin.menu("Overview")
	admin.press("Awaiting sign-off")
	admin.tab("Packet")
	admin.sees("Case MTG-1 · scored 74")
	admin.press("Sign off…")
	admin.fill("Sign-off notes", "I am satisfied.", "Conclusion", "Continue")
	admin.press("Sign off")
	admin.goOn("Content of annual reviews")
	admin.stepUp()
	admin.tab("Details")
	admin.sees("Signed off", firm.Admin.Name, "I am satisfied.")
}

func TestAnAdminRunsTheFirm(t *testing.T) {
	server, firm := startServer(t)
	app := newApp(t)
	admin := connect(t, app, server, firm, firm.Admin)
	admin.importARs(writeFile(t, "register.csv", register))
	officer := connect(t, app, server, firm, firm.Officer)
	admin.press("Sync")

	admin.menu("Firm")
	admin.screenshot("firm")
	admin.press("Change risk weights…")
	admin.fill("Weight: time since sign-off", "70")
	admin.sees("sum to 160%")
	admin.fill("Weight: complaints", "0", "Weight: breaches", "30", "Weight: file reviews", "0", "Weight: MI anomaly", "0")
	admin.sees("2 of 2 supervised ARs", "High · 70")
	admin.screenshot("weights")
	admin.press("Change the weights")
	admin.stepUp()
	admin.menu("ARs")
	admin.sees("High · 70", "Weights changed by "+firm.Admin.Name)

	admin.menu("Rubrics")
	admin.press("Edit…")
	admin.screenshot("rubric")
	admin.press("Add a row")
	admin.press("Save")
	admin.sees("row 7: Question is required")
	admin.Native.Canvas().Focused().TypedRune('?')
	admin.press("Save")
	admin.sees("Rubric: New version")

	admin.menu("SMF holders")
	admin.press("New SMF holder")
	admin.fill("Holder", firm.Admin.Name, "Function", record.Label("SMF16"), "IRN", "X1")
	admin.press("Save")
	admin.sees("Pending approval", "An IRN is usually")
	admin.screenshot("smf")

	admin.menu("Users")
	admin.press("Invite a user")
	admin.fill("Name", "Sample Adviser", "Email", "adviser@example.com", "Role", "AR user", "AR", "specimen")
	admin.press("Invite")
	admin.sees("Pass on this link", "/portal/link/")
	admin.screenshot("link")
	admin.press("Copy the link")
	admin.sees("Sample Adviser", "Invited")

	admin.filter(firm.Officer.Email)
	admin.tab("Devices")
	admin.screenshot("devices")
	admin.press("Revoke…")
	admin.press("Revoke")
	officer.press("Sync")
	officer.sees("This replica is locked", "revoked")
	officer.menu("ARs")
	officer.seesNo("Specimen Cover Ltd")
	officer.screenshot("locked")

	admin.menu("Off-board…")
	admin.press("Off-board")
	admin.menu("Erase personal data…")
	admin.press("Erase personal data")
	admin.stepUp()
	admin.filter("erased")
	admin.sees(record.ErasedUser, "Off-boarded")
	admin.menu("Search…")
	admin.filter(firm.Officer.Email)
	admin.sees("No record has ever held")
	admin.press("Cancel")

	admin.menu("My account")
	admin.sees("This one", "Signed in")
	admin.screenshot("account")
	admin.press("New recovery codes…")
	admin.press("Make new codes")
	admin.sees("Save your recovery codes now")
	admin.screenshot("recovery-codes")
	admin.press("Close")
	admin.sees("New recovery codes made")
	admin.press("Sign out")
	admin.sees("signed out")
	admin.press("Sign in")
	admin.fill("Password", firm.Admin.Password, "Code", firm.Admin.Code())
	admin.press("Sign in")
	admin.sees("Verified · online")
}
