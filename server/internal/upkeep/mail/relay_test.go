package mail_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/upkeep/mail"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
)

func wayTo(t *testing.T, relay *mailtest.Relay, change func(*mail.Config)) *mail.Relay {
	config := app.Defaults()
	relay.Configure(&config)
	change(&config.SMTP)
	way, err := mail.NewRelay(config.SMTP, "https://counterfoil.example.com")
	check(t, err)
	return way
}

func wantAdvice(t *testing.T, err error, advice string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), advice) {
		t.Errorf("got %v, want an error that says %q", err, advice)
	}
}

// provider gives a token to one client for one grant, and counts those that it gave.
func provider(t *testing.T, token, grant, field, value string) (oauth mail.OAuth, given *atomic.Int64) {
	given = new(atomic.Int64)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if r.FormValue("client_id") != "example" || r.FormValue("client_secret") != "secret" ||
			r.FormValue("grant_type") != grant || r.FormValue(field) != value {
			w.WriteHeader(http.StatusUnauthorized)
			fmt.Fprint(w, `{"error":"invalid_client"}`)
			return
		}
		given.Add(1)
		fmt.Fprintf(w, `{"access_token":%q,"token_type":"Bearer","expires_in":3600}`, token)
	}))
	t.Cleanup(server.Close)
	return mail.OAuth{URL: server.URL, Client: "example", Scope: "send"}, given
}

func TestOAuthSignsInAndKeepsItsToken(t *testing.T) {
	t.Setenv(mail.SecretVariable, "secret")
	for _, c := range []struct{ refresh, grant, field, value string }{
		{"", "client_credentials", "scope", "send"},
		{"consent", "refresh_token", "refresh_token", "consent"},
	} {
		t.Setenv(mail.RefreshTokenVariable, c.refresh)
		relay := mailtest.Start(t, nil)
		oauth, given := provider(t, mailtest.Token, c.grant, c.field, c.value)
		way := wayTo(t, relay, func(c *mail.Config) { c.User, c.OAuth = mailtest.User, oauth })
		for range 2 {
			check(t, way.Alert(t.Context(), []string{"admin@example.com"}, "Example", "Example"))
			if !relay.Next().SignedIn || given.Load() != 1 {
				t.Errorf("%s: it did not sign in with one token, having got %d", c.grant, given.Load())
			}
		}
	}
}

func TestARefusedSecretOrTokenNamesTheSetting(t *testing.T) {
	oauth, _ := provider(t, "another token", "client_credentials", "scope", "send")
	for secret, advice := range map[string]string{"lapsed": "invalid_client", "secret": "may use SMTP"} {
		t.Setenv(mail.SecretVariable, secret)
		way := wayTo(t, mailtest.Start(t, nil), func(c *mail.Config) { c.User, c.OAuth = mailtest.User, oauth })
		wantAdvice(t, way.Try(t.Context()), advice)
	}
}

func TestImplicitTLSCarriesAPlainSignInAndAFullGreeting(t *testing.T) {
	t.Setenv(mail.PasswordVariable, mailtest.Password)
	secure, ca := certificate(t)
	implicit := func(c *mail.Config) { c.TLS, c.CA, c.User = "implicit", ca, mailtest.User }
	relay := mailtest.StartImplicit(t, secure)
	check(t, wayTo(t, relay, implicit).Try(t.Context()))
	check(t, wayTo(t, relay, implicit).Alert(t.Context(), []string{"admin@example.com"}, "Example", "Example"))
	if letter := relay.Next(); !letter.TLS || !letter.SignedIn || letter.Hello != "counterfoil.example.com" {
		t.Errorf("got %+v", letter)
	}
	wantAdvice(t, wayTo(t, mailtest.Start(t, secure), implicit).Try(t.Context()), "--smtp-tls=starttls")
}
