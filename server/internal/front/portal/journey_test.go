package portal_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
)

const passphrase = "marmalade viaduct quietly"

// A journey is a firm that begins with nothing but its first admin's invitation.
type journey struct {
	*browser
	server         *harness.Server
	relay          *mailtest.Relay
	firm           *harness.Firm
	ar             *record.AR
	admin, officer *harness.Client
	user           harness.Account
}

func TestFromANewTenantToAVerifiedPack(t *testing.T) {
	j := &journey{browser: newBrowser(t), relay: mailtest.Start(t, nil)}
	j.server = harness.Start(t, j.relay.Configure)
	j.found()
	j.signIn()
	j.makeReturn()
	j.correctReturn()
	j.reportBreach()
	j.challenge()
	j.read()
	j.checkPack()
	j.secureAccount()
	j.recoverAccounts()
	j.admin.Verified()
}

// enrol reads the key off the page, as a person with no camera would.
func (b *browser) enrol(account *harness.Account) {
	account.TOTPSecret = strings.ReplaceAll(eval[string](b, `document.getElementById("secret").innerText`), " ", "")
	b.fill("Authenticator code", account.Code())
}

func (j *journey) join(role record.Role) harness.Account {
	letter := j.relay.Next()
	account := harness.Account{Firm: j.firm}
	account.Email, account.Password, account.Role = letter.To[0], passphrase, role
	j.server.Stranger().Get(strings.TrimPrefix(letter.Link(), j.server.URL)).Want(http.StatusOK) // As a mail scanner does.
	j.open(letter.Link())
	j.inspect("invitation-" + string(role))

	j.enrol(&account)
	j.fill("New password", "too short", "New password, again", "too short")
	j.press("Set up the account")
	j.shows("at least 12 characters")

	// The authenticator that was scanned before the slip still counts.
	j.fill("New password", passphrase, "New password, again", passphrase, "Authenticator code", account.Code())
	j.press("Set up the account")
	j.shows("Save your recovery codes", j.server.URL, j.firm.Slug)
	j.inspect("joined-" + string(role))
	j.open(letter.Link())
	j.shows("This link no longer works")
	return account
}

func (j *journey) found() {
	key, link, err := j.server.CreateTenant(j.t.Context(), "example-network", record.NewFirm("Example Network Ltd", "990001"),
		&record.Profile{Name: "Example Admin", Email: "admin@example.com"})
	if err != nil || link != "" {
		j.t.Fatalf("got the link %q and %v", link, err)
	}
	j.firm = j.server.Firm("example-network", key)
	j.admin = j.join(record.Admin).SignIn()
	j.inspect("link-used")

	j.ar = appoint(j.admin, "Example Mortgages Ltd", j.server.Now())
	j.admin.Post("/api/users",
		`{"user":{"role":"principal-compliance-officer"},"profile":{"name":"Example Officer","email":"officer@example.com"}}`).Want(http.StatusCreated)
	j.officer = j.join(record.Officer).SignIn()
	j.admin.Post("/api/users",
		fmt.Sprintf(`{"user":{"role":"ar-user","arId":%q},"profile":{"name":"Example Adviser","email":"adviser@example.com"}}`, j.ar.ID)).Want(http.StatusCreated)
	j.user = j.join(record.ARUser)
}

func (j *journey) signInAs(account harness.Account) {
	j.open(j.server.URL)
	j.fill("Firm", j.firm.Slug, "Email", account.Email, "Password", account.Password, "Authenticator code", account.Code())
	j.press("Sign in")
}

func (j *journey) signIn() {
	j.open(j.server.URL)
	j.inspect("sign-in")
	j.signInAs(j.admin.Account)
	j.shows("Use the desktop app", j.server.URL)
	j.inspect("staff")
	j.signInAs(j.user)
	j.shows("Example Mortgages Ltd", "What is due")
	j.press("File reviews")
	j.inspect("empty-list")
}

// confirm steps up, and sends the form.
func (j *journey) confirm(button string) {
	j.t.Helper()
	j.fill("Your p", j.user.Password, "Authenticator code", j.user.Code())
	j.press(button)
}

func (j *journey) lastReturn() string {
	return "MI return " + day.Of(j.server.Now()).Quarter().Add(-1).String()
}

func (j *journey) makeReturn() {
	j.press("Overview")
	j.press(j.lastReturn())
	j.fill("New business", "lots", "New cases", "14", "Complaints received", "2")
	j.confirm("Save")
	j.shows("There is a problem", "New business: ")
	if j.value("New business") != "lots" || j.value("New cases") != "14" ||
		!eval[bool](j.browser, `document.activeElement.role == "alert"`) {
		j.t.Errorf("the form lost what was typed, or its problems do not have the focus:\n%s", j.text())
	}
	j.inspect("return-refused")
	j.fill("New business", "£1,250,000.50")
	j.confirm("Save")
	j.shows("Drafted", "£1,250,000.50")

	const workings = "case,value\nEX-1,100\n"
	file := filepath.Join(j.t.TempDir(), "workings.csv")
	check(j.t, os.WriteFile(file, []byte(workings), 0o600))
	j.press("Attach a file")
	j.inspect("attach")
	j.do(chromedp.SetUploadFiles(chromedp.ID("field-file"), []string{file}))
	j.confirm("Attach")
	j.inspect("return-draft")
	if got, err := os.ReadFile(j.download("workings.csv")); string(got) != workings {
		j.t.Errorf("the attachment came back as %q (%v)", got, err)
	}
	j.press("Submit")
	j.inspect("return-submit")
	j.confirm("Submit")
	j.shows("Submitted. This is entry")
}

func (j *journey) correctReturn() {
	harness.Change(j.officer, harness.List[*record.MIReturn](j.officer, "")[0], "query",
		`{"query":"The commission statement shows 15 cases."}`)
	j.press("Overview")
	j.press(j.lastReturn())
	j.shows("The commission statement shows 15 cases.")
	j.inspect("return-queried")
	j.press("Correct this return")
	j.fill("New cases", "15")
	j.confirm("Save")
	j.press("Submit")
	j.confirm("Submit")
	standing := record.Standing(harness.List[*record.MIReturn](j.officer, ""))
	if len(standing) != 1 || standing[0].NewBusinessCount != 15 || standing[0].NewBusinessPence != 125000050 {
		j.t.Errorf("the returns that stand are %s", record.Encode(standing[0]))
	}
	j.press("MI returns")
	j.inspect("returns")
}

func (j *journey) reportBreach() {
	j.press("Overview")
	j.press("Report a breach")
	j.inspect("breach-form")
	yesterday := day.Of(j.server.Now()).AddDays(-1)
	j.fill("Title", "Fees were not disclosed before advice",
		"Description", "Three customers were advised before they had the fee agreement.\nAll have been told.",
		"Category", "disclosure", "Severity", "significant", "Customer impact", "actual-high", "Became aware", string(yesterday)+"T14:30")
	j.confirm("Save")
	j.shows("Reported", yesterday.Long()+" 14:30")
	j.relay.Next() // The admin and the officer are each told.
	j.relay.Next()
	j.inspect("breach")
	j.press("Breaches")
	j.inspect("breaches")
}

func (j *journey) challenge() {
	first := review(j.officer, j.ar, "EX-1042", "There is no record of this on the file.", 5)
	j.press("Overview")
	j.shows("Open to challenge", first.ChallengeBy().Long())
	j.inspect("overview")
	j.press("File review of case EX-1042")
	j.inspect("review")
	j.press("Challenge")
	j.fill("Challenge", "The records are in the second volume of the file.")
	j.inspect("challenge")
	j.confirm("Challenge")
	j.shows("Challenged. This is entry")

	reopened := harness.Change(j.officer, harness.Fetch[*record.Review](j.officer, first.ID), "reopen", nil)
	second := complete(j.officer, reopened, "Still not found.", 1, `{"challengeOutcome":"amended"}`)
	j.do(chromedp.Reload())
	j.shows("Amended", "Earlier completions", fmt.Sprint("Score\n", *first.Score), fmt.Sprint("Score\n", *second.Score), "second volume")
	j.inspect("review-amended")
	j.press("File reviews")
	j.inspect("reviews")
}

func (j *journey) read() {
	harness.Create[*record.ConductEvent](j.officer,
		`{"arId":%q,"type":"training","occurredAt":%q,"detail":"All advisers attended the session on vulnerable customers."}`, j.ar.ID, record.At(j.server.Now()))
	annual := harness.Create[*record.AnnualReview](j.officer,
		`{"arId":%q,"cycleYear":%d,"solvency":"The accounts show positive net assets."}`, j.ar.ID, day.Of(j.server.Now()).Year())
	harness.Change(j.admin, harness.Change(j.officer, annual, "submit", nil), "sign-off", `{"signOffNotes":"Content to continue."}`)
	for _, stop := range []struct{ name, press, shows string }{
		{"annual-reviews", "Annual reviews", "Signed off"}, {"annual-review", annual.Title(), "Example Admin"},
		{"conduct-events", "Conduct events", "vulnerable customers"}, {"conduct-event", "Training", "vulnerable customers"},
		{"risk", "Risk scores", "Example Adviser"}, {"score", day.Of(j.server.Now()).Long(), "Caused by"},
		{"trail", "Audit trail", "Example Officer"}, {"overview-later", "Overview", "Risk band"},
		{"details", "Your details", "Appointed on"},
	} {
		j.press(stop.press)
		j.shows(stop.shows)
		j.inspect(stop.name)
	}
	j.press("See who changed this")
	j.shows("Added to the register", "Example Admin")
	j.inspect("history")
}

func (j *journey) checkPack() {
	j.press("Evidence pack")
	j.shows("counterfoil verify --slice PACK --key KEY", j.firm.Key.String(), j.firm.Key.Fingerprint())
	copied := eval[string](j.browser, `getSelection().selectAllChildren(document.querySelector("dd code")), getSelection().toString()`)
	if copied != "counterfoil verify --slice PACK --key KEY" {
		j.t.Errorf("the command is copied as %q", copied)
	}
	j.inspect("pack")
	j.fill("Your password", passphrase, "Authenticator code", j.user.Code())
	saved := j.download("Download the pack")
	if j.value("Your password") != "" {
		j.t.Error("the password is still in its field")
	}
	verify := func(path string) (evidence.SliceResult, error) {
		opened, err := pack.Open(path, pack.Unlock{})
		check(j.t, err)
		defer opened.Close()
		return opened.VerifySlice(j.t.Context(), j.firm.Key, time.Time{})
	}
	if result, err := verify(saved); err != nil || result.ARID != j.ar.ID {
		j.t.Fatalf("got %+v and %v", result, err)
	}
	_, err := verify(withoutEntry(j.t, saved, "review.challenge"))
	if failure, ok := errors.AsType[*evidence.Failure](err); !ok || failure.Fault != evidence.Withheld {
		j.t.Errorf("a pack with the challenge left out gave %v", err)
	}
}

// withoutEntry unpacks a slice, and takes out an entry along with its proof.
func withoutEntry(t *testing.T, path, action string) (dir string) {
	archive, err := zip.OpenReader(path)
	check(t, err)
	defer archive.Close()
	dir = t.TempDir()
	check(t, os.CopyFS(dir, archive))
	cut := func(name string, choose func(lines [][]byte) (from, to int)) {
		text, err := os.ReadFile(filepath.Join(dir, name))
		check(t, err)
		lines := slices.Collect(bytes.Lines(text))
		from, to := choose(lines)
		check(t, os.WriteFile(filepath.Join(dir, name), bytes.Join(slices.Delete(lines, from, to), nil), 0o600))
	}
	const linesToAnEntry = 3
	var at int
	cut("entries.jsonl", func(lines [][]byte) (from, to int) {
		at = slices.IndexFunc(lines, func(line []byte) bool { return bytes.HasPrefix(line, []byte(`{"action":"`+action+`"`)) })
		return at, at + linesToAnEntry
	})
	cut("proofs.jsonl", func([][]byte) (from, to int) { return at / linesToAnEntry, at/linesToAnEntry + 1 })
	return dir
}

func (j *journey) secureAccount() {
	elsewhere := j.user.SignIn()
	j.press("Your account")
	j.press("Edit the profile")
	j.fill("Job title", "Mortgage adviser")
	j.inspect("profile")
	j.confirm("Save")
	j.shows("Mortgage adviser")
	j.inspect("account")
	j.press("End this session")
	j.inspect("end-session")
	j.confirm("End the session")
	elsewhere.Get("/api/me").Want(http.StatusUnauthorized)

	j.press("Change your password")
	j.fill("New password", passphrase+" again", "New password, again", passphrase+" again")
	j.inspect("password")
	j.confirm("Change the password")
	j.user.Password += " again"
	j.open(j.server.URL + "/portal/nowhere")
	j.inspect("not-found")
	j.press("Go to the overview")
	j.press("Sign out")
	j.signInAs(j.user)
	j.press("Sign out")
	j.shows("You have signed out")
}

// recoverAccounts follows the other three kinds of link.
func (j *journey) recoverAccounts() {
	j.press("Forgotten your password?")
	j.fill("Email", j.user.Email) // The browser remembers the firm.
	j.inspect("forgotten")
	j.press("Send the link")
	j.inspect("forgotten-sent")
	j.open(j.relay.Next().Link())
	j.inspect("reset")
	for _, code := range []string{"not a code", j.user.Code()} {
		j.fill("New password", passphrase, "New password, again", passphrase, "Authenticator code", code)
		j.press("Set the password")
	}
	j.shows("Your password is changed")

	officer := &j.officer.Account
	user := harness.Change(j.admin, harness.Fetch[*record.User](j.admin, j.officer.Me.UserID), record.ResetTOTP, `{"reason":"Lost phone"}`)
	j.open(j.relay.Next().Link())
	j.inspect("authenticator")
	j.enrol(officer)
	j.fill("Your password", passphrase)
	j.press("Use this authenticator")
	recoveryCode := eval[string](j.browser, `document.querySelector(".codes code").innerText`)

	harness.Change(j.admin, user, record.Promote, nil)
	j.open(j.relay.Next().Link())
	j.inspect("promotion")
	j.fill("Your password", passphrase, "Authenticator code", recoveryCode)
	j.press("Accept")
	if role := officer.SignIn().Me.Role; role != record.Admin {
		j.t.Errorf("the officer is now %s", role)
	}
}
