package portal

import (
	"fmt"
	"net/http"

	"github.com/go-chi/chi/v5"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// linkWords are what a link's two pages say. lead takes the firm's name.
var linkWords = map[api.Purpose]struct{ title, lead, button, done string }{
	api.Join: {
		"Set up your account",
		"%s has invited you to Counterfoil, where it records its supervision of appointed representatives.",
		"Set up the account", "Your account is ready",
	},
	api.Promotion: {
		"Become an admin",
		"%s has invited you to be an admin. Confirm who you are to accept.", "Accept",
		"You are now an admin",
	},
	api.Reset: {
		"Choose a new password",
		"This is for your account at %s. It signs you out everywhere.", "Set the password",
		"Your password is changed",
	},
	api.Authenticator: {
		"Set up a new authenticator",
		"%s has reset your authenticator. Your old one, and its recovery codes, no longer work.",
		"Use this authenticator", "Your new authenticator is ready",
	},
}

// followLink only reads the link, until its form is sent: mail scanners open links too.
func followLink(v *visit) (*page, error) {
	token := chi.URLParam(v.r, "token")
	offer, err := v.Guard.Offer(v.ctx, token, v.typed.Get("enrolment"))
	if refused := refusal.Of(err); refused.Code == refusal.NotFound {
		return &page{Title: "This link no longer works", status: http.StatusNotFound,
			Lead:  refused.Message + " If you have already used it, sign in: you can make new recovery codes in your account.",
			Links: []link{{Label: "Sign in", Href: signInPath}, {Label: "Reset your password", Href: forgotPath}}}, nil
	} else if err != nil {
		return nil, err
	}
	words := linkWords[offer.Purpose]
	f := &form{Button: words.button, Hidden: map[string]string{"enrolment": offer.Enrolment}}
	if f.Fields, err = linkFields(offer); err != nil {
		return nil, err
	}
	if offer.Purpose.SetsPassword() {
		f.check = v.passwordsAgree
	}
	f.send = func(write.Authority) (*page, error) {
		req := api.Acceptance{
			Token: token, Password: v.typed.Get("password"), Code: v.typed.Get("code"), Enrolment: offer.Enrolment,
		}
		accepted, err := v.Accept(v.ctx, req, v.Client(v.r))
		if err != nil {
			return nil, err
		}
		v.rememberFirm(offer.FirmSlug)
		// The link has gone, so its user is found by their email. Without them, only the notice is lost.
		if user, _, _ := v.Guard.Find(v.ctx, auth.TenantOfLink(token), offer.Email, auth.Client{}); user != nil {
			v.noteRecoveryCode(user, req.Code)
		}
		return &page{Title: words.done, Sections: v.nextSteps(offer, accepted)}, nil
	}
	who := section{Facts: []fact{
		{"Name", value{Text: offer.Name}}, {"Email", value{Text: offer.Email}},
		{"Role", value{Text: record.Label(offer.Role)}},
		{"Firm, for signing in", value{Text: offer.FirmSlug, Code: true}},
	}}
	return &page{Title: words.title, Lead: fmt.Sprintf(words.lead, offer.Firm), Sections: []section{who}, Form: f},
		v.offerSSOForLink(f, token, offer)
}

func linkFields(offer api.LinkOffer) (fields []*field, err error) {
	fields = []*field{passwordField("password", "Your password")}
	if offer.Purpose.SetsPassword() {
		fields = newPasswordFields()
	}
	switch {
	case offer.Purpose.Enrols():
		code := codeField("code", "The six digits that the app now shows.", offer.NeedsCode)
		code.InputMode = "numeric"
		code.Enrol, err = newEnrolment(offer)
		fields = append(fields, code)
	case offer.NeedsCode:
		fields = append(fields, codeField("code", codeHint, true))
	}
	return fields, err
}

func newPasswordFields() []*field {
	hint := fmt.Sprintf("At least %d characters. Three or four unrelated words make a good one.", auth.MinPassword)
	return []*field{
		{Name: "password", Label: "New password", Hint: hint, Type: "password", Autocomplete: "new-password", Required: true},
		{Name: "again", Label: "New password, again", Type: "password", Autocomplete: "new-password", Required: true},
	}
}

func (v *visit) passwordsAgree() error {
	if v.typed.Get("password") != v.typed.Get("again") {
		return refusal.Field("again", "The two new passwords are not the same.")
	}
	return nil
}

func (v *visit) nextSteps(offer api.LinkOffer, accepted api.Accepted) (steps []section) {
	if len(accepted.RecoveryCodes) > 0 {
		steps = append(steps, codesToSave(accepted.RecoveryCodes))
	}
	if offer.Role != record.ARUser {
		return append(steps, v.desktopSteps(offer.FirmSlug, offer.Email))
	}
	return append(steps, section{Title: "Sign in to the portal", Text: "Keep these details: you need them each time.",
		Facts: []fact{
			{"Address", value{Text: v.PublicURL, Code: true}},
			{"Firm", value{Text: offer.FirmSlug, Code: true}},
			{"Email", value{Text: offer.Email, Code: true}},
		},
		Links: []link{{Label: "Sign in", Href: signInAt(offer.FirmSlug), Marked: true}}})
}
