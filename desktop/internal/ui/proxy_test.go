package ui

import "testing"

func TestTheProxyIsCheckedAndKeptInTheReplica(t *testing.T) {
	server, firm := startServer(t)
	u := connect(t, newApp(t), server, firm, firm.Auditor)
	u.menu("Proxy…")
	u.fill("Proxy", "ftp://proxy.example.com")
	u.press("Save")
	u.sees("That is not a proxy's address")
	u.screenshot("proxy")
	u.fill("Proxy", "none")
	u.press("Save")
	u.sees("Verified · online")
	if got := u.session.review.Replica.State().Settings.Account.Server.Proxy; got != "none" {
		t.Errorf("the replica's proxy is %q", got)
	}
}
