package write

import (
	"context"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// AcceptAs follows an invitation by single sign-on.
func (w *Writer) AcceptAs(ctx context.Context, token string, id auth.Identity, client auth.Client) (auth.Link, error) {
	return w.Guard.AcceptAs(ctx, token, id, client, w.accepted)
}

// SetSignInSettings changes how the firm's users prove who they are.
func (w *Writer) SetSignInSettings(ctx context.Context, c *auth.Caller, stepUp string, next api.SignInSettings) error {
	notAdmin := refusal.New(refusal.Forbidden, "Only an admin can change the sign-in policy.")
	if c.Role != record.Admin {
		return w.logRefusal(ctx, c, record.Facts{Action: record.ActionSetSignInPolicy}, notAdmin)
	}
	// The provider is tried before the log is locked, since it may be slow.
	if err := w.Guard.CheckProvider(ctx, c, next); err != nil {
		return err
	}
	return w.Store.Append(ctx, c.Scope(), func(tx *store.LogTx) error {
		current, err := c.Current(tx)
		if err != nil {
			return err
		} else if current.Role != record.Admin {
			return notAdmin
		}
		return w.act(tx, c, stepUp, func() (store.Draft, error) { return w.Guard.SetSignInSettings(tx, c, next) })
	})
}
