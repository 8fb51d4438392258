package httpapi_test

import (
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const goodPassword = "marble otter vinyl drizzle"

// tokenIn returns the secret of the link that a server with no mail hands back.
func tokenIn(reply *harness.Reply) string { return path.Base(reply.Header.Get(api.HeaderLink)) }

func (w *world) invite(user, email string) (invited *record.User, token string) {
	w.t.Helper()
	reply := w.admin().Post("/api/users", invitation(user, email)).Want(http.StatusCreated)
	return harness.Decode[*record.User](reply), tokenIn(reply)
}

// linkFor has the admin take an action that sends a user a link.
func (w *world) linkFor(user uuid.UUID, verb string) (token string) {
	w.t.Helper()
	return tokenIn(w.try(w.user(user), verb).Want(http.StatusOK))
}

func (w *world) open(token string) *harness.Reply {
	return w.Stranger().Do(http.MethodPost, "/api/auth/link", api.LinkToken{Token: token})
}

func (w *world) accept(acceptance api.Acceptance) *harness.Reply {
	return w.Stranger().Do(http.MethodPost, "/api/auth/accept", acceptance)
}

// enrolling opens a link, and returns the account that it would set up and the request that does.
func (w *world) enrolling(token, password string) (harness.Account, api.Acceptance) {
	w.t.Helper()
	offer := harness.Decode[api.LinkOffer](w.open(token).Want(http.StatusOK))
	account := harness.Account{
		Firm:    w.Firm,
		Account: app.Account{Email: offer.Email, Role: offer.Role, Password: password, TOTPSecret: offer.Secret},
	}
	return account, api.Acceptance{Token: token, Password: password, Code: account.Code(), Enrolment: offer.Enrolment}
}

// newcomer invites an officer, who accepts.
func (w *world) newcomer(email string) (account harness.Account, token string, recoveryCodes []string) {
	w.t.Helper()
	user, token := w.invite(asOfficer, email)
	account, acceptance := w.enrolling(token, goodPassword)
	account.ID = user.ID
	return account, token, harness.Decode[api.Accepted](w.accept(acceptance).Want(http.StatusOK)).RecoveryCodes
}

const asOfficer = `"role":"principal-compliance-officer"`

func TestAnInvitationSetsUpAnAccountOnce(t *testing.T) {
	w := newWorld(t)
	user, token := w.invite(asOfficer, "Newcomer@Example.com")
	first, _ := w.enrolling(token, goodPassword)
	account, good := w.enrolling(token, goodPassword)
	equal(t, "two openings share a secret", first.TOTPSecret == account.TOTPSecret, false)
	w.trySignIn(api.SignIn{Firm: w.Slug, Email: account.Email}).Refused(http.StatusUnauthorized, refusal.BadCredentials)

	for _, spoil := range []func(*api.Acceptance){
		func(a *api.Acceptance) { a.Password = "short" },
		func(a *api.Acceptance) { a.Password = "Password12345!" },
		func(a *api.Acceptance) { a.Password = "examplenewcomer1" },
		func(a *api.Acceptance) { a.Code = "" },
		func(a *api.Acceptance) { a.Code = "wrong" },
		func(a *api.Acceptance) { a.Enrolment = "" },
	} {
		bad := good
		spoil(&bad)
		w.accept(bad).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
	w.accept(good).Want(http.StatusOK)
	w.accept(good).Refused(http.StatusNotFound, refusal.NotFound)
	w.trySignIn(api.SignIn{Firm: w.Slug, Email: account.Email, Password: goodPassword, Code: good.Code}).
		Refused(http.StatusUnauthorized, refusal.CodeUsed)
	equal(t, "who signs in", account.SignIn().Me.UserID, user.ID)
	equal(t, "status", w.user(user.ID).Status, record.Active)
}

func TestAnInvitationEndsWhenResentRevokedOrADayOld(t *testing.T) {
	w := newWorld(t)
	user, first := w.invite(asOfficer, "newcomer@example.com")
	second := w.linkFor(user.ID, record.Reinvite)
	w.open(first).Refused(http.StatusNotFound, refusal.NotFound)
	w.open(second).Want(http.StatusOK)

	w.try(w.user(user.ID), record.RevokeInvitation).Want(http.StatusOK)
	w.open(second).Refused(http.StatusNotFound, refusal.NotFound)

	third := w.linkFor(user.ID, record.Reinvite)
	w.Advance(24*time.Hour - time.Minute)
	_, acceptance := w.enrolling(third, goodPassword)
	w.Advance(30 * time.Second)
	w.accept(acceptance).Refused(http.StatusNotFound, refusal.NotFound)
	w.open("nonsense\x00").Refused(http.StatusNotFound, refusal.NotFound)
}

func TestABadInvitationLeavesNoHalfAccount(t *testing.T) {
	w := newWorld(t)
	before := w.changes()
	for _, body := range []string{
		invitation(asOfficer, strings.ToUpper(w.Officer.Email)), invitation(asOfficer, "not an address"),
		invitation(`"role":"system"`, "a@example.com"), invitation(`"role":"ar-user"`, "a@example.com"),
		invitation(`"role":"fca-auditor"`, "a@example.com"), invitation(asOfficer+`,"status":"active"`, "a@example.com"),
		`{"user":{` + asOfficer + `}}`, `{"user":1,"profile":[]}`,
	} {
		w.admin().Post("/api/users", body).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
	equal(t, "changes", w.changes(), before)
	w.anotherFirm("rival").invite(asOfficer, w.Officer.Email)
}

func TestAnARUserNeedsAnAuthenticatorOnlyIfTheFirmSaysSo(t *testing.T) {
	w := newWorld(t)
	user, token := w.invite(`"role":"ar-user","arId":"`+w.ar().ID.String()+`"`, "adviser@example.com")
	w.accept(api.Acceptance{Token: token, Password: goodPassword}).Want(http.StatusOK)
	credentials := api.SignIn{Firm: w.Slug, Email: "adviser@example.com", Password: goodPassword}
	w.trySignIn(credentials).Want(http.StatusOK)

	harness.Change(w.admin(), w.settings(), record.Update, `{"arUsersNeedTotp":true}`)
	w.trySignIn(credentials).Refused(http.StatusForbidden, refusal.Forbidden)
	account, acceptance := w.enrolling(w.linkFor(user.ID, record.ResetTOTP), goodPassword)
	w.accept(acceptance).Want(http.StatusOK)
	w.trySignIn(credentials).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	account.SignIn().StepUp()
}

func TestAnOfficerBecomesAnAdminOnlyByAcceptingAnInvitation(t *testing.T) {
	w := newWorld(t)
	w.admin().Patch(w.user(w.Officer.ID), `{"role":"principal-admin"}`).Refused(http.StatusConflict, refusal.IllegalTransition)
	arUser := w.user(w.arUser().Me.UserID)
	w.admin().Patch(arUser, `{`+asOfficer+`}`).Refused(http.StatusConflict, refusal.IllegalTransition)
	w.try(arUser, record.Promote).Refused(http.StatusConflict, refusal.IllegalTransition)

	token := w.linkFor(w.Officer.ID, record.Promote)
	w.accept(api.Acceptance{Token: token, Password: goodPassword, Code: w.Officer.Code()}).
		Refused(http.StatusUnauthorized, refusal.BadCredentials)
	w.accept(api.Acceptance{Token: token, Password: w.Officer.Password}).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	equal(t, "role before accepting", w.user(w.Officer.ID).Role, record.Officer)

	w.accept(api.Acceptance{Token: token, Password: w.Officer.Password, Code: w.Officer.Code()}).Want(http.StatusOK)
	equal(t, "role", w.Officer.SignIn().Me.Role, record.Admin)
	accepted := w.entries("user.accept-invitation")
	last := accepted[len(accepted)-1]
	equal(t, "the logged roles", [2]record.Role{last.OldRole, last.NewRole}, [2]record.Role{record.Officer, record.Admin})
}

func TestAPasswordResetNeverBypassesTheAuthenticator(t *testing.T) {
	w := newWorld(t)
	session, account := w.officer(), w.Officer
	token := w.linkFor(account.ID, record.ResetPassword)
	equal(t, "a secret in the offer", harness.Decode[api.LinkOffer](w.open(token)).Secret, "")
	for _, code := range []string{"", w.Admin.Code()} {
		w.accept(api.Acceptance{Token: token, Password: goodPassword, Code: code}).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	}
	w.accept(api.Acceptance{Token: token, Password: goodPassword, Code: account.Code()}).Want(http.StatusOK)
	w.only(record.ActionPasswordReset)
	session.Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	w.trySignIn(account.Credentials()).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	account.Password = goodPassword
	account.SignIn()

	// Nor do the two kinds of reset, in either order, add up to a way in.
	token = w.linkFor(account.ID, record.ResetPassword)
	w.linkFor(account.ID, record.ResetTOTP)
	w.open(token).Refused(http.StatusNotFound, refusal.NotFound)
	w.try(w.user(account.ID), record.ResetPassword).Refused(http.StatusConflict, refusal.IllegalTransition)
}

func TestAnAuthenticatorsResetNeedsThePasswordAndEndsTheOldOne(t *testing.T) {
	w := newWorld(t)
	old, _, recoveryCodes := w.newcomer("newcomer@example.com")
	session := old.SignIn()
	token := w.linkFor(old.ID, record.ResetTOTP)
	session.Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	w.trySignIn(old.Credentials()).Refused(http.StatusForbidden, refusal.Forbidden)

	_, acceptance := w.enrolling(token, "a guess at the password")
	w.accept(acceptance).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	account, acceptance := w.enrolling(token, goodPassword)
	w.accept(acceptance).Want(http.StatusOK)
	for _, code := range []string{old.Code(), recoveryCodes[0]} {
		w.trySignIn(api.SignIn{Firm: w.Slug, Email: old.Email, Password: goodPassword, Code: code}).
			Refused(http.StatusUnauthorized, refusal.BadCredentials)
	}
	account.SignIn()
}

func TestARecoveryCodeStandsInForOneCode(t *testing.T) {
	w := newWorld(t)
	account, _, codes := w.newcomer("newcomer@example.com")
	equal(t, "recovery codes", len(codes), 10)
	credentials := api.SignIn{Firm: w.Slug, Email: account.Email, Password: "wrong", Code: strings.ToUpper(codes[3])}
	w.trySignIn(credentials).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	credentials.Password = goodPassword
	w.trySignIn(credentials).Want(http.StatusOK)
	w.trySignIn(credentials).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	w.only(record.ActionRecoveryCode)
}

func TestAskingForAResetRevealsNoAccount(t *testing.T) {
	w := newWorld(t)
	letters := make(chan write.Letter, 10)
	w.QueueLetter = func(_ *store.LogTx, letter write.Letter) error {
		letters <- letter
		return nil
	}
	harness.Change(w.admin(), w.user(w.Auditor.ID), record.Suspend, nil)
	for _, request := range []api.ResetRequest{
		{Firm: w.Slug, Email: w.Officer.Email}, {Firm: w.Slug, Email: w.Officer.Email}, {Firm: w.Slug, Email: w.Auditor.Email},
		{Firm: w.Slug, Email: "nobody@example.com"}, {Firm: "nobody", Email: w.Officer.Email},
	} {
		equal(t, "the reply", len(w.Stranger().Do(http.MethodPost, "/api/auth/reset", request).Want(http.StatusAccepted).Content), 0)
	}
	if len(letters) != 1 {
		t.Fatalf("%d letters were posted, want 1", len(letters))
	}
	letter := <-letters
	equal(t, "sent to", letter.Email, w.Officer.Email)
	w.accept(api.Acceptance{Token: path.Base(letter.Link), Password: goodPassword, Code: w.Officer.Code()}).Want(http.StatusOK)
	equal(t, "a link shown to the admin, when it can be posted", w.linkFor(w.Officer.ID, record.ResetPassword), ".")
}
