package portal_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/sso/ssotest"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// An ssoWorld is a world whose firm has a provider, which nobody has yet used.
type ssoWorld struct {
	*world
	provider *ssotest.Provider
	settings api.SignInSettings
}

func newSSOWorld(t *testing.T, configure ...func(*app.Config)) *ssoWorld {
	t.Parallel()
	server, provider := harness.StartWithProvider(t, "example", configure...)
	w := &ssoWorld{world: worldOn(t, server), provider: provider}
	w.settings = api.SignInSettings{SignInPolicy: record.SignInPolicy{
		Issuer: provider.Issuer, ClientID: ssotest.ClientID, SSORequiredOf: record.Nobody, EmergencyAdmin: w.firm.Admin.ID,
	}}
	w.setPolicy(func(s *api.SignInSettings) { s.ClientSecret = ssotest.ClientSecret }).Want(http.StatusNoContent)
	return w
}

func (w *ssoWorld) setPolicy(change func(*api.SignInSettings)) *harness.Reply {
	settings := w.settings
	change(&settings)
	return w.admin.Post("/api/auth/policy", settings)
}

func requiring(of record.Audience) func(*api.SignInSettings) {
	return func(s *api.SignInSettings) { s.SSORequiredOf = of }
}

func (w *ssoWorld) browse(path string) *ssotest.Browser {
	return ssotest.NewBrowser(w.t).Open(w.PublicURL + path)
}

// link gives the account the identity whose login is its email.
func (w *ssoWorld) link(a harness.Account) {
	w.t.Helper()
	w.browse(api.IdentifyPath+"?for=link-identity&firm=example").SignOn(a.Email).
		Send("email", a.Email, "password", a.Password, "code", a.Code()).Shows("Single sign-on is linked")
}

// asApp acts as a program that sends its user to the browser, and returns what comes back, if anything does.
func (w *world) asApp(errand api.Errand, visit func(path string)) *api.Proof {
	codes := make(chan string, 1)
	port := httptest.NewServer(http.HandlerFunc(func(reply http.ResponseWriter, r *http.Request) {
		fmt.Fprint(reply, "Back at the app.")
		if r.URL.Query().Get("state") == "example-state-0123" {
			codes <- r.URL.Query().Get("code")
		}
	}))
	defer port.Close()
	proof := &api.Proof{Verifier: "example verifier"}
	visit(fmt.Sprintf("%s?for=%s&firm=example&state=example-state-0123&challenge=%s&port=%s",
		api.IdentifyPath, errand, auth.ChallengeOf(proof.Verifier), strings.TrimPrefix(port.URL, "http://127.0.0.1:")))
	if len(codes) > 0 {
		proof.Code = <-codes
	}
	return proof
}

func (w *ssoWorld) prove(errand api.Errand, login string) *api.Proof {
	return w.asApp(errand, func(path string) { w.browse(path).SignOn(login) })
}

func (w *world) signInWith(req api.SignIn) *harness.Reply {
	return w.Stranger().Do(http.MethodPost, "/api/auth/session", req)
}

func stepUpWith(c *harness.Client, req api.StepUp) *harness.Reply {
	return c.Do(http.MethodPost, "/api/auth/step-up", req)
}

// lastAccess returns what the newest entry with the action says.
func (w *world) lastAccess(action string) record.Access {
	w.t.Helper()
	for _, entry := range slices.Backward(w.firm.Log()) {
		if entry.Parsed.Action == action {
			body, err := evidence.ParseBody(entry.Body)
			check(w.t, err)
			return record.DecodeAccess(body.Data)
		}
	}
	w.t.Fatalf("the log has no %s", action)
	return record.Access{}
}

func (w *world) provedBy(action string, want record.Factor) {
	w.t.Helper()
	if got := w.lastAccess(action).Factor; got != want {
		w.t.Errorf("%s was proved by %q, want %q", action, got, want)
	}
}

func (w *world) inviteAs(role record.Role, ar uuid.UUID) (path string, user *record.User) {
	extra := ""
	if ar != uuid.Nil {
		extra = fmt.Sprintf(`,"arId":%q`, ar)
	}
	reply := w.admin.Post("/api/users", fmt.Sprintf(
		`{"user":{"role":%q%s},"profile":{"name":"Example Newcomer","email":"new@example.com"}}`, role, extra)).
		Want(http.StatusCreated)
	return strings.TrimPrefix(reply.Header.Get(api.HeaderLink), w.PublicURL), harness.Decode[*record.User](reply)
}

func TestAnIdentityIsLinkedByTheAccountsOwnProofNeverByItsEmail(t *testing.T) {
	w := newSSOWorld(t)
	user := w.user.Account
	b := w.browse("/portal/sign-in?firm=example").SignOn(user.Email).Shows("Which account is yours?")
	b.Send("email", user.Email, "password", "not the password").Shows("is wrong")
	b.Send("email", user.Email, "password", user.Password).Shows("Sign out")
	if got := w.lastAccess(record.ActionSignIn); got.Factor != record.SingleSignOn || got.Issuer != w.provider.Issuer ||
		got.Methods != "pwd mfa" || got.Used != w.lastAccess(record.ActionLinkIdentity).Changed {
		t.Errorf("the sign-in is logged as %+v", got)
	}
	w.provedBy(record.ActionLinkIdentity, record.Password)
	w.browse("/portal/sign-in?firm=example&next=/portal/trail").SignOn(user.Email).Shows("Proved by: Single sign-on")

	w.browse("/portal/sign-in?firm=example").SignOn("another").
		Send("email", user.Email, "password", user.Password).Shows("linked to another identity")
	w.browse("/portal/sign-in?firm=example").SignOn("").Shows("did not sign you in")
	w.browse("/portal/sign-in").Send("firm", "nowhere", "_sso", "yes").Shows("No firm of that short name")

	// With no script, the step-up is made in one tab, and the form is then sent from the other.
	b.Open("/portal/account/confirm").Shows("Example provider").Send("login", user.Email).Shows("That is confirmed")
	b.Open("/portal/mi-returns/new").Send("year", "2024", "quarter", "2").Shows("Draft")
	w.provedBy(evidence.ActionStepUp, record.SingleSignOn)
	b.Open("/portal/mi-returns/new").Send("year", "2024", "quarter", "3").Shows("Your password is required")
}

func TestAProofIsGoodOnceForOneErrandOneUserAndOneProgram(t *testing.T) {
	w := newSSOWorld(t)
	officer := w.firm.Officer
	w.link(officer)
	refused := func(reply *harness.Reply) {
		t.Helper()
		reply.Refused(http.StatusUnauthorized, refusal.BadCredentials)
	}
	proof := w.prove(api.ToSignIn, officer.Email)
	refused(w.signInWith(api.SignIn{Proof: &api.Proof{Code: proof.Code, Verifier: "another program's"}}))
	refused(w.signInWith(api.SignIn{Proof: proof, Email: w.firm.Admin.Email}))
	refused(stepUpWith(w.officer, api.StepUp{Proof: proof}))
	for range 10 {
		refused(w.signInWith(api.SignIn{Firm: "example", Email: officer.Email, Password: "a guess, to lock them out"}))
	}
	w.signInWith(api.SignIn{Proof: proof}).Want(http.StatusOK)
	refused(w.signInWith(api.SignIn{Proof: proof}))

	proof = w.prove(api.ToStepUp, officer.Email)
	refused(stepUpWith(w.admin, api.StepUp{Proof: proof}))
	stepUpWith(w.officer, api.StepUp{Proof: proof}).Want(http.StatusOK)
	refused(stepUpWith(w.officer, api.StepUp{Proof: proof}))
	proof = w.prove(api.ToStepUp, officer.Email)
	w.Advance(auth.ProofLifetime + time.Second)
	refused(stepUpWith(w.officer, api.StepUp{Proof: proof}))

	proof = w.prove(api.ToSignIn, officer.Email)
	harness.Change(w.admin, harness.Fetch[*record.User](w.admin, officer.ID), record.Suspend, nil)
	w.signInWith(api.SignIn{Proof: proof}).Refused(http.StatusForbidden, refusal.AccessEnded)
}

func TestAProvidersAnswerMustBeFreshAndForThisRequest(t *testing.T) {
	w := newSSOWorld(t)
	login := w.firm.Officer.Email
	w.link(w.firm.Officer)
	try := func(want string, edit func(address *url.URL, query url.Values)) {
		t.Helper()
		proof := w.asApp(api.ToStepUp, func(path string) {
			b := w.browse(path)
			b.Edit = func(address *url.URL) {
				query := address.Query()
				edit(address, query)
				address.RawQuery = query.Encode()
			}
			b.SignOn(login).Shows(want)
		})
		if proof.Code != "" {
			t.Errorf("a proof was given, with %q", want)
		}
	}
	replacing := func(name, value string) func(*url.URL, url.Values) {
		return func(_ *url.URL, query url.Values) {
			if query.Has(name) {
				query.Set(name, value)
			}
		}
	}
	try("not the answer to this browser's latest request", replacing("state", "another"))
	try("not the answer to this browser's latest request", replacing("iss", "https://another.example.com"))
	try("not one for this request", replacing("nonce", "another"))
	try("invalid_grant", replacing("code_challenge", auth.ChallengeOf("another")))
	try("another firm's provider", func(address *url.URL, _ url.Values) {
		address.Path = strings.Replace(address.Path, "/sso/example", "/sso/rival", 1)
	})
	try("auth_time", func(_ *url.URL, query url.Values) {
		query.Del("prompt")
		query.Del("max_age")
	})
	w.Advance(time.Since(w.Now()) + 10*time.Minute)
	try("did not ask you to sign in afresh", func(*url.URL, url.Values) {})
	w.browse(api.IdentifyPath + "?for=sign-in&port=80").Shows("This address is not whole")
}

func TestAFirmThatRequiresSingleSignOnKeepsOneWayIn(t *testing.T) {
	w := newSSOWorld(t)
	admin, officer := w.firm.Admin, w.firm.Officer
	says(t, w.setPolicy(requiring(record.Staff)), "link your own account")
	w.link(admin)
	w.settings.EmergencyAdmin = officer.ID
	says(t, w.setPolicy(requiring(record.Staff)), "name an active admin")
	w.settings.EmergencyAdmin = admin.ID
	w.officer.Post("/api/auth/policy", w.settings).Refused(http.StatusForbidden, refusal.Forbidden)
	w.setPolicy(requiring(record.Staff)).Want(http.StatusNoContent)
	policy := w.lastAccess(record.ActionSetSignInPolicy).Policy
	if policy.SSORequiredOf != record.Staff || policy.EmergencyAdmin != admin.ID {
		t.Errorf("the policy is logged as %+v", policy)
	}

	w.officer.Get("/api/me").Want(http.StatusUnauthorized)
	w.signInWith(officer.Credentials()).Refused(http.StatusForbidden, refusal.FactorRequired)
	w.link(officer)
	reply := w.signInWith(api.SignIn{Proof: w.prove(api.ToSignIn, officer.Email)}).Want(http.StatusOK)
	w.officer.Cookie, w.officer.Me = reply.Cookies()[0].Value, harness.Decode[api.Me](reply)
	stepUpWith(w.officer, api.StepUp{Password: officer.Password, Code: officer.Code()}).
		Refused(http.StatusForbidden, refusal.FactorRequired)
	w.user.StepUp()

	second := w.firm.AddUser(record.Admin, uuid.Nil)
	says(t, w.admin.Act(harness.Fetch[*record.User](w.admin, admin.ID), record.OffBoard, nil), "Name another")

	w.provider.Stop()
	w.browse("/portal/sign-in?firm=example").SignOn(officer.Email).Shows("cannot be reached")
	w.signInWith(second.Credentials()).Refused(http.StatusForbidden, refusal.FactorRequired)
	w.admin = admin.SignIn()
	got := w.lastAccess(record.ActionSignIn)
	if got != (record.Access{Factor: record.PasswordAndCode, Emergency: true}) {
		t.Errorf("the emergency admin's sign-in is logged as %+v", got)
	}
	w.setPolicy(requiring(record.Nobody)).Want(http.StatusNoContent)
	second.SignIn()
}

func TestTheClientSecretIsNeverShownOrSentToAnotherProvider(t *testing.T) {
	w := newSSOWorld(t)
	says(t, w.setPolicy(func(s *api.SignInSettings) { s.ClientID = "another" }), "needs its client secret")
	says(t, w.setPolicy(func(s *api.SignInSettings) { s.Issuer += "/" }), "must be exactly that")
	says(t, w.setPolicy(func(s *api.SignInSettings) { s.Issuer = strings.Replace(w.URL, "http:", "https:", 1) }),
		"--sso-hosts")
	w.user.Get("/api/auth/policy").Refused(http.StatusForbidden, refusal.Forbidden)
	shown := string(w.officer.Get("/api/auth/policy").Want(http.StatusOK).Content)
	for _, entry := range w.firm.Log() {
		shown += string(entry.Body)
	}
	if strings.Contains(shown, ssotest.ClientSecret) || !strings.Contains(shown, w.URL+"/portal/sso/example") {
		t.Errorf("the policy and the log hold %s", shown)
	}
	w.setPolicy(func(s *api.SignInSettings) { s.ClientSecret = "expired" }).Want(http.StatusNoContent)
	w.browse("/portal/sign-in?firm=example").SignOn("anyone").Shows("the client secret may be wrong")
}

func TestAnInvitationBySingleSignOnMakesAnAccountWithNoPassword(t *testing.T) {
	w := newSSOWorld(t)
	w.link(w.firm.Admin)
	path, user := w.inviteAs(record.Officer, uuid.Nil)
	w.browse(path).SignOn(w.firm.Admin.Email).Shows("already belongs to an account")
	w.browse(path).SignOn("newcomer").Shows("Your account is ready")
	w.browse(path).Shows("no longer works")
	w.signInWith(api.SignIn{Firm: "example", Email: "new@example.com"}).
		Refused(http.StatusUnauthorized, refusal.BadCredentials)
	w.signInWith(api.SignIn{Proof: w.prove(api.ToSignIn, "newcomer")}).Want(http.StatusOK)

	user = harness.Fetch[*record.User](w.admin, user.ID)
	says(t, w.admin.Act(user, record.ResetPassword, nil), "has no password")
	path = strings.TrimPrefix(w.admin.Act(user, record.Promote, nil).Header.Get(api.HeaderLink), w.PublicURL)
	w.browse(path).SignOn(w.firm.Admin.Email).Shows("for someone else")
	w.browse(path).SignOn("newcomer").Shows("You are now an admin")

	stranded := func() (users []uuid.UUID) {
		check(t, w.Store.Run(t.Context(), store.Firm(w.firm.ID), func(tx *store.Tx) (err error) {
			users, err = auth.WithoutPassword(tx)
			return err
		}))
		return users
	}
	before := stranded()
	identity := harness.Decode[api.Page[api.Device]](w.admin.Get("/api/identities")).Items[0]
	w.officer.Post("/api/identities/"+identity.ID.String()+"/revoke", nil).Want(http.StatusNotFound)
	w.admin.Post("/api/identities/"+identity.ID.String()+"/revoke", nil).Want(http.StatusNoContent)
	if after := stranded(); len(before) != 0 || !slices.Equal(after, []uuid.UUID{user.ID}) {
		t.Errorf("those to readmit were %v, and are %v", before, after)
	}
	w.browse("/portal/sign-in?firm=example").SignOn("newcomer").Shows("Which account is yours?")
}

func TestAUserWithNoPasswordCannotRemoveTheirOnlyWayIn(t *testing.T) {
	w := newSSOWorld(t)
	w.link(w.firm.Admin)
	w.setPolicy(requiring(record.Everyone)).Want(http.StatusNoContent)
	path, _ := w.inviteAs(record.ARUser, w.ar.ID)
	b := w.browse(path)
	if b.Has("New password") {
		t.Error("the invitation asks for a password, which would be of no use")
	}
	b.SignOn("newcomer").Open("/portal/sign-in").SignOn("newcomer")
	identity := harness.Decode[api.Page[api.Device]](w.admin.Get("/api/identities")).Items[0]
	remove := "/portal/account/identities/" + identity.ID.String()
	b.Open(remove).Send().Shows("First confirm that it is you")
	b.Open("/portal/account/confirm").Send("login", "newcomer").Open(remove).Send().Shows("no way to sign in")
}

func TestAnIdentityMovedInTheDatabaseLetsNobodyIn(t *testing.T) {
	w := newSSOWorld(t)
	w.link(w.firm.Officer)
	harness.Exec(t, w.SuperuserURL, fmt.Sprintf(`UPDATE factors SET user_id = '%s'`, w.firm.Admin.ID))
	w.browse("/portal/sign-in?firm=example").SignOn(w.firm.Officer.Email).Shows("Which account is yours?")
}

func TestARestoreDoesNotBringBackAnIdentityThatWasUnlinked(t *testing.T) {
	w := newSSOWorld(t)
	w.link(w.firm.Admin)
	w.link(w.firm.Officer)
	backup := w.Backup()
	identity := harness.Decode[api.Page[api.Device]](w.officer.Get("/api/identities")).Items[0]
	w.officer.Post("/api/identities/"+identity.ID.String()+"/revoke", nil).Want(http.StatusNoContent)
	w.firm.Ship()
	w.RollBack(backup)
	_, err := w.firm.Restore(nil)
	check(t, err)
	w.signInWith(api.SignIn{Proof: w.prove(api.ToSignIn, w.firm.Admin.Email)}).Want(http.StatusOK)
	w.browse("/portal/sign-in?firm=example").SignOn(w.firm.Officer.Email).Shows("Which account is yours?")
}
