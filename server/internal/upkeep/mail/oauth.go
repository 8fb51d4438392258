package mail

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"example.com/counterfoil/server/internal/core/loopback"
)

// The variables that hold OAuth's secrets.
const (
	SecretVariable       = "COUNTERFOIL_SMTP_OAUTH_SECRET"
	RefreshTokenVariable = "COUNTERFOIL_SMTP_OAUTH_REFRESH_TOKEN"
)

// OAuth says where to get the tokens for a relay that takes XOAUTH2. The tags make each a flag.
type OAuth struct {
	URL    string `placeholder:"URL" help:"The provider's token endpoint, to sign in with OAuth and not a password."`
	Client string `placeholder:"ID" help:"The application's id. Its secret is read from COUNTERFOIL_SMTP_OAUTH_SECRET."`
	Scope  string `placeholder:"SCOPE" help:"What to ask for. For Microsoft 365, https://outlook.office365.com/.default."`
}

func (o OAuth) wanted() bool { return o != OAuth{} }

// tokens returns a source that keeps each token until it is about to expire. It acts as the
// application itself or, given a refresh token, as the user who consented.
func (o OAuth) tokens() (oauth2.TokenSource, error) {
	secret := os.Getenv(SecretVariable)
	switch address, err := url.Parse(o.URL); {
	case err != nil || address.Host == "" ||
		address.Scheme != "https" && (address.Scheme != "http" || !loopback.Is(address.Hostname())):
		return nil, fmt.Errorf("--smtp-oauth-url must begin with https://, not %q", o.URL)
	case o.Client == "" || secret == "":
		return nil, fmt.Errorf("OAuth needs --smtp-oauth-client, and its secret in %s", SecretVariable)
	}
	// A redirect could lead the secret somewhere that the operator did not name.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	ctx := context.WithValue(context.Background(), oauth2.HTTPClient, &http.Client{Timeout: stall, CheckRedirect: stay})
	if refresh := os.Getenv(RefreshTokenVariable); refresh != "" {
		user := oauth2.Config{ClientID: o.Client, ClientSecret: secret, Endpoint: oauth2.Endpoint{TokenURL: o.URL}}
		return user.TokenSource(ctx, &oauth2.Token{RefreshToken: refresh}), nil
	}
	application := clientcredentials.Config{
		ClientID: o.Client, ClientSecret: secret, TokenURL: o.URL, Scopes: strings.Fields(o.Scope),
	}
	return application.TokenSource(ctx), nil
}

func explainTokenError(err error) error {
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		return fmt.Errorf("the OAuth provider gave no token (%s, %.40q, %.300q): check --smtp-oauth-client, "+
			"--smtp-oauth-scope and that the secret has not expired",
			refused.Response.Status, refused.ErrorCode, refused.ErrorDescription)
	}
	return fmt.Errorf("get an OAuth token: %w: check --smtp-oauth-url", err)
}
