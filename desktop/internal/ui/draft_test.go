package ui

import "testing"

func (u *user) unlock() {
	u.t.Helper()
	u.fill("Passphrase", passphrase)
	u.press("Unlock")
}

func TestALockKeepsTheDraftButNotThePassword(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.menu("ARs")
	admin.press("New AR")
	admin.fill("Legal name", "Example Mortgages Ltd", "Type", "AR")
	admin.menu("Lock")
	admin.sees("comes back when you unlock")
	admin.screenshot("locked-with-draft")
	admin.press("Cancel")
	admin.seesNo("Example Mortgages Ltd")
	admin.welcome.Unlock(admin.App.Preferences().StringList("replicas")[0], passphrase)
	admin.settle()
	admin.sees("New AR", "Example Mortgages Ltd")

	admin.press("Save")
	admin.fill("Password", firm.Admin.Password)
	admin.onUIThread(admin.session.lock) // As it does when the user is idle.
	admin.unlock()
	admin.seesNo(firm.Admin.Password)
	admin.stepUp()
	admin.sees("Example Mortgages Ltd", "Pending appointment", "Verified as entry")

	admin.menu("Add a note…")
	admin.filter("Half a thought")
	admin.menu("Lock")
	admin.unlock()
	admin.press("Save")
	admin.tab("Notes")
	admin.sees("Half a thought", "Verified · online")
}

func TestAServerThatIsDownIsReportedBeforeACodeIsAskedFor(t *testing.T) {
	server, firm := startServer(t)
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.menu("ARs")
	admin.press("New AR")
	admin.fill("Legal name", "Example Mortgages Ltd", "Type", "AR")
	server.Stop()
	admin.press("Save")
	admin.sees("Example Mortgages Ltd", "What you typed is kept")
	admin.press("Cancel")
	admin.sees("Verified · offline")
}

func TestTwoOfficersScoresOfOneReviewAreMergedItemByItem(t *testing.T) {
	server, firm := startServer(t)
	connect(t, newApp(t), server, firm, firm.Admin).importARs(writeFile(t, "register.csv", register))
	one := connect(t, newApp(t), server, firm, firm.Officer)
	one.menu("File reviews")
	one.press("New file review")
	one.fill("AR", "example m", "Case reference", "MTG-1", "Rubric", "introducers")
	one.press("Save and score…")
	one.stepUp()
	other := connect(t, one.App, server, firm, firm.Officer)
	other.menu("File reviews")
	other.press("Start…")
	other.fill("Evidence", "The fact find.")
	other.typeKeys("ppppp")
	other.press("Save")
	other.stepUp()

	one.fill("Evidence", "The letter.")
	one.typeKeys("pppppp")
	one.press("Save and complete")
	one.stepUp()
	one.sees("YOU BOTH CHANGED: FINDINGS 1: EVIDENCE", "The fact find.\nThe letter.")
	one.press("Save the merge")
	one.sees("6 of 6 answered", "The fact find.\nThe letter.")
}
