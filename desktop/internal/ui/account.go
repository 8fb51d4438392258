package ui

import (
	"context"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/desktop/internal/workspace"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
	"example.com/counterfoil/sync/replica"
)

func (s *session) drawAccount() fyne.CanvasObject {
	account := s.ws.Replica.State().Settings.Account
	column, online := look.Column(), container.NewHBox()
	if profile := view.One[*record.Profile](s.view, account.UserID); profile != nil {
		column.Objects = s.fields(record.Values(profile), "id", "erased", "imported", "createdAt", "updatedAt")
		for _, action := range s.offered(record.Profiles, profile) {
			if action.Verb == record.Update {
				online.Add(look.NewButton(action.Label+"…", func() { s.act(action, profile) }))
			}
		}
	}
	column.Add(look.Fact("Role", record.Label(account.Role)))
	column.Add(look.Fact("Server", account.Server.URL))
	column.Add(look.Fact("Firm", account.Firm))
	online.Add(look.NewButton("Change my password…", s.changePassword))
	online.Add(look.NewButton("Sign out", func() { s.background(s.ws.SignOut, func(error) { s.sync(false) }) }))
	for _, button := range online.Objects {
		look.Enable(button.(*look.Button), s.link.err == nil)
	}
	column.Add(look.Inset(6, 6, online))
	column.Add(look.Hint("If you have lost your authenticator, sign in with a recovery code in place of its code, and ask an admin to reset it."))
	signIns := replica.Filter{Actor: account.UserID, Actions: []string{record.ActionSignIn, record.ActionSignInFailed, record.ActionStepUpFailed,
		record.ActionRecoveryCode, record.ActionPasswordChange, record.ActionPasswordReset}}
	left := container.NewBorder(look.Column(column, look.Section("Sign-in history")), nil, nil, nil, s.lines(signIns, "You have not signed in before."))
	return container.NewBorder(toolbar("My account", nil), nil, nil, nil, look.Panes([]float32{1, 1}, look.Card(left), look.Card(look.Scroll(s.devices(account.UserID)))))
}

// devices lists a user's sessions and replicas. They are not evidence, so they come straight from the server.
func (s *session) devices(user uuid.UUID) fyne.CanvasObject {
	if s.link.err != nil {
		return look.Muted("Sessions and replicas are listed by the server, and you are " + s.linkWord() + ".")
	}
	column := look.Column()
	for _, kind := range []api.DeviceKind{api.Sessions, api.Replicas} {
		column.Add(look.Section(string(kind)))
		column.Add(later(s.Window, func(ctx context.Context) ([]api.Device, error) {
			c, err := s.ws.Client()
			if err != nil {
				return nil, err
			}
			return c.Devices(ctx, kind)
		}, func(devices []api.Device) fyne.CanvasObject {
			rows := look.Column()
			for _, device := range slices.DeleteFunc(devices, func(d api.Device) bool { return d.UserID != user }) {
				rows.Add(s.device(kind, device))
			}
			if len(rows.Objects) == 0 {
				rows.Add(look.Muted("None."))
			}
			return rows
		}))
	}
	return column
}

func (s *session) device(kind api.DeviceKind, device api.Device) fyne.CanvasObject {
	effect := map[api.DeviceKind]string{
		api.Sessions: "It ends at its next request.",
		api.Replicas: "It stops syncing. A staff replica also locks; an auditor's copy stays theirs.",
	}[kind]
	revoke := look.NewButton("Revoke…", func() {
		write := workspace.NewWrite(func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
			return client.Receipt{}, c.Revoke(ctx, by, kind, device.ID)
		})
		s.confirm("Revoke "+device.Name, effect, "Revoke", func(m *modal) { s.submit(m, write, func(client.Receipt) { s.announce("Revoked.") }, m.fail) })
	})
	if device.Revoked || device.Current {
		revoke.Text = either(device.Revoked, "Revoked", "This one")
		revoke.Disable()
	}
	about := look.Column(look.Clipped(device.Name), look.Hint("Since "+day.Clock(device.Since.Time())+" · last seen "+day.Clock(device.LastSeen.Time())))
	return look.Column(widget.NewSeparator(), container.NewBorder(nil, nil, nil, container.NewCenter(revoke), about))
}

func (s *session) changePassword() {
	current, next, again := look.NewPassword(), look.NewPassword(), look.NewPassword()
	body := look.Column(labelled("Present password", current, ""), labelled("New password", next, "At least 12 characters. Your other sessions will end."),
		labelled("The new password again", again, ""))
	s.ask("Change my password", 440, body, "Change it", func(m *modal) {
		if err := same(next, again); err != nil {
			m.fail(err)
			return
		}
		change := api.PasswordChange{Current: current.Text, New: next.Text}
		s.submit(m, workspace.NewWrite(func(ctx context.Context, c *client.Client, by client.Authority) (client.Receipt, error) {
			return client.Receipt{}, c.ChangePassword(ctx, by, change)
		}), func(client.Receipt) { s.announce("Your password is changed.") }, m.fail)
	})
}
