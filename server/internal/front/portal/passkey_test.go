package portal_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/cdproto/webauthn"
	"github.com/chromedp/chromedp"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/sso/ssotest"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// byName gives the server a host's name, without which a browser makes no passkey.
func byName(c *app.Config) { c.PublicURL = strings.Replace(c.PublicURL, "127.0.0.1", "localhost", 1) }

// plugInKey gives the browser a virtual security key, which has a PIN.
func (b *browser) plugInKey() webauthn.AuthenticatorID {
	_, err := chromedp.Call(b.ctx, webauthn.Enable, webauthn.EnableParams{})
	check(b.t, err)
	added, err := chromedp.Call(b.ctx, webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{
		Options: &webauthn.VirtualAuthenticatorOptions{
			Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: webauthn.AuthenticatorTransportUsb,
			HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
		},
	})
	check(b.t, err)
	return added.AuthenticatorID
}

// reaches waits, through any pages that pass the browser on, for an element. Given a plain string,
// chromedp would also match it as text, which a page's random tokens sometimes contain.
func (b *browser) reaches(selector chromedp.CSS) { b.do(chromedp.WaitReady(selector)) }

// pressFor is press, for a button that leads through several pages.
func (b *browser) pressFor(words string, selector chromedp.CSS) {
	b.t.Helper()
	b.focus(words)
	b.do(chromedp.KeyEvent("\r"))
	b.reaches(selector)
}

func TestAPasskeySignsInAndStepsUpInThePortalAndForTheApp(t *testing.T) {
	w, b := newSSOWorld(t, byName), newBrowser(t)
	key, user := b.plugInKey(), w.user.Account
	b.open(w.PublicURL + "/portal/sign-in?next=/portal/account")
	b.inspect("sign-in-ways")
	b.fill("Firm", "example", "Email", user.Email, "Password", user.Password)
	b.press("Sign in")
	b.press("Add a passkey")
	b.fill("Password", user.Password)
	b.press("Continue")
	b.fill("Name", markup[:30])
	b.inspect("new-passkey")
	b.press("Create the passkey")
	b.shows("Your passkey is ready")
	b.press("Continue")
	b.shows(markup[:30])
	b.inspect("account-with-passkey")
	b.press("Sign out")

	eval[bool](b, `HTMLFormElement.prototype.submit = () => document.body.id = "held", true`)
	b.pressFor("Use a passkey", "#held")
	response := eval[string](b, `document.forms[0].elements._passkey.value`)
	ssotest.NewBrowser(t).Open(w.URL+"/portal/sign-in").Send("_passkey", response).Shows("Sign out")
	ssotest.NewBrowser(t).Open(w.URL+"/portal/sign-in").Send("_passkey", response).Shows("may have been copied")
	ssotest.NewBrowser(t).Open(w.URL+"/portal/sign-in").Send("_passkey", "{}").Shows("not accepted")
	b.open(w.PublicURL + "/portal/sign-in")

	faults := []webauthn.SetResponseOverrideBitsParams{{IsBogusSignature: new(true)}, {IsBadUV: new(true)}, {}}
	for _, fault := range faults {
		b.shows("Use a passkey")
		fault.AuthenticatorID = key
		_, err := chromedp.Call(b.ctx, webauthn.SetResponseOverrideBits, fault)
		check(t, err)
		b.press("Use a passkey")
	}
	w.provedBy(record.ActionSignIn, record.Passkey)
	b.open(w.PublicURL + "/portal/mi-returns/new")
	b.fill("Year", "2024", "Quarter", "2")
	b.inspect("confirm-with-passkey")
	b.press("Confirm with a passkey")
	b.shows("Draft")
	w.provedBy(evidence.ActionStepUp, record.Passkey)

	passkey := harness.Decode[api.Page[api.Device]](w.admin.Get("/api/passkeys")).Items[0]
	b.open(w.PublicURL + "/portal/account/passkeys/" + passkey.ID.String())
	b.press("Confirm with a passkey")
	b.shows("It is removed")
	b.press("Sign out")
	b.press("Use a passkey")
	b.shows("No account here has that passkey")

	_, err := chromedp.Call(b.ctx, webauthn.ClearCredentials, webauthn.ClearCredentialsParams{AuthenticatorID: key})
	check(t, err)
	requirePasskeysOfAdmins(t, w, b)
	confirmInAnotherTab(t, w, b)
}

func requirePasskeysOfAdmins(t *testing.T, w *ssoWorld, b *browser) {
	admin, require := w.firm.Admin, func(s *api.SignInSettings) { s.AdminsNeedPasskeys = true }
	says(t, w.setPolicy(require), "Add a passkey of your own")
	addPasskey := func(a harness.Account) {
		b.open(w.PublicURL + api.IdentifyPath + "?for=add-passkey&firm=example")
		b.fill("Email", a.Email, "Password", a.Password, "Authenticator code", a.Code())
		b.press("Continue")
	}
	addPasskey(admin)
	b.press("Create the passkey")
	w.setPolicy(require).Want(http.StatusNoContent)

	w.signInWith(admin.Credentials()).Refused(http.StatusForbidden, refusal.FactorRequired)
	stepUpWith(w.admin, api.StepUp{Password: admin.Password, Code: admin.Code()}).
		Refused(http.StatusForbidden, refusal.FactorRequired)
	addPasskey(admin)
	b.shows("requires an admin's passkey")
	prove := func(errand api.Errand) *api.Proof {
		return w.asApp(errand, func(path string) {
			b.open(w.PublicURL + path)
			b.inspect("identify")
			b.pressFor("Use a passkey", "pre")
		})
	}
	w.signInWith(api.SignIn{Proof: prove(api.ToSignIn)}).Want(http.StatusOK)
	stepUpWith(w.admin, api.StepUp{Proof: prove(api.ToStepUp)}).Want(http.StatusOK)
	w.provedBy(evidence.ActionStepUp, record.Passkey)

	// An admin who has none yet can use their password for that, and for nothing else.
	second := w.firm.AddUser(record.Admin, w.firm.Admin.ARID)
	says(t, w.signInWith(second.Credentials()), "you have none")
	addPasskey(second)
	b.press("Create the passkey")
	b.shows("Your passkey is ready")
	harness.Change(w.admin, harness.Fetch[*record.User](w.admin, second.ID), record.ResetTOTP, `{"reason":"Lost"}`)
	left := harness.Decode[api.Page[api.Device]](w.admin.Get("/api/passkeys")).Items
	if len(left) != 1 || left[0].UserID != admin.ID {
		t.Errorf("after a reset, the passkeys are %+v", left)
	}
}

func confirmInAnotherTab(t *testing.T, w *ssoWorld, b *browser) {
	path, _ := w.inviteAs(record.ARUser, w.ar.ID)
	b.open(w.PublicURL + path)
	b.inspect("invitation-ways")
	b.pressFor("Use single sign-on", "[name=login]")
	b.fill("Login", "newcomer")
	b.press("Go")
	b.press("Sign in")
	b.pressFor("Use single sign-on", "nav")

	b.open(w.PublicURL + "/portal/mi-returns/new")
	b.fill("Year", "2024", "Quarter", "3")
	b.inspect("confirm-with-sso")
	opened := chromedp.WaitNewTarget(b.ctx, func(info *target.Info) bool {
		return strings.Contains(info.URL, "/interaction/")
	})
	b.focus("Confirm with single sign-on")
	b.do(chromedp.KeyEvent("\r"))
	ctx, closeTab := chromedp.NewContext(b.ctx, chromedp.WithTargetID(<-opened))
	defer closeTab()
	tab := &browser{t, ctx}
	tab.reaches("[name=login]")
	tab.fill("Login", "newcomer")
	eval[bool](tab, `document.forms[0].submit(), true`)
	b.reaches(".notice.good")
	b.shows("Draft")
	w.provedBy(evidence.ActionStepUp, record.SingleSignOn)
}
