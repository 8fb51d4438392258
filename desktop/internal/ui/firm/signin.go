package firm

import (
	"context"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// signInChoices are the firm's settings, and the admins who could be its emergency one.
type signInChoices struct {
	api.SignInSettings
	admins []widget.Option
}

// editSignIn lets an admin set up single sign-on, and say who must use it or a passkey.
func (s *Screen) editSignIn() {
	v, settings := s.Latest, screen.FromServer(s.Env, (*client.Client).SignInSettings)
	window.Go(s.Window, func(ctx context.Context) (choices signInChoices, err error) {
		users, err := record.List[*record.User](v, uuid.Nil)
		if err != nil {
			return choices, err
		}
		for _, user := range users {
			if user.Role == record.Admin && user.Status == record.Active {
				choices.admins = append(choices.admins, widget.Opt(user.ID.String(), v.Title(user)))
			}
		}
		choices.SignInSettings, err = settings(ctx)
		return choices, err
	}, func(choices signInChoices, err error) {
		if err != nil {
			s.Tell("Sign-in policy", s.Explain(err))
			return
		}
		s.askSignIn(choices)
	})
}

func (s *Screen) askSignIn(now signInChoices) {
	issuer, clientID := widget.NewEntry(now.Issuer, "https://example.okta.com"), widget.NewEntry(now.ClientID, "")
	secret := widget.NewPassword()
	required := widget.NewChoice([]widget.Option{
		widget.Opt(string(record.Nobody), "Nobody"), widget.Opt(string(record.Staff), "Admins and officers"),
		widget.Opt(string(record.Everyone), "Everyone, with ARs and auditors"),
	}, string(now.SSORequiredOf), nil)
	emergency := widget.NewChoice(now.admins, now.EmergencyAdmin.String(), nil)
	passkeys := widget.NewCheck("Admins must use a passkey", now.AdminsNeedPasskeys, nil)
	body := widget.Column(
		widget.Field("Redirect URI", widget.Mono(now.RedirectURI),
			"Register a web application with your provider, at this address."),
		widget.Field("Issuer", issuer, "Leave it empty for no single sign-on. A new issuer or client ID unlinks everyone."),
		widget.SideBySide(widget.Field("Client ID", clientID),
			widget.Field("Client secret", secret, "Leave it empty to keep the present one.")),
		widget.SideBySide(widget.Field("Require single sign-on of", required, "Link your own first, under My account."),
			widget.Field("Emergency admin", emergency, "Can sign in while the provider is down.")),
		passkeys, widget.Hint("Whoever you ask more of is signed out."))
	s.Ask("Sign-in policy", 640, body, "Save", func(d *window.Dialog) {
		admin, _ := uuid.Parse(emergency.Value()) // With none chosen, the server says whether one is needed.
		forms.Send(s.Env, d, "Sign-in policy saved.", review.SetSignInSettings(api.SignInSettings{
			SignInPolicy: record.SignInPolicy{
				Issuer: strings.TrimSpace(issuer.Text), ClientID: strings.TrimSpace(clientID.Text),
				SSORequiredOf: record.Audience(required.Value()), EmergencyAdmin: admin,
				AdminsNeedPasskeys: passkeys.Checked,
			},
			ClientSecret: strings.TrimSpace(secret.Text),
		}))
	})
}

// setUp returns what a button does that starts an errand in the browser.
func (a Account) setUp(what api.Errand) func() {
	return func() {
		open := func(context.Context) error { return a.Review.SetUp(what, screen.Browser(a.Window)) }
		a.Background(open, func(err error) {
			if err != nil {
				a.Tell("The browser did not open", a.Explain(err))
				return
			}
			d := a.Dialog("Go on in your browser", 460, widget.Text("Close this when you have finished there."))
			d.OnDismissed = a.Sync
		})
	}
}
