package firm

import (
	"context"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/records"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

// An Account is the screen of the user's own profile, sign-ins, keys and devices.
type Account struct{ screen.Env }

// Draw implements [screen.Screen].
func (a Account) Draw(*screen.Keys) widget.Object {
	v, user := a.View, a.View.State.Settings.Account.UserID
	read := func(context.Context) (*record.Profile, error) { return view.One[*record.Profile](v, user), v.Err() }
	signIns := a.Entries(replica.Filter{Actor: user, Actions: []string{record.ActionSignIn, record.ActionSignInFailed,
		record.ActionStepUpFailed, record.ActionRecoveryCode, record.ActionPasswordChange, record.ActionPasswordReset,
		record.ActionAddPasskey, record.ActionLinkIdentity, record.ActionNewRecovery,
	}}, "You have not signed in before.")
	left := widget.Page(widget.Column(screen.Later(a.Env, read, a.profile), widget.Section("Sign-in history")), signIns)
	panes := widget.Panes([]float32{1.2, 1, 1}, widget.Card(left), widget.Titled("My keys", records.Keys(a.Env, user)),
		widget.Card(records.Devices(a.Env, user)))
	return widget.Page(widget.Toolbar(screen.AccountPage, nil), panes)
}

// profile shows who the user is. p is nil at a date before they were invited.
func (a Account) profile(p *record.Profile) widget.Object {
	var rows, buttons []widget.Object
	addButton := func(label string, tapped func()) {
		buttons = append(buttons, widget.NewButton(label, tapped).EnabledIf(a.Connection.Err == nil))
	}
	if p != nil {
		rows = a.Fields(record.Values(p), "id", "erased", "imported", "createdAt", "updatedAt")
		for _, action := range forms.Offered(a.Env, record.Profiles, p) {
			if action.Verb == record.Update {
				addButton(action.Label+"…", func() { forms.Act(a.Env, action, p) })
			}
		}
	}
	addButton("Change my password…", a.changePassword)
	addButton("New recovery codes…", a.newRecoveryCodes)
	addButton("Sign out", func() { a.Background(a.Review.SignOut, func(error) { a.Sync() }) })
	account := a.Review.Replica.State().Settings.Account
	rows = append(rows, widget.Fact("Role", record.Label(account.Role)),
		widget.Fact("Server", account.Server.URL), widget.Fact("Firm", account.Firm))
	for pair := range slices.Chunk(buttons, 2) {
		rows = append(rows, widget.Buttons(pair...))
	}
	rows = append(rows, widget.Buttons(widget.NewButton("Add a passkey…", a.setUp(api.ToAddPasskey)),
		widget.NewButton("Link single sign-on…", a.setUp(api.ToLinkIdentity))))
	return widget.Column(append(rows, widget.Hint("If you have lost your authenticator, "+
		"sign in with a recovery code in place of its code, and ask an admin to reset it."))...)
}

func (a Account) changePassword() {
	current := widget.NewPassword()
	next := screen.AskTwice("New password", "The new password again", "At least 12 characters.")
	body := widget.Column(widget.Field("Present password", current), next.Object,
		widget.Hint("Your other sessions will end."))
	a.Ask("Change my password", 520, body, "Change it", func(d *window.Dialog) {
		password, err := next.Text()
		if err != nil {
			d.Fail(err)
			return
		}
		change := api.PasswordChange{Current: current.Text, New: password}
		forms.Send(a.Env, d, "Password changed.", review.ChangePassword(change))
	})
}

func (a Account) newRecoveryCodes() {
	a.Confirm("New recovery codes", "Any that you have now will stop working.", "Make new codes", func(d *window.Dialog) {
		var codes []string
		forms.Submit(a.Env, d, review.NewRecoveryCodes(&codes), func(client.Receipt) {
			advice := widget.Text("They are shown only this once. Each stands in for one code from your authenticator.")
			a.Dialog("Save your recovery codes now", 520, widget.Column(advice, widget.Mono(strings.Join(codes, "\n"))))
		}, d.Fail)
	})
}
