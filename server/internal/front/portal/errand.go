package portal

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

// An errand is why someone is proving who they are, and where their proof is to go.
type errand struct {
	For         api.Errand
	Firm, Email string
	// Port is where a program on the user's computer is waiting, or 0. It is given State back.
	Port  int
	State string
	// Challenge is that of whoever is to be handed the proof.
	Challenge string
	// Next is the page of ours to go to afterwards.
	Next string
	// Invitation is the token of a link that is being followed by single sign-on.
	Invitation string
}

var (
	stateShape     = regexp.MustCompile(`^[\w-]{16,128}$`)
	challengeShape = regexp.MustCompile(`^[\w-]{43}$`)
)

// maxErrand bounds the query that states an errand, which must fit in a cookie.
const maxErrand = 1200

func errandOf(address *url.URL) (errand, error) {
	query := address.Query()
	e := errand{For: api.Errand(query.Get("for")), Firm: auth.Slug(query.Get("firm")), Email: query.Get("email")}
	var valid bool
	switch e.For {
	case api.ToSignIn, api.ToStepUp:
		e.Port, _ = strconv.Atoi(query.Get("port"))
		e.State, e.Challenge = query.Get("state"), query.Get("challenge")
		valid = e.Port >= 1024 && e.Port <= 65535 &&
			stateShape.MatchString(e.State) && challengeShape.MatchString(e.Challenge)
	case api.ToAddPasskey, api.ToLinkIdentity:
		e.Next = query.Get("next")
		valid = e.Next == "" || ownPage.MatchString(e.Next) || strings.HasPrefix(e.Next, api.IdentifyPath+"?")
	}
	if !valid || len(address.RawQuery) > maxErrand || !utf8.ValidString(e.Email+e.Next) {
		return e, refusal.New(refusal.BadRequest, "This address is not whole. Go back to Counterfoil, and start again.")
	}
	return e, nil
}

// settingUp returns the address at which a user adds a passkey, or links their identity.
func settingUp(what api.Errand, firm, email, next string) string {
	query := url.Values{"for": {string(what)}, "firm": {firm}, "email": {email}, "next": {next}}
	return api.IdentifyPath + "?" + query.Encode()
}

// finish takes a proof where the errand wants it.
func (v *visit) finish(e errand, proof auth.Proof) (*page, error) {
	switch {
	case e.For == api.ToAddPasskey:
		return nil, v.goOnToPasskey(proof, e.Next)
	case e.For == api.ToLinkIdentity:
		return &page{Title: "Single sign-on is linked", Lead: "You can now use it to sign in and to confirm changes.",
			Actions: onwards(e.Next)}, nil
	case e.For == api.ToSignIn && e.Port == 0:
		own, err := v.handToSelf(proof, e.For)
		if err != nil {
			return nil, err
		}
		return v.enter(api.SignIn{Proof: own}, e.Next)
	}
	code, err := v.Guard.Hand(proof, e.For, e.Challenge)
	if err != nil {
		return nil, err
	} else if e.Port == 0 {
		return v.confirmed(code), nil
	}
	query := url.Values{"code": {code}, "state": {e.State}}
	return v.leave("Going back to the app", fmt.Sprintf("http://127.0.0.1:%d/?%s", e.Port, query.Encode())), nil
}

// handToSelf is for a proof that is redeemed in the request that made it.
func (v *visit) handToSelf(proof auth.Proof, errand api.Errand) (*api.Proof, error) {
	code, err := v.Guard.Hand(proof, errand, auth.ChallengeOf(proof.ID))
	return &api.Proof{Code: code, Verifier: proof.ID}, err
}

// leave sends the browser to another site. A redirect would not do: after a form, the policy's form-action forbids it.
func (v *visit) leave(title, address string) *page {
	v.w.Header().Set("Refresh", "0; url="+address)
	return &page{Title: title, Links: []link{{Label: "Go on, if nothing happens", Href: address}}}
}

func onwards(next string) []link {
	if next == "" {
		return nil
	}
	return []link{{Label: "Continue", Href: next, Marked: true}}
}

// carry puts a value in a cookie, for a later page to [open].
func carry[T any](v *visit, sort auth.Sealed[T], value T) error {
	text, err := sort.Seal(v.Guard, value)
	v.setCookie(cookieFor(sort), text, int(sort.Lifetime.Seconds()))
	return err
}

func open[T any](v *visit, sort auth.Sealed[T]) (T, error) {
	return sort.Open(v.Guard, v.cookie(cookieFor(sort)))
}

func drop[T any](v *visit, sort auth.Sealed[T]) { v.setCookie(cookieFor(sort), "", -1) }

func cookieFor[T any](sort auth.Sealed[T]) string { return "__Host-counterfoil_" + sort.Purpose }

// firmOf returns the one that the errand is for, or else the one that was typed.
func (v *visit) firmOf(e errand) string { return cmp.Or(e.Firm, auth.Slug(v.typed.Get("firm"))) }
