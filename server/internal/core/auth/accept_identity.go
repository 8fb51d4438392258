package auth

import (
	"context"
	"errors"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// LinkWays returns the ways of the user whom a link is for.
func (g *Guard) LinkWays(ctx context.Context, token string) (Ways, error) {
	link, err := g.findLink(ctx, token, Client{})
	if err != nil {
		return Ways{}, err
	}
	return g.Ways(ctx, link.Caller)
}

// AcceptAs is [Guard.Accept] by single sign-on. An invitation links the identity to an account
// that then has no password. A promotion needs the identity that is linked already.
func (g *Guard) AcceptAs(
	ctx context.Context, token string, id Identity, client Client, then func(*store.LogTx, Link) error,
) (Link, error) {
	link, err := g.findLink(ctx, token, client)
	if err != nil {
		return link, err
	}
	if link.Tenant != id.Tenant || link.Purpose != api.Join && link.Purpose != api.Promotion {
		return link, refusal.New(refusal.Forbidden, "This link cannot be followed by single sign-on.")
	}
	return link, g.Store.Append(ctx, store.Firm(link.Tenant), func(tx *store.LogTx) error {
		used, err := tx.Exec(`DELETE FROM links WHERE secret_hash = $1`, g.hashSecret("link", token))
		switch {
		case err != nil:
		case used == 0:
			err = errBadLink
		case link.Purpose == api.Join:
			err = g.joinAs(tx, link.Caller, id)
		default:
			err = g.confirmAs(tx, link.Caller, id)
		}
		if err != nil {
			return err
		}
		return then(tx, link)
	})
}

func (g *Guard) joinAs(tx *store.LogTx, c *Caller, id Identity) error {
	// No password matches the empty hash.
	if err := SetPassword(tx, c.User, "", c.SessionID); err != nil {
		return err
	}
	c.proved = record.Access{Factor: record.SingleSignOn, Methods: id.Methods}
	return g.link(tx, c, id, g.identityFactor(id))
}

func (g *Guard) confirmAs(tx *store.LogTx, c *Caller, id Identity) error {
	f, err := g.findFactor(tx.Tx, g.identityFactor(id).lookup)
	if errors.Is(err, errNoFactor) || err == nil && f.user != c.ID {
		return refusal.New(refusal.BadCredentials, "You signed in as %s, and this invitation is for someone else.", id.Name)
	}
	return err
}
