package records

import (
	"context"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/sync/client"
)

var deviceWords = map[api.DeviceKind]struct{ heading, revoked string }{
	api.Sessions: {"Sessions", "It ends at its next request."},
	api.Replicas: {"Replicas", "It stops syncing. A staff replica also locks; an auditor's copy stays theirs."},
	api.Passkeys: {"Passkeys", "It stops working, and its owner is signed out elsewhere."},
	api.Identities: {"Single sign-on", "It is unlinked, and its owner is signed out elsewhere. " +
		"They can link another with their password or a passkey. " +
		"If they have neither, the server's operator must readmit them."},
}

// Devices lists a user's sessions, replicas, passkeys and linked identities.
// They are not evidence, so they come straight from the server.
func Devices(env screen.Env, user uuid.UUID) widget.Object {
	if env.Connection.Err != nil {
		return widget.Muted("Sessions and replicas are listed by the server, and you are " + env.Connection.String() +
			".")
	}
	column := widget.Column()
	for _, kind := range api.DeviceKinds {
		list := func(c *client.Client, ctx context.Context) ([]api.Device, error) { return c.Devices(ctx, kind) }
		column.Add(widget.Section(deviceWords[kind].heading))
		column.Add(screen.Later(env, screen.FromServer(env, list), func(devices []api.Device) widget.Object {
			var rows []widget.Object
			for _, device := range devices {
				if device.UserID == user {
					rows = append(rows, widget.Separator(), deviceRow(env, kind, device))
				}
			}
			return widget.If[widget.Object](rows == nil, widget.Muted("None."), widget.Column(rows...))
		}))
	}
	return widget.Scroll(column)
}

func deviceRow(env screen.Env, kind api.DeviceKind, device api.Device) widget.Object {
	revoke := widget.NewButton("Revoke…", func() {
		env.Confirm("Revoke "+device.Name, deviceWords[kind].revoked, "Revoke", func(d *window.Dialog) {
			forms.Send(env, d, "Revoked.", review.Revoke(kind, device.ID))
		})
	})
	if device.Revoked || device.Current {
		revoke.Text = widget.If(device.Revoked, "Revoked", "This one")
		revoke.Disable()
	}
	seen := widget.Hint("Since " + day.Clock(device.Since.Time()) + " · last seen " + day.Clock(device.LastSeen.Time()))
	return widget.WithButtons(widget.Column(widget.Clipped(device.Name), seen), revoke)
}
