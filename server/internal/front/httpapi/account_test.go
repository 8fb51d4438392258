package httpapi_test

import (
	"encoding/hex"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestChangingAPasswordEndsTheOtherSessions(t *testing.T) {
	w := newWorld(t)
	user := w.arUser()
	account := user.Account
	other := account.SignIn()
	user.Post("/api/me/password", api.PasswordChange{Current: "wrong", New: goodPassword}).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	user.Post("/api/me/password", api.PasswordChange{Current: account.Password, New: "short"}).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	user.Post("/api/me/password", api.PasswordChange{Current: account.Password, New: goodPassword}).Want(http.StatusNoContent)
	w.only(record.ActionPasswordChange)

	user.Get("/api/me").Want(http.StatusOK)
	other.Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	w.trySignIn(account.Credentials()).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	account.Password = goodPassword
	account.SignIn()
}

func TestUsersEditTheirOwnProfileButNotTheirAccount(t *testing.T) {
	w := newWorld(t)
	for _, c := range []*harness.Client{w.officer(), w.arUser()} {
		profile := harness.Fetch[*record.Profile](c, c.Me.UserID)
		c.Patch(profile, `{"email":"other@example.com"}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
		c.Patch(profile, `{"name":"Example Renamed"}`, api.HeaderIdempotency, "rename").Want(http.StatusOK)
		equal(t, "name", harness.Decode[api.Me](c.Get("/api/me")).Name, "Example Renamed")
		c.Patch(harness.Fetch[*record.User](c, c.Me.UserID), `{"grants":["breach.update"]}`).
			Refused(http.StatusForbidden, refusal.Forbidden)
	}
}

func TestTheLastAdminCannotBeRemoved(t *testing.T) {
	w := newWorld(t)
	const demotion = `{` + asOfficer + `}`
	admin, self := w.admin(), w.user(w.Admin.ID)
	w.invite(`"role":"principal-admin"`, "not-yet@example.com")
	for _, reply := range []*harness.Reply{
		admin.Act(self, record.Suspend, nil), admin.Act(self, record.OffBoard, nil), admin.Patch(self, demotion),
	} {
		reply.Refused(http.StatusConflict, refusal.IllegalTransition)
	}
	admin.Patch(self, `{"expiresOn":"2020-01-01"}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)

	w.AddUser(record.Admin, uuid.Nil)
	admin.Patch(self, demotion).Want(http.StatusOK)
	equal(t, "the old role", w.only("user.update").OldRole, record.Admin)
	w.request("ar", record.Create, "").mustBeRefused(admin, false)
}

func TestSuspendingOrOffBoardingTakesEffectOnTheNextRequest(t *testing.T) {
	w := newWorld(t)
	officer := w.officer()
	for _, verb := range []string{record.Suspend, "reinstate", record.OffBoard} {
		harness.Change(w.admin(), w.user(w.Officer.ID), verb, nil)
		if verb == "reinstate" {
			officer = w.Officer.SignIn()
			continue
		}
		officer.Get("/api/sync/entries").Refused(http.StatusForbidden, refusal.AccessEnded)
		w.trySignIn(w.Officer.Credentials()).Refused(http.StatusForbidden, refusal.AccessEnded)
	}
}

func TestPresetsNarrowAnOfficerAndGrantsWidenOneUser(t *testing.T) {
	w := newWorld(t)
	clerk := w.AddUser(record.Officer, uuid.Nil).SignIn()
	set := func(c *harness.Client, patch string) *harness.Reply {
		return w.admin().Patch(w.user(c.Me.UserID), patch)
	}

	set(clerk, `{"preset":"manager"}`).Want(http.StatusOK)
	w.request("breach", record.Update, "open").mustSucceed(clerk, false)
	w.request("review", record.Create, "").mustBeRefused(clerk, false)

	set(clerk, `{"preset":"read-only","grants":["ar.create"]}`).Want(http.StatusOK)
	w.request("breach", "get", "open").mustSucceed(clerk, false)
	w.request("breach", record.Update, "open").mustBeRefused(clerk, false)
	w.request("ar", record.Create, "").mustSucceed(clerk, false)
	w.request("ar", record.Create, "").mustBeRefused(w.officer(), false)

	set(w.arUser(), `{"grants":["breach.update"]}`).Want(http.StatusOK)
	w.request("breach", record.Update, "open").mustSucceed(w.arUser(), false)
	w.anotherAR().request("breach", record.Update, "open").mustBeRefused(w.arUser(), true)

	for c, grants := range map[*harness.Client]string{
		clerk:       "breach.notify-fca ar.terminate review.complete ar.import user.update tenant.update nonsense",
		w.auditor(): "breach.create", w.arUser(): "review.update ar.update",
	} {
		for grant := range strings.FieldsSeq(grants) {
			set(c, fmt.Sprintf(`{"grants":[%q]}`, grant)).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
		}
	}
}

func devices(c *harness.Client, kind string) []api.Device {
	return harness.Decode[api.Page[api.Device]](c.Get("/api/" + kind).Want(http.StatusOK)).Items
}

func revoke(c *harness.Client, kind string, id uuid.UUID) *harness.Reply {
	return c.Post(fmt.Sprintf("/api/%s/%s/revoke", kind, id), nil)
}

func TestUsersRevokeTheirOwnSessionsAndAnAdminAnyones(t *testing.T) {
	w := newWorld(t)
	user, officer := w.arUser(), w.officer()
	lost := user.Account.SignIn()
	equal(t, "sessions listed", [3]int{
		len(devices(user, "sessions")), len(devices(officer, "sessions")), len(devices(w.admin(), "sessions")),
	}, [3]int{2, 1, 4})

	revoke(officer, "sessions", lost.Me.SessionID).Refused(http.StatusNotFound, refusal.NotFound)
	revoke(user, "sessions", lost.Me.SessionID).Want(http.StatusNoContent)
	revoke(w.admin(), "sessions", officer.Me.SessionID).Want(http.StatusNoContent)
	for _, c := range []*harness.Client{lost, officer} {
		c.Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	}
	equal(t, "whose session the admin ended", w.entries(record.ActionRevokeSession)[1].Facts.SubjectID, w.Officer.ID)
}

func TestARevokedReplicaSyncsNoMore(t *testing.T) {
	w := newWorld(t)
	replica := w.officer().Me.Replica.ID
	revoke(w.auditor(), "replicas", replica).Refused(http.StatusNotFound, refusal.NotFound)
	revoke(w.admin(), "replicas", replica).Want(http.StatusNoContent)
	w.officer().Get("/api/sync/entries").Refused(http.StatusForbidden, refusal.ReplicaRevoked)
	equal(t, "listed as revoked", devices(w.officer(), "replicas")[0].Revoked, true)
	equal(t, "logged", w.only(record.ActionRevokeReplica).Replica, replica.String())
	w.Officer.SignIn().Verified()
}

// tablesHolding searches every row of every table for a text, in text columns and in bytes.
func (w *world) tablesHolding(texts ...string) (tables []string) {
	conn := harness.Connect(w.t, w.SuperuserURL)
	for _, table := range harness.Column[string](w.t, conn,
		`SELECT tablename::text FROM pg_tables WHERE schemaname = 'public' ORDER BY 1`) {
		rows := strings.Join(harness.Column[string](w.t, conn, `SELECT t::text FROM `+table+` t`), "\n")
		if slices.ContainsFunc(texts, func(text string) bool {
			return strings.Contains(rows, text) || strings.Contains(rows, hex.EncodeToString([]byte(text)))
		}) {
			tables = append(tables, table)
		}
	}
	return tables
}

func TestErasureLeavesNoTraceOfAPersonAndALogThatVerifies(t *testing.T) {
	w := newWorld(t)
	const email, name, browser = "leaver@example.com", "Example Leaver", "LeaversBrowser"
	account, _, _ := w.newcomer(email)
	w.trySignIn(api.SignIn{Firm: w.Slug, Email: email}, "User-Agent", browser).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	w.trySignIn(account.Credentials(), "User-Agent", browser).Want(http.StatusOK)
	leaver := account.SignIn()
	leaver.Patch(harness.Fetch[*record.Profile](leaver, account.ID), fmt.Sprintf(`{"name":%q}`, name),
		api.HeaderIdempotency, "rename").Want(http.StatusOK)
	w.request("breach", record.Create, "").mustSucceed(leaver, false)
	equal(t, "tables holding the person before", fmt.Sprint(w.tablesHolding(email, name, browser)), "[audit_events profiles sessions]")
	copied := w.auditor().Verified()

	profile := harness.Fetch[*record.Profile](w.admin(), account.ID)
	w.try(profile, record.Erase).Refused(http.StatusConflict, refusal.IllegalTransition)
	harness.Change(w.admin(), w.user(account.ID), record.OffBoard, nil)
	profile = harness.Change(w.admin(), profile, record.Erase, nil)
	w.try(profile, record.Erase).Refused(http.StatusConflict, refusal.IllegalTransition)

	equal(t, "tables holding the person", fmt.Sprint(w.tablesHolding(email, name, browser)), "[]")
	equal(t, "who filed the breach", auditOf(w.admin(), "?action=breach.create").Items[0].ActorName, record.ErasedUser)
	equal(t, "parts are erased", w.auditor().Verified().Erased > 0, true)
	_, err := w.auditor().Sync(copied.State)
	check(t, err)
	_, err = w.auditor().Export().Verify(t.Context(), w.Key, evidence.Options{}, nil)
	check(t, err)
	w.invite(asOfficer, email)
}

func TestNoSecretIsStoredAndNoEntryHoldsItsHash(t *testing.T) {
	w := newWorld(t)
	account, invitation, secrets := w.newcomer("newcomer@example.com")
	c := account.SignIn()
	const mistyped, next = "marble otter vinyl drizzel", "quartz heron bucket mango"
	w.trySignIn(api.SignIn{Firm: w.Slug, Email: mistyped, Password: mistyped})
	tryStepUp(c, api.StepUp{Password: mistyped})
	c.Post("/api/me/password", api.PasswordChange{Current: goodPassword, New: next}).Want(http.StatusNoContent)
	c.Verified()

	secrets = append(secrets, goodPassword, mistyped, next, account.TOTPSecret, invitation, w.linkFor(account.ID, record.ResetPassword),
		c.Cookie, c.Me.CSRFToken, c.Me.Replica.Credential, c.StepUp())
	equal(t, "tables holding a secret", fmt.Sprint(w.tablesHolding(secrets...)), "[]")
	equal(t, "tables holding a password's hash", fmt.Sprint(w.tablesHolding("argon2")), "[credentials]")
	for _, entry := range w.Log() {
		if entry.Parsed.SubjectType != evidence.SubjectProfile && strings.Contains(string(entry.AppendLines(nil)), "@") {
			t.Errorf("%s holds an email address", entry.Parsed.Cite())
		}
	}
}
