package screen

import (
	"context"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
)

// ProxyField asks how to reach a server.
func ProxyField(setting string) (widget.Object, *widget.Entry) {
	entry := widget.NewEntry(setting, "This computer's own setting")
	return widget.Field("Proxy", entry, "Such as http://proxy.example.com:8080, or “none” to connect directly."), entry
}

// AskProxy changes the open replica's proxy, and syncs through it.
func AskProxy(env Env) {
	if !env.Connection.HasServer {
		env.Tell("Proxy", env.Explain(review.ErrNoServer))
		return
	}
	field, entry := ProxyField(env.Review.Replica.State().Settings.Account.Server.Proxy)
	body := widget.Column(field,
		widget.Hint("If it needs a password, write http://NAME:PASSWORD@HOST:PORT. It is kept in the encrypted replica."))
	env.Ask("How to reach the server", 520, body, "Save", func(d *window.Dialog) {
		proxy := entry.Text
		d.Finish(func(ctx context.Context) error { return env.Review.SetProxy(ctx, proxy) }, env.Sync)
	})
}
