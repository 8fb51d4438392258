package ui

import (
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

func TestOneAdminProposesAndAnotherApprovesInTheWindow(t *testing.T) {
	server, firm := startServer(t)
	app, second := newApp(t), firm.AddUser(record.Admin, uuid.Nil)
	admin := connect(t, app, server, firm, firm.Admin)
	admin.menu("Firm")
	admin.menu("Second signer…")
	admin.tick("Change risk weights")
	admin.screenshot("second-signer")
	admin.press("Save")
	admin.stepUp()
	admin.sees("Takes two people")

	admin.press("Change risk weights…")
	admin.sees("This takes two people")
	admin.fill("Reason", "A yearly review.")
	admin.screenshot("propose")
	admin.press("Propose")
	admin.menu("Proposals")
	admin.sees("cannot be the second", "Withdraw…")
	admin.seesNo("Approve…", "Decline…")

	deputy := connect(t, app, server, firm, second)
	deputy.sees("Approve or decline")
	deputy.menu("Proposals")
	deputy.sees("A yearly review.", "Decline…")
	deputy.screenshot("proposals")
	deputy.press("Approve…")
	deputy.screenshot("approve")
	deputy.press("Approve")
	deputy.stepUp()
	deputy.sees("Decided by")
	deputy.seesNo("Approve…")
}
