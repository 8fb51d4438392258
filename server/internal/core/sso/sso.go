// Package sso asks a firm's OpenID Connect provider who a user is, by the
// authorisation code flow with PKCE. It knows nothing of accounts.
package sso

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"net/url"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"example.com/counterfoil/shared/refusal"
)

// CallbackPath is where a provider sends the browser back. The firm's slug follows it: if firms
// shared one address, one firm's provider could have a code from another's delivered to itself.
const CallbackPath = "/portal/sso/"

// A Provider is a firm's provider, and this server's registration with it.
type Provider struct{ Firm, Issuer, ClientID, Secret string }

// A Client speaks to providers. It keeps nothing between calls, so any instance can finish an attempt.
type Client struct {
	publicURL string
	fence     *fence
	now       func() time.Time
}

// New returns a client that reaches public addresses, and trustedHosts whatever theirs.
func New(publicURL string, trustedHosts []string, now func() time.Time) *Client {
	return &Client{publicURL: strings.TrimSuffix(publicURL, "/"), fence: newFence(trustedHosts), now: now}
}

// RedirectURI returns the address that a firm registers with its provider.
func (c *Client) RedirectURI(firm string) string { return c.publicURL + CallbackPath + firm }

// An Attempt is what must be kept, in secret, while the user is at the provider.
type Attempt struct {
	Issuer, State, Nonce, Verifier string
	// FreshSince, if set, is when the provider was told to ask the user again, whatever session it has.
	FreshSince time.Time
}

// Check says what is wrong with a provider's issuer, if anything.
func (c *Client) Check(ctx context.Context, p Provider) error {
	issuer, err := url.Parse(p.Issuer)
	if err != nil || issuer.Hostname() == "" || issuer.User != nil || strings.ContainsAny(p.Issuer, "?# ") {
		return refusal.Field("issuer", "An issuer is an address with no query, such as https://example.okta.com.")
	}
	if _, _, err := c.discover(ctx, p); err != nil {
		return refusal.Field("issuer", "%s", err)
	}
	return nil
}

// Begin returns the address to send the browser to.
func (c *Client) Begin(ctx context.Context, p Provider, fresh bool) (string, Attempt, error) {
	_, config, err := c.discover(ctx, p)
	if err != nil {
		return "", Attempt{}, err
	}
	a := Attempt{Issuer: p.Issuer, State: rand.Text(), Nonce: rand.Text(), Verifier: oauth2.GenerateVerifier()}
	options := []oauth2.AuthCodeOption{oidc.Nonce(a.Nonce), oauth2.S256ChallengeOption(a.Verifier)}
	if fresh {
		a.FreshSince = c.now()
		// Okta's older engine ignores a max_age of 0.
		options = append(options, oauth2.SetAuthURLParam("prompt", "login"), oauth2.SetAuthURLParam("max_age", "1"))
	}
	return config.AuthCodeURL(a.State, options...), a, nil
}

// Finish takes the query with which the browser came back, and returns who the provider says it is.
func (c *Client) Finish(ctx context.Context, p Provider, a Attempt, query url.Values) (Person, error) {
	switch {
	case query.Get("state") != a.State || p.Issuer != a.Issuer || cmp.Or(query.Get("iss"), a.Issuer) != a.Issuer:
		return Person{}, refusal.New(refusal.BadRequest,
			"That is not the answer to this browser's latest request. Start again.")
	case query.Has("error"):
		return Person{}, refusal.New(refusal.BadCredentials, "Your firm's provider did not sign you in. It said %.300q.",
			cmp.Or(query.Get("error_description"), query.Get("error")))
	}
	provider, config, err := c.discover(ctx, p)
	if err != nil {
		return Person{}, err
	}
	ctx = oidc.ClientContext(ctx, c.fence.client())
	tokens, err := config.Exchange(ctx, query.Get("code"), oauth2.VerifierOption(a.Verifier))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		return Person{}, refusal.New(refusal.BadCredentials, "Your firm's provider refused this server, with %.60q. "+
			"Start again. If that fails too, the client secret may be wrong or have expired: tell an admin.",
			refused.ErrorCode)
	} else if err != nil {
		return Person{}, unusable(err)
	}
	raw, _ := tokens.Extra("id_token").(string)
	token, err := provider.Verifier(&oidc.Config{ClientID: p.ClientID, Now: c.now}).Verify(ctx, raw)
	if err != nil {
		// The cause can hold what a private name resolved to, so only the operator sees it.
		slog.WarnContext(ctx, "ID token refused", "firm", p.Firm, "error", shorten(err.Error(), 300))
		return Person{}, refusal.New(refusal.BadCredentials,
			"The provider's ID token could not be verified. The server's operator can see why in its log.")
	}
	return personIn(token, a)
}

func (c *Client) discover(ctx context.Context, p Provider) (*oidc.Provider, *oauth2.Config, error) {
	provider, err := oidc.NewProvider(oidc.ClientContext(ctx, c.fence.client()), p.Issuer)
	if err != nil {
		return nil, nil, unusable(err)
	}
	endpoint := provider.Endpoint()
	page, err := url.Parse(endpoint.AuthURL)
	if err != nil || !c.fence.secure(page) {
		return nil, nil, unusable(errNotHTTPS)
	}
	return provider, &oauth2.Config{
		ClientID: p.ClientID, ClientSecret: p.Secret, Endpoint: endpoint, RedirectURL: c.RedirectURI(p.Firm),
		Scopes: []string{oidc.ScopeOpenID, oidc.ScopeEmail, oidc.ScopeProfile},
	}, nil
}

// unusable words a failure without repeating the reply, which the library's own errors do.
func unusable(err error) error {
	why := "it does not answer as an OpenID Connect provider"
	if mismatch, ok := errors.AsType[*oidc.IssuerMismatchError](err); ok {
		why = "it calls itself " + shorten(mismatch.Discovered, 300) + ", and the issuer must be exactly that"
	} else if _, unreached := errors.AsType[*url.Error](err); unreached {
		why = "it cannot be reached, or its certificate is not trusted"
	}
	for _, fenced := range []error{errNotPublic, errNotHTTPS, errRedirect} {
		if errors.Is(err, fenced) {
			why = fenced.Error()
		}
	}
	return refusal.New(refusal.Unavailable, "The firm's provider cannot be used: %s.", why)
}
