package ui

import (
	"net/url"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/server/servertest"
)

// A browsingApp's user does in their browser what the window sends them there for.
type browsingApp struct {
	fyne.App
	visit func(address string)
}

func (a browsingApp) OpenURL(address *url.URL) error {
	a.visit(address.String())
	return nil
}

func TestAnAdminRequiresSingleSignOnAndAnOfficerUsesItInTheWindow(t *testing.T) {
	server, provider := servertest.StartWithProvider(t, "example")
	server.Advance(time.Since(server.Now()) - 10*time.Minute) // Each code moves it on, and it must not pass the provider's.
	firm, app := server.NewFirm("example"), newApp(t)
	as := func(account servertest.Account) fyne.App {
		return browsingApp{app, func(address string) { provider.SignOn(address, account) }}
	}
	admin := connect(t, as(firm.Admin), server, firm, firm.Admin)
	admin.menu("Firm")
	admin.press("Sign-in policy…")
	admin.sees(server.URL + "/portal/sso/example")
	admin.fill("Issuer", provider.Issuer, "Client ID", provider.ClientID, "Client secret", provider.ClientSecret,
		"Require single sign-on of", "Admins and officers", "Emergency admin", firm.Admin.Name)
	admin.press("Save")
	admin.screenshot("step-up")
	admin.stepUp()
	admin.sees("link your own account")
	admin.screenshot("sign-in-policy")
	admin.fill("Require single sign-on of", "Nobody")
	admin.press("Save")

	admin.menu("My account")
	admin.press("Link single sign-on…")
	admin.press("Close")
	admin.menu("Firm")
	admin.press("Sign-in policy…")
	admin.fill("Require single sign-on of", "Admins and officers", "Emergency admin", firm.Admin.Name)
	admin.press("Save")
	admin.sees("Sign-in policy saved")
	admin.menu("My account")
	admin.sees("Single sign-on linked")
	admin.screenshot("my-account")

	provider.ForgetSession()
	officer := newUser(t, as(firm.Officer))
	officer.press("Connect to a server")
	officer.fill("Server", server.URL, "Firm", firm.Slug, "Email", firm.Officer.Email, "Password", firm.Officer.Password,
		"Code", firm.Officer.Code())
	officer.press("Sign in")
	officer.sees("Your firm requires single sign-on")
	officer.screenshot("connect-refused")
	officer.press("Use my browser")
	officer.fill("Keep the replica in", t.TempDir(),
		"A passphrase to lock it", passphrase, "The passphrase again", passphrase)
	officer.tick("The firm has given me")
	officer.press("Create the replica")
	officer.menu("My account")
	officer.press("Edit the profile…")
	officer.fill("Phone", "020 7946 0000")
	officer.press("Save")
	officer.press("Use my browser")
	officer.sees("020 7946 0000")
	officer.menu("Audit log")
	officer.sees("Single sign-on", "Password and code")
}
