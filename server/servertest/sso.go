package servertest

import (
	"testing"

	"example.com/counterfoil/server/internal/core/sso/ssotest"
	"example.com/counterfoil/server/internal/testing/harness"
)

// A Provider is a real OpenID Connect provider, with which a server is registered for one firm.
type Provider struct {
	Issuer, ClientID, ClientSecret string
	browser                        *ssotest.Browser
	t                              testing.TB
}

// StartWithProvider is like [Start]. The firm, which is yet to be added, has not been told of the provider.
func StartWithProvider(t testing.TB, slug string) (*Server, *Provider) {
	t.Helper()
	server, p := harness.StartWithProvider(t, slug)
	return &Server{URL: server.URL, server: server},
		&Provider{p.Issuer, ssotest.ClientID, ssotest.ClientSecret, ssotest.NewBrowser(t), t}
}

// SignOn does what the account's user would in a browser that an app has opened at the
// address. If they are asked which account is theirs, they give their password and a code.
func (p *Provider) SignOn(address string, a Account) {
	if p.browser.Open(address).SignOn(a.Email).Has("Which account is yours?") {
		p.browser.Send("email", a.Email, "password", a.Password, "code", a.Code())
	}
}

// ForgetSession starts a new browser, for another user.
func (p *Provider) ForgetSession() { p.browser = ssotest.NewBrowser(p.t) }
