package sso

import (
	"cmp"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/coreos/go-oidc/v3/oidc"

	"example.com/counterfoil/shared/refusal"
)

const (
	// maxSubject is OpenID Connect's own limit.
	maxSubject = 255
	// freshness is how long before it was asked the provider may date a fresh sign-in. It allows for its clock.
	freshness = 5 * time.Minute
)

// A Person is who a provider says that the user is.
type Person struct {
	// Subject alone identifies them. Name is only for showing: a provider may let users choose their own email.
	Subject, Name string
	// Methods is what the provider says that it asked for, such as "pwd mfa".
	Methods string
}

// personIn makes the checks of a token that the library leaves to its caller.
func personIn(token *oidc.IDToken, a Attempt) (Person, error) {
	var claims struct {
		Email    string   `json:"email"`
		Username string   `json:"preferred_username"`
		Methods  []string `json:"amr"`
		AuthTime float64  `json:"auth_time"`
	}
	err := token.Claims(&claims)
	fresh := !a.FreshSince.IsZero()
	switch {
	case err != nil || token.Nonce != a.Nonce || len(token.Audience) != 1 ||
		token.Subject == "" || len(token.Subject) > maxSubject:
		return Person{}, refusal.New(refusal.BadCredentials, "The provider's ID token is not one for this request.")
	case fresh && claims.AuthTime == 0:
		return Person{}, refusal.New(refusal.BadCredentials, "Your firm's provider did not say when you signed in. "+
			"An admin must have it put the auth_time claim in its ID tokens.")
	case fresh && time.Unix(int64(claims.AuthTime), 0).Before(a.FreshSince.Add(-freshness)):
		return Person{}, refusal.New(refusal.BadCredentials,
			"Your firm's provider did not ask you to sign in afresh. Sign out there, and start again.")
	}
	return Person{
		Subject: token.Subject, Name: shorten(cmp.Or(claims.Email, claims.Username, token.Subject), 100),
		Methods: shorten(strings.Join(claims.Methods, " "), 100),
	}, nil
}

// shorten makes a provider's words one line of at most limit characters.
func shorten(text string, limit int) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, fmt.Sprintf("%.*s", limit, text))
}
