package httpapi_test

import (
	"fmt"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func TestSigningInSetsAHostOnlyCookieThatScriptsCannotRead(t *testing.T) {
	w := newWorld(t)
	credentials := w.Admin.Credentials()
	credentials.Firm, credentials.Email = " Example", strings.ToUpper(credentials.Email)+" "
	reply := w.trySignIn(credentials).Want(http.StatusOK)

	c := reply.Cookies()[0]
	if !c.HttpOnly || !c.Secure || c.SameSite != http.SameSiteLaxMode || c.Path != "/" || c.Domain != "" {
		t.Errorf("the cookie's flags are wrong: %s", c)
	}
	equal(t, "Cache-Control", reply.Header.Get("Cache-Control"), "no-store")
	me := harness.Decode[api.Me](reply)
	equal(t, "the firm's key", me.Firm.Key, w.Key)
	equal(t, "a replica that was not asked for", me.Replica, nil)
	equal(t, "the logged session", w.only(record.ActionSignIn).SessionID, me.SessionID)
}

func TestEveryWrongSignInGetsTheSameAnswer(t *testing.T) {
	w := newWorld(t)
	w.anotherFirm("rival")
	answers := map[string]bool{}
	for _, spoil := range []func(*api.SignIn){
		func(c *api.SignIn) { c.Firm = "nobody" },
		func(c *api.SignIn) { c.Firm = "rival" },
		func(c *api.SignIn) { c.Firm = "exam\x00ple" },
		func(c *api.SignIn) { c.Email = "nobody@example.com" },
		func(c *api.SignIn) { c.Email += "\x00" },
		func(c *api.SignIn) { c.Password += "x" },
		func(c *api.SignIn) { c.Code = "" },
		func(c *api.SignIn) { c.Code = w.Officer.Code() },
	} {
		credentials := w.Admin.Credentials()
		spoil(&credentials)
		reply := w.trySignIn(credentials)
		answers[reply.Refused(http.StatusUnauthorized, refusal.BadCredentials).Message] = true
		equal(t, "cookies", len(reply.Cookies()), 0)
	}
	equal(t, "different answers", len(answers), 1)
	equal(t, "failures logged for the known account", len(w.entries(record.ActionSignInFailed)), 3)
}

func TestACodeIsGoodOnceAndOneStepEitherSide(t *testing.T) {
	w := newWorld(t)
	withCodeOf := func(steps time.Duration) *harness.Reply {
		code, err := totp.GenerateCode(w.Admin.TOTPSecret, w.Now().Add(steps*30*time.Second))
		check(t, err)
		return w.trySignIn(api.SignIn{Firm: w.Slug, Email: w.Admin.Email, Password: w.Admin.Password, Code: code})
	}
	withCodeOf(-2).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	withCodeOf(2).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	withCodeOf(-1).Want(http.StatusOK)
	withCodeOf(1).Want(http.StatusOK)
	withCodeOf(1).Refused(http.StatusUnauthorized, refusal.CodeUsed)
	withCodeOf(0).Refused(http.StatusUnauthorized, refusal.CodeUsed)
}

func TestASessionSlidesTwelveHoursAndEndsAfterSevenDays(t *testing.T) {
	w := newWorld(t)
	idle, busy := w.officer(), w.admin()
	for hours := 11; hours < 7*24; hours += 11 {
		w.Advance(11 * time.Hour)
		busy.Get("/api/me").Want(http.StatusOK)
		if hours == 11 {
			w.Advance(time.Hour)
			idle.Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
			w.Advance(-time.Hour)
		}
	}
	w.Advance(3 * time.Hour)
	busy.Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
}

func TestSigningOutEndsOnlyThatSession(t *testing.T) {
	w := newWorld(t)
	other := w.arUser().Account.SignIn()
	reply := w.arUser().Do(http.MethodDelete, "/api/auth/session", nil).Want(http.StatusNoContent)
	equal(t, "the cookie's Max-Age", reply.Cookies()[0].MaxAge, -1)
	w.arUser().Get("/api/me").Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	other.Get("/api/me").Want(http.StatusOK)
	equal(t, "the sign-out's AR", w.only(record.ActionSignOut).ARID, w.ar().ID)
}

func TestOnlyTheCookieItselfIsASession(t *testing.T) {
	w := newWorld(t)
	_, secret, _ := strings.Cut(w.admin().Cookie, ".")
	for _, cookie := range []string{
		"nonsense", w.admin().Me.SessionID.String(), w.admin().Me.Replica.Credential,
		w.anotherFirm("rival").ID.String() + "." + secret, uuid.Max.String() + "." + secret,
	} {
		w.Stranger().Get("/api/me", "Cookie", api.SessionCookie+"="+cookie).Refused(http.StatusUnauthorized, refusal.Unauthenticated)
	}
}

func TestAnotherSitesPageCannotSignIn(t *testing.T) {
	w := newWorld(t)
	w.trySignIn(w.Admin.Credentials(), "Sec-Fetch-Site", "cross-site").Refused(http.StatusForbidden, refusal.CSRF)
	w.trySignIn(w.Admin.Credentials(), "Origin", "https://other.example.com").Refused(http.StatusForbidden, refusal.CSRF)
}

func TestTenFailedSignInsLockAnEmailForAnHourWhetherOrNotItExists(t *testing.T) {
	w := newWorld(t)
	for _, email := range []string{w.Admin.Email, "nobody@example.com"} {
		guess := api.SignIn{Firm: w.Slug, Email: email, Password: "wrong"}
		for range 10 {
			w.trySignIn(guess).Refused(http.StatusUnauthorized, refusal.BadCredentials)
		}
		reply := w.trySignIn(guess)
		reply.Refused(http.StatusTooManyRequests, refusal.LockedOut)
		equal(t, "Retry-After", reply.Header.Get("Retry-After"), "3601")
	}
	w.Officer.SignIn()
	w.Advance(58 * time.Minute)
	w.trySignIn(w.Admin.Credentials()).Refused(http.StatusTooManyRequests, refusal.LockedOut)
	w.Advance(time.Minute)
	w.Admin.SignIn()
}

func TestEachClassOfRequestHasItsRate(t *testing.T) {
	w := newWorld(t, func(c *app.Config) { c.Rates = app.Defaults().Rates })
	missing := uuid.Max.String()
	admin, token := w.admin(), w.admin().StepUp()
	w.officer()
	for route, perMinute := range map[string]int{
		"POST /api/auth/session": 5, "GET /api/breaches": 120, "GET /api/ars/" + missing: 240, "GET /api/audit?limit=1": 60,
		"POST /api/breaches": 30, "POST /api/mi-returns/" + missing + "/submit": 10, "POST /api/auth/step-up": 10,
		"POST /api/sync/held": 30,
	} {
		method, path, _ := strings.Cut(route, " ")
		limited := func(c *harness.Client) bool {
			reply := c.Do(method, path, "{}", api.HeaderStepUp, token)
			return reply.Refusal().Code == refusal.RateLimited &&
				reply.StatusCode == http.StatusTooManyRequests && reply.Header.Get("Retry-After") != ""
		}
		w.Advance(time.Minute)
		allowed := 0
		for allowed <= perMinute && !limited(admin) {
			allowed++
		}
		equal(t, route+" in a minute", allowed, perMinute)
		equal(t, route+" is limited for another session", limited(w.officer()), path == "/api/auth/session" || path == "/api/sync/held")
		w.Advance(13 * time.Second)
		equal(t, route+" is still limited later", limited(admin), false)
	}
}

func TestASessionMakesFiveExportsAnHour(t *testing.T) {
	w := newWorld(t, func(c *app.Config) { c.Limits = app.Defaults().Limits })
	for range 5 {
		w.auditor().Export()
	}
	w.auditor().Post("/api/audit/export", nil).Refused(http.StatusTooManyRequests, refusal.RateLimited)
	equal(t, "exports logged", len(w.entries(evidence.ActionExport)), 5)
	w.Advance(time.Hour)
	w.auditor().Export()
}

func TestForwardedAddressesAreBelievedOnlyFromATrustedProxy(t *testing.T) {
	t.Parallel()
	for want, proxies := range map[string][]netip.Prefix{"127.0.0.1": nil, "192.0.2.7": {netip.MustParsePrefix("127.0.0.0/8")}} {
		t.Run(fmt.Sprint(proxies), func(t *testing.T) {
			w := newWorld(t, func(c *app.Config) { c.TrustedProxies = proxies })
			w.trySignIn(w.Admin.Credentials(), "X-Forwarded-For", "198.51.100.1, 192.0.2.7",
				"User-Agent", "Example\t\xff"+strings.Repeat("é", 400)).Want(http.StatusOK)
			var client evidence.Client
			check(t, json.Unmarshal(w.Log()[w.only(record.ActionSignIn).Seq].Client, &client))
			equal(t, "the logged address", client.IP, want)
			equal(t, "the user agent is tidied",
				strings.HasPrefix(client.UserAgent, "Example \ufffdé") && len(client.UserAgent) < 310, true)
		})
	}
}
