package portal

import (
	"cmp"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

// The names of the controls that stand in for a password.
const (
	passkeyName = "_passkey"
	ssoName     = "_sso"
)

// ways are a form's buttons for doing without a password. Each is shown if it has a label.
type ways struct {
	// Passkey asks the browser for one or, given the options in Creation, has it make one.
	Passkey, Creation string
	// SSO sends the form. Confirm instead opens another tab, so that the form is not lost.
	SSO, Confirm string
}

func (v *visit) usedPasskey() bool { return v.typed.Get(passkeyName) != "" }

func (v *visit) proveByPasskey() (auth.Proof, error) {
	return v.Guard.ProveByPasskey(v.ctx, v.typed.Get(passkeyName))
}

// instead makes a form that was sent by another of its buttons do something else, and ask for none of its fields.
func (f *form) instead(send func() (*page, error)) {
	// No secret is being guessed, so the strict rate for sign-ins does not apply.
	f.bucket, f.check, f.waived = web.Writes, nil, f.Fields
	f.send = func(write.Authority) (*page, error) { return send() }
}

// offerPasskey lets a passkey give the proof that the form is for.
func (v *visit) offerPasskey(f *form, then func(auth.Proof) (*page, error)) {
	if v.Guard.Passkeys != nil {
		f.Ways.Passkey = "Use a passkey"
	}
	if v.usedPasskey() {
		f.instead(func() (*page, error) {
			proof, err := v.proveByPasskey()
			if err != nil {
				return nil, err
			}
			return then(proof)
		})
	}
}

// offerWays adds a passkey and single sign-on to a public form. If the firm is still to be typed, it may have either.
func (v *visit) offerWays(f *form, e errand) error {
	v.offerPasskey(f, func(proof auth.Proof) (*page, error) { return v.finish(e, proof) })
	hasProvider, err := v.Guard.HasProvider(v.ctx, e.Firm)
	if hasProvider || e.Firm == "" || v.typed.Has(ssoName) {
		v.offerSSO(f, e)
	}
	return err
}

// passwordForm returns a form that gives the proof of a password and a code, with what the errand knows filled in.
func (v *visit) passwordForm(button string, e errand, then func(auth.Proof) (*page, error)) *form {
	f := &form{Button: button, Fields: append(v.accountFields(), passwordField("password", "Password"),
		codeField("code", "If you have an authenticator: its six digits, or a recovery code.", false))}
	f.Fields[1].Value = e.Email
	if e.Firm != "" {
		f.Fields, f.Hidden = f.Fields[1:], map[string]string{"firm": e.Firm}
	}
	f.send = func(write.Authority) (*page, error) {
		proof, err := v.Guard.ProveByPassword(v.ctx, api.SignIn{
			Firm: v.firmOf(e), Email: v.typed.Get("email"), Password: v.typed.Get("password"), Code: v.typed.Get("code"),
		}, e.For, v.Client(v.r))
		if err != nil {
			return nil, err
		}
		return then(proof)
	}
	return f
}

// identify is the page to which the desktop app sends its user, and where anyone starts to add a passkey.
// It does nothing until a button is pressed, so no link can sign a user in to another's program unseen.
func identify(v *visit) (*page, error) {
	e, err := errandOf(v.r.URL)
	if err != nil {
		return nil, err
	}
	p := &page{Form: &form{send: func(write.Authority) (*page, error) {
		return nil, refusal.New(refusal.BadRequest, "Choose a way to prove who you are.")
	}}}
	switch e.For {
	case api.ToAddPasskey:
		p.Title, p.Lead = "Add a passkey", "First, confirm that it is you."
		p.Form = v.passwordForm("Continue", e, func(proof auth.Proof) (*page, error) { return v.finish(e, proof) })
	case api.ToLinkIdentity:
		p.Title = "Link single sign-on"
		p.Lead = "Sign in at your firm's provider. You will then be asked which account is yours."
		v.offerSSO(p.Form, e)
		return p, nil
	default:
		p.Title = map[api.Errand]string{api.ToSignIn: "Sign in to the app", api.ToStepUp: "Confirm a change"}[e.For]
		p.Lead = "Counterfoil, on this computer, is asking who you are. Go on only if you have just told it to."
		if v.Guard.Passkeys != nil {
			add := settingUp(api.ToAddPasskey, e.Firm, e.Email, v.r.URL.RequestURI())
			p.Links = []link{{Label: "Add a passkey", Href: add}}
		}
		if e.Firm == "" {
			p.Form.Fields = v.accountFields()[:1]
		}
	}
	if err := v.offerWays(p.Form, e); err != nil || p.Form.Ways != (ways{}) {
		return p, err
	}
	return nil, refusal.New(refusal.NotFound, "%s has neither passkeys nor single sign-on here. Use your password.",
		cmp.Or(e.Firm, "Your firm"))
}
