package ui

import (
	"testing"
	"time"

	"example.com/counterfoil/server/servertest"
)

func TestAnAdminIsToldOfAnEmailThatWasRefused(t *testing.T) {
	server := servertest.StartWithMail(t)
	server.Advance(time.Since(server.Now()))
	firm := server.NewFirm("example")
	firm.InviteUnreachable(t, server, "Example Newcomer")
	admin := connect(t, newApp(t), server, firm, firm.Admin)
	admin.sees("Emails that the server has not delivered: 1.")
	admin.press("Show them")
	admin.sees("Example Newcomer", "Invitation", "Given up", "refused it (550 5.1.1)")
	admin.screenshot("undelivered")
}
