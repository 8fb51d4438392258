package auth

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// An Identity is a person for whom a firm's provider has just vouched. It may be no user's.
type Identity struct {
	sso.Person
	Tenant           uuid.UUID
	Issuer, Provider string
	// Nonce is what the proof that comes of it is known by.
	Nonce string
}

// ErrNotLinked is returned for an identity that is no user's.
var ErrNotLinked = errors.New("the identity is linked to no account")

var errNoProvider = refusal.New(refusal.NotFound,
	"No firm of that short name has single sign-on here. Check the name, or use your password.")

// firmPolicy returns the zero tenant, and the usual policy, for a slug that is no firm's.
func (g *Guard) firmPolicy(ctx context.Context, slug string) (tenant uuid.UUID, p policy, err error) {
	if tenant, err = g.Store.TenantBySlug(ctx, slug); err != nil {
		return tenant, p, err
	}
	err = g.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) (err error) {
		p, err = policyOf(tx)
		return err
	})
	return tenant, p, err
}

// Slug tidies a firm's short name as someone has typed it.
func Slug(typed string) string { return strings.ToLower(strings.TrimSpace(typed)) }

// HasProvider reports whether the firm has single sign-on.
func (g *Guard) HasProvider(ctx context.Context, slug string) (bool, error) {
	_, p, err := g.firmPolicy(ctx, slug)
	return p.Issuer != "", err
}

// BeginSSO is [sso.Client.Begin] for a firm's provider.
func (g *Guard) BeginSSO(ctx context.Context, slug string, fresh bool) (string, sso.Attempt, error) {
	_, p, err := g.firmPolicy(ctx, slug)
	if err != nil {
		return "", sso.Attempt{}, err
	} else if p.Issuer == "" {
		return "", sso.Attempt{}, errNoProvider
	}
	return g.SSO.Begin(ctx, sso.Provider{Firm: slug, Issuer: p.Issuer, ClientID: p.ClientID}, fresh)
}

// FinishSSO is [sso.Client.Finish] for a firm's provider.
func (g *Guard) FinishSSO(ctx context.Context, slug string, attempt sso.Attempt, query url.Values) (Identity, error) {
	tenant, p, err := g.firmPolicy(ctx, slug)
	if err != nil {
		return Identity{}, err
	}
	secret, err := g.Store.Keys.Unseal(p.context(), p.sealedSecret)
	if err != nil {
		return Identity{}, fmt.Errorf("unseal the provider's client secret: %w", err)
	}
	provider := sso.Provider{Firm: slug, Issuer: p.Issuer, ClientID: p.ClientID, Secret: string(secret)}
	person, err := g.SSO.Finish(ctx, provider, attempt, query)
	return Identity{person, tenant, p.Issuer, p.provider(), attempt.Nonce}, err
}

// identityFactor binds the client as well as the issuer, since an issuer may give each client subjects of its own.
func (g *Guard) identityFactor(id Identity) *factor {
	lookup := g.Store.Keys.MAC("identity", id.Tenant[:], []byte(id.Provider), []byte(id.Subject))
	return &factor{kind: api.Identities, provider: id.Provider, name: id.Name, lookup: lookup}
}

func (id Identity) proof(f *factor) Proof {
	how := record.Access{Factor: record.SingleSignOn, Used: f.id.String(), Issuer: id.Issuer, Methods: id.Methods}
	return Proof{id.Nonce, id.Tenant, f.user, how}
}

// ProveByIdentity finds the user to whom the identity is linked, or returns [ErrNotLinked].
func (g *Guard) ProveByIdentity(ctx context.Context, id Identity) (p Proof, err error) {
	err = g.Store.Run(ctx, store.Firm(id.Tenant), func(tx *store.Tx) error {
		f, err := g.findFactor(tx, g.identityFactor(id).lookup)
		p = id.proof(&f)
		return err
	})
	if errors.Is(err, errNoFactor) {
		return Proof{}, ErrNotLinked
	}
	return p, err
}

// LinkIdentity links the identity to the user who has proved themselves in another way, and returns its own proof.
func (g *Guard) LinkIdentity(ctx context.Context, id Identity, by Proof, client Client) (Proof, error) {
	if by.Tenant != id.Tenant {
		return Proof{}, refusal.New(refusal.BadCredentials, "That is an account at another firm.")
	}
	c, err := g.callerBehind(ctx, by, client)
	if err != nil {
		return Proof{}, err
	}
	f := g.identityFactor(id)
	err = g.redeem(ctx, by, api.ToLinkIdentity, c, func(tx *store.LogTx) error { return g.link(tx, c, id, f) })
	return id.proof(f), err
}

// link never replaces an identity, or a password would get round the provider's having disabled it.
func (g *Guard) link(tx *store.LogTx, c *Caller, id Identity, f *factor) error {
	ways, err := waysOf(tx.Tx, c)
	if err != nil {
		return err
	} else if ways.Linked {
		return refusal.New(refusal.IllegalTransition,
			"This account is linked to another identity at the provider. Use that one, or ask an admin to unlink it.")
	}
	how := c.proved
	how.Issuer = id.Issuer
	return g.addFactor(tx, c, f, record.ActionLinkIdentity, how)
}
