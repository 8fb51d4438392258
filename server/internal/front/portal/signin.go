package portal

import (
	"cmp"
	"net/url"
	"regexp"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

// ownPage matches the paths that a sign-in may redirect to, so that a
// crafted link cannot send the user to another site.
var ownPage = regexp.MustCompile(`^` + home + `(/[a-z0-9-]+)*(\?[\w=&-]+)?$`)

const signedOutNotice = "You have signed out."

func signInAt(slug string) string { return signInPath + "?" + url.Values{"firm": {slug}}.Encode() }

// signInAndReturn is where to sign in, so as to come back to this page.
func (v *visit) signInAndReturn() string {
	next := cmp.Or(ownPage.FindString(v.r.URL.RequestURI()), ownPage.FindString(v.r.URL.Path))
	if next == "" || v.public {
		return signInPath
	}
	return signInPath + "?" + url.Values{"next": {next}}.Encode()
}

// knownFirm returns the firm that the user has typed, was sent here for, or last signed in to.
func (v *visit) knownFirm() string {
	return cmp.Or(v.typed.Get("firm"), v.r.URL.Query().Get("firm"), v.cookie(firmCookie))
}

// withFirm is a public page's address, with the firm carried over.
func (v *visit) withFirm(path string) string {
	if v.knownFirm() == "" {
		return path
	}
	return path + "?" + url.Values{"firm": {v.knownFirm()}}.Encode()
}

func (v *visit) accountFields() []*field {
	return []*field{
		{Name: "firm", Label: "Firm", Hint: "The principal firm's short name, which is in your invitation.",
			Type: "text", Autocomplete: "off", Required: true, Value: v.knownFirm()},
		{Name: "email", Label: "Email", Type: "text", InputMode: "email", Autocomplete: "username", Required: true},
	}
}

// asideName is that of a form's [form.Aside] button.
const asideName = "_aside"

func signIn(v *visit) (*page, error) {
	f := &form{Button: "Sign in", Fields: append(v.accountFields(), passwordField("password", "Password"),
		codeField("code", "If you have an authenticator: its six digits, or a recovery code.", false))}
	next := ownPage.FindString(v.r.URL.Query().Get("next"))
	f.send = func(write.Authority) (*page, error) {
		return v.enter(api.SignIn{
			Firm: v.typed.Get("firm"), Email: v.typed.Get("email"),
			Password: v.typed.Get("password"), Code: v.typed.Get("code"),
		}, next)
	}
	err := v.offerWays(f, errand{For: api.ToSignIn, Firm: auth.Slug(v.knownFirm()), Next: next})
	if f.Aside = "Forgotten your password?"; v.typed.Has(asideName) {
		f.instead(func() (*page, error) {
			v.redirect(v.withFirm(forgotPath), "")
			return nil, nil
		})
	}
	return &page{Title: "Sign in", Lead: "The portal for appointed representatives.", Form: f}, err
}

// enter signs in, and goes to the next page or else the overview.
func (v *visit) enter(req api.SignIn, next string) (*page, error) {
	session, err := v.Guard.SignIn(v.ctx, req, v.Client(v.r))
	if err != nil {
		return nil, err
	}
	if session.Role != record.ARUser {
		elsewhere := &page{Title: "Use the desktop app",
			Lead:     "This portal is for appointed representatives, so you have not been kept signed in.",
			Sections: []section{v.desktopSteps(session.Slug, session.Email)}}
		return elsewhere, v.Guard.SignOut(v.ctx, session.Caller)
	}
	web.SetSession(v.w, session.Cookie)
	v.rememberFirm(session.Slug)
	v.noteRecoveryCode(session.Caller, req.Code)
	v.redirect(cmp.Or(next, home), "")
	return nil, nil
}

func (v *visit) desktopSteps(slug, email string) section {
	return section{Title: "Connect the desktop app", Text: "Open Counterfoil on your computer, " +
		"and sign in with these details, your password and a new code.", Facts: []fact{
		{"Server", value{Text: v.PublicURL, Code: true}}, {"Firm", value{Text: slug, Code: true}},
		{"Email", value{Text: email, Code: true}},
	}}
}

func signOut(v *visit) (*page, error) {
	return &page{Title: "Sign out",
		Form: &form{Button: "Sign out", Cancel: home, bucket: web.Details, send: func(write.Authority) (*page, error) {
			if err := v.Guard.SignOut(v.ctx, v.caller); err != nil {
				return nil, err
			}
			web.SetSession(v.w, "")
			v.redirect(signInAt(v.caller.Slug), signedOutNotice)
			return nil, nil
		}}}, nil
}

// forgotten is the page for a forgotten password. It answers in the same words whether or not the account exists.
func forgotten(v *visit) (*page, error) {
	p := &page{Title: "Forgotten password", Links: []link{{Label: "Back to signing in", Href: v.withFirm(signInPath)}}}
	if v.QueueLetter == nil {
		p.Lead = "This server does not send email. Ask an admin at the principal firm for a link to reset your password."
		return p, nil
	}
	p.Lead = "We will email you a link to set a new one. If you have an authenticator, you will still need its code. " +
		"This works even while your account is locked."
	p.Form = &form{Fields: v.accountFields(), Button: "Send the link", send: func(write.Authority) (*page, error) {
		err := v.RequestReset(v.ctx, api.ResetRequest{Firm: v.typed.Get("firm"), Email: v.typed.Get("email")}, v.Client(v.r))
		back := link{Label: "Back to signing in", Href: signInAt(v.r.URL.Query().Get("firm"))}
		return &page{Title: "Check your email", Links: []link{back},
			Lead: "If those details match an account, a link is on its way. " +
				"It works once, within 24 hours. If nothing comes, ask an admin at the principal firm."}, err
	}}
	return p, nil
}
