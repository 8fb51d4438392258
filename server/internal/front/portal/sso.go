package portal

import (
	"errors"
	"time"

	"github.com/go-chi/chi/v5"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const linkIdentityPath = home + "/link-identity"

// A trip is an errand while its user is at the provider, and a stranger one whose identity is no user's yet.
type (
	trip struct {
		Errand  errand
		Attempt sso.Attempt
	}
	stranger struct {
		Errand   errand
		Identity auth.Identity
	}
)

var (
	trips     = auth.Sealed[trip]{Purpose: "trip", Lifetime: 10 * time.Minute}
	strangers = auth.Sealed[stranger]{Purpose: "stranger", Lifetime: auth.ProofLifetime}
)

func (v *visit) offerSSO(f *form, e errand) {
	f.Ways.SSO = "Use single sign-on"
	if v.typed.Has(ssoName) {
		f.instead(func() (*page, error) { return v.goToProvider(e) })
	}
}

// goToProvider has the provider ask again for all but signing in, for which its own session will do.
func (v *visit) goToProvider(e errand) (*page, error) {
	if e.Firm = v.firmOf(e); e.Firm == "" {
		return nil, refusal.Field("firm", "Give the firm's short name, to find its single sign-on.")
	}
	address, attempt, err := v.Guard.BeginSSO(v.ctx, e.Firm, e.For != api.ToSignIn)
	if err != nil {
		return nil, err
	}
	if err := carry(v, trips, trip{e, attempt}); err != nil {
		return nil, err
	}
	return v.leave("Going to your firm's sign-in", address), nil
}

func backFromProvider(v *visit) (*page, error) {
	if err := v.Limiter.Stranger(web.Writes, v.Client(v.r)); err != nil {
		return nil, err
	}
	t, err := open(v, trips)
	if err != nil {
		return nil, err
	}
	drop(v, trips)
	e := t.Errand
	if chi.URLParam(v.r, "firm") != e.Firm {
		return nil, refusal.New(refusal.BadRequest, "That answer is from another firm's provider. Start again.")
	}
	identity, err := v.Guard.FinishSSO(v.ctx, e.Firm, t.Attempt, v.r.URL.Query())
	if err != nil {
		return nil, err
	}
	if e.Invitation != "" {
		return v.acceptAs(e.Invitation, identity)
	}
	proof, err := v.Guard.ProveByIdentity(v.ctx, identity)
	if errors.Is(err, auth.ErrNotLinked) {
		if err = carry(v, strangers, stranger{e, identity}); err == nil {
			v.redirect(linkIdentityPath, "")
		}
		return nil, err
	} else if err != nil {
		return nil, err
	}
	return v.finish(e, proof)
}

// linkIdentity asks whose account an identity is. Its email is not taken for an answer.
func linkIdentity(v *visit) (*page, error) {
	s, err := open(v, strangers)
	if err != nil {
		return nil, err
	}
	link := func(by auth.Proof) (*page, error) {
		proof, err := v.Guard.LinkIdentity(v.ctx, s.Identity, by, v.Client(v.r))
		if err != nil {
			return nil, err
		}
		drop(v, strangers)
		return v.finish(s.Errand, proof)
	}
	linking := errand{For: api.ToLinkIdentity, Firm: s.Errand.Firm, Email: s.Errand.Email}
	f := v.passwordForm("Link my account", linking, link)
	v.offerPasskey(f, link)
	return &page{
		Title: "Which account is yours?", Form: f,
		Lead: "This identity is not yet linked to an account. Give your Counterfoil details, this once. " +
			"If you have no account, ask an admin to invite you.",
		Sections: []section{{Facts: []fact{{"Signed in at your firm as", value{Text: s.Identity.Name}}}}},
	}, nil
}

// offerSSOForLink lets an invitation be accepted by single sign-on,
// and by nothing else if that is all its user may use.
func (v *visit) offerSSOForLink(f *form, token string, offer api.LinkOffer) error {
	ways, err := v.Guard.LinkWays(v.ctx, token)
	joins, promoted := offer.Purpose == api.Join && ways.HasProvider, offer.Purpose == api.Promotion && ways.Linked
	if err != nil || !joins && !promoted {
		return err
	}
	if ways.Required(api.ToSignIn) == record.SingleSignOn || promoted && ways.Passwordless {
		f.Fields, f.Button = nil, ""
	}
	v.offerSSO(f, errand{Firm: offer.FirmSlug, Invitation: token})
	return nil
}

func (v *visit) acceptAs(token string, identity auth.Identity) (*page, error) {
	accepted, err := v.AcceptAs(v.ctx, token, identity, v.Client(v.r))
	if err != nil {
		return nil, err
	}
	v.rememberFirm(accepted.Slug)
	p := &page{Title: linkWords[accepted.Purpose].done,
		Lead: "You sign in by your firm's single sign-on, as " + identity.Name + "."}
	if accepted.Role == record.ARUser {
		p.Actions = []link{{Label: "Sign in", Href: signInAt(accepted.Slug), Marked: true}}
		return p, nil
	}
	steps := v.desktopSteps(accepted.Slug, accepted.Email)
	steps.Text = "Open Counterfoil on your computer, give these details, and choose “Use my browser”."
	p.Sections = []section{steps}
	return p, nil
}
