package portal_test

import (
	"net/http"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

// linkFor has the admin of a server with no mail take an action on the AR's user, and returns the link.
func (w *world) linkFor(verb, body string) string {
	user := harness.Fetch[*record.User](w.admin, w.user.Me.UserID)
	return w.admin.Act(user, verb, body).Want(http.StatusOK).Header.Get(api.HeaderLink)
}

func TestARecoveryCodeIsNoticedAndCanBeReplaced(t *testing.T) {
	b, w := newBrowser(t), newWorld(t)
	account := w.user.Account
	b.open(w.linkFor(record.ResetTOTP, `{"reason":"To add one"}`))
	earlier := account.SignIn()
	b.enrol(&account)
	b.fill("Your password", account.Password)
	b.press("Use this authenticator")
	earlier.Get("/api/me").Want(http.StatusUnauthorized)

	old := b.recoveryCodes()
	b.press("Sign in")
	b.fill("Email", account.Email, "Password", account.Password, "Authenticator code", old[0])
	b.press("Sign in")
	b.shows("You used a recovery code. You have 9 codes left.")
	b.press("Your account")
	b.shows("Recovery codes left\n9")
	b.lacks("You used")
	b.press("Make new recovery codes")
	b.fill("Authenticator code", account.Code())
	w.confirm(b, "Make new codes")
	b.inspect("recovery-codes")

	fresh := b.recoveryCodes()
	b.press("Evidence pack")
	b.press("Your account")
	b.press("Edit the profile")
	b.fill("Job title", "Adviser", "Authenticator code", old[1])
	w.confirm(b, "Save")
	b.shows("The password or code is wrong")
	b.fill("Authenticator code", fresh[0])
	w.confirm(b, "Save")
	b.shows("Edited. You used a recovery code. You have 9 codes left.")
}

func TestAnAdminsTakeOverShowsInTheTrailAndToTheUser(t *testing.T) {
	b, w := newBrowser(t), newWorld(t)
	b.open(w.linkFor(record.ResetPassword, ""))
	b.fill("New password", passphrase, "New password, again", passphrase)
	b.press("Set the password")
	w.user.Account.Password = passphrase
	w.visit(b)
	const warning = "Example Admin was given a link to set your password"
	b.shows(warning, "whoever holds the link can sign in as its user")
	b.inspect("hand-over")
	b.press("Your account")
	b.shows(warning)
	b.press("Audit trail")
	b.shows("Reset link given to an admin", "Example Admin", "Password reset")
	w.admin.Verified()
}

func TestAResetLinkGoesWithTheOldPassword(t *testing.T) {
	w := newWorld(t)
	link := strings.TrimPrefix(w.linkFor(record.ResetPassword, ""), w.URL)
	w.Stranger().Get(link).Want(http.StatusOK)
	const path = "/portal/account/password"
	send(w.user, path, with(w.open(path), "password", passphrase, "again", passphrase)).Want(http.StatusOK)
	w.Stranger().Get(link).Want(http.StatusNotFound)
	says(t, send(w.Stranger(), link, nil).Want(http.StatusNotFound), "This link no longer works")
}

func TestALockedOutUserFinishesAResetAndReturnsToTheirPlace(t *testing.T) {
	relay := mailtest.Start(t, nil)
	b, w := newBrowser(t), newWorld(t, relay.Configure)
	for range 3 {
		send(w.user, "/portal/pack", with(w.open("/portal/pack"), "_password", "not the password"))
	}
	const place = "/portal/mi-returns/new?year=2025&quarter=2"
	signIn := func(password string) {
		b.open(w.URL + place)
		b.fill("Firm", w.firm.Slug, "Email", w.user.Account.Email, "Password", password)
		b.press("Sign in")
	}
	signIn(w.user.Account.Password)
	b.shows("This account is locked")
	b.open(w.URL + place)
	b.fill("Firm", w.firm.Slug) // It is typed, but the form is not sent.
	b.press("Forgotten your password?")
	b.fill("Email", w.user.Account.Email)
	b.press("Send the link")
	letter := relay.Next()
	if !strings.Contains(letter.Body, "give the firm as: "+w.firm.Slug) {
		t.Errorf("the letter does not name the firm:\n%s", letter.Body)
	}
	b.open(letter.Link())
	b.fill("New password", passphrase, "New password, again", passphrase)
	b.press("Set the password")
	signIn(passphrase)
	if got := b.value("Year") + " " + b.value("Quarter"); got != "2025 2" {
		t.Errorf("the form is for %q", got)
	}
}

func TestAResetsOwnWrongCodesAreLimited(t *testing.T) {
	w := newWorld(t)
	officer := harness.Fetch[*record.User](w.admin, w.officer.Me.UserID)
	link := strings.TrimPrefix(w.admin.Act(officer, record.ResetPassword, nil).Header.Get(api.HeaderLink), w.URL)
	for range 10 {
		w.sendAsStranger(link, "password", passphrase, "again", passphrase, "code", "wrong").Want(http.StatusUnauthorized)
	}
	w.sendAsStranger(link, "password", passphrase, "again", passphrase, "code", w.officer.Account.Code()).
		Want(http.StatusTooManyRequests)
}

func TestASignificantBreachIsMailedAtOnceWithNoDetail(t *testing.T) {
	relay := mailtest.Start(t, nil)
	w := newWorld(t, relay.Configure)
	send(w.user, "/portal/breaches/new", w.breachForm("Slight")).Want(http.StatusOK)
	send(w.user, "/portal/breaches/new", with(w.breachForm("Forged payslips"), "severity", "significant")).Want(http.StatusOK)
	told := map[string]bool{}
	for range 2 {
		letter := relay.Next()
		told[letter.To[0]] = true
		whole := letter.Header.Get("Subject") + letter.Body
		if !strings.Contains(whole, "significant breach") || strings.Contains(whole, "payslips") ||
			strings.Contains(whole, w.ar.LegalName) {
			t.Errorf("the letter says:\n%s", whole)
		}
	}
	if !told[w.firm.Admin.Email] || !told[w.firm.Officer.Email] {
		t.Errorf("the letters went to %v", told)
	}
	// Raising a breach to significant tells the others too.
	slight := harness.List[*record.Breach](w.officer, "")[0]
	harness.Change(w.officer, slight, record.Update, `{"severity":"significant"}`)
	if to := relay.Next().To[0]; to != w.firm.Admin.Email || relay.Unread() != 0 {
		t.Errorf("a letter went to %s, and %d more", to, relay.Unread())
	}
}

func TestAFileThatCannotBeAttachedCostsNothingElse(t *testing.T) {
	b, w := newBrowser(t), newWorld(t)
	w.visit(b)
	for want, content := range map[string]string{"workings.csv is empty": "", "50 MB in all": strings.Repeat("x", 60<<20)} {
		b.open(w.URL + "/portal/mi-returns/new?year=2025&quarter=2")
		b.fill("New cases", "14")
		b.choose("workings.csv", content)
		w.confirm(b, "Save")
		b.shows("There is a problem", "choose them again")
		if problem := eval[string](b, `document.querySelector(".problem").innerText`); !strings.Contains(problem, want) ||
			b.value("New cases") != "14" {
			t.Errorf("want %q, and what was typed:\n%s", want, b.text())
		}
	}
	draft := w.draft()
	w.user.Post(harness.Path(draft)+"/attachments?name=a.csv", "", "If-Match", draft.ETag()).Want(http.StatusUnprocessableEntity)
}
