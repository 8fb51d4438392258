package auth

import (
	"context"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/passkey"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// The limits on one user's passkeys.
const (
	maxPasskeys    = 10
	maxPasskeyName = 60
)

var (
	// A challenge holds only its own expiry. It is what a passkey's proof is known by, so it works once.
	challenges = Sealed[struct{}]{"passkey challenge", ProofLifetime}

	errNoPasskeys = refusal.New(refusal.IllegalTransition,
		"Passkeys do not work at this server's address. Its operator must give --public-url a host's name.")
	errUnknownPasskey = refusal.New(refusal.BadCredentials, "No account here has that passkey. It may have been removed.")
)

// handleOf is what a passkey keeps of its user, by which it later names the tenant.
func handleOf(tenant, user uuid.UUID) []byte { return slices.Concat(tenant[:], user[:]) }

func (g *Guard) passkeyLookup(id []byte) []byte { return g.Store.Keys.MAC("passkey", id) }

// PasskeyRequest returns the options with which a browser asks for a passkey.
func (g *Guard) PasskeyRequest() ([]byte, error) {
	if g.Passkeys == nil {
		return nil, errNoPasskeys
	}
	challenge, err := challenges.Seal(g, struct{}{})
	if err != nil {
		return nil, err
	}
	return g.Passkeys.RequestOptions(challenge)
}

// ProveByPasskey checks a browser's response to a [Guard.PasskeyRequest].
func (g *Guard) ProveByPasskey(ctx context.Context, response string) (p Proof, err error) {
	if g.Passkeys == nil {
		return p, errNoPasskeys
	}
	claim, err := passkey.ParseClaim(response)
	if err != nil {
		return p, err
	}
	if _, err := challenges.Open(g, claim.Challenge); err != nil {
		return p, err
	}
	var tenant uuid.UUID
	copy(tenant[:], claim.Handle)
	err = g.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		f, err := g.findFactor(tx, g.passkeyLookup(claim.ID))
		if errors.Is(err, errNoFactor) || err == nil && !slices.Equal(claim.Handle, handleOf(tenant, f.user)) {
			return errUnknownPasskey
		} else if err != nil {
			return err
		}
		used, err := g.Passkeys.Verify(claim, f.content)
		if err != nil {
			return err
		}
		p = Proof{claim.Challenge, tenant, f.user, record.Access{Factor: record.Passkey, Used: f.id.String()}}
		_, err = tx.Exec(`UPDATE factors SET sealed = $2 WHERE id = $1`, f.id, g.Store.Keys.Seal(f.context(), used))
		return err
	})
	return p, err
}

// A PasskeyOffer lets a browser make a passkey for a user.
type PasskeyOffer struct {
	*Caller
	Options []byte

	proof     Proof
	owner     passkey.Owner
	challenge string
}

// OfferPasskey says at once if the proof's user may not add a passkey,
// so that their device is not left with a useless one.
func (g *Guard) OfferPasskey(ctx context.Context, p Proof, client Client) (*PasskeyOffer, error) {
	if g.Passkeys == nil {
		return nil, errNoPasskeys
	}
	c, err := g.callerBehind(ctx, p, client)
	if err != nil {
		return nil, err
	}
	offer := &PasskeyOffer{Caller: c, proof: p, challenge: ChallengeOf(p.ID), owner: passkey.Owner{
		Handle: handleOf(c.Tenant, c.ID), Name: c.Email + " (" + c.Slug + ")", DisplayName: c.Name,
	}}
	err = g.Store.Run(ctx, store.Firm(c.Tenant), func(tx *store.Tx) error {
		ways, err := waysOf(tx, c)
		if err != nil {
			return err
		}
		if err := ways.allow(p.How.Factor, api.ToAddPasskey); err != nil {
			return err
		}
		held, _, err := g.factors(tx, `user_id = $1 AND kind = $2`, c.ID, api.Passkeys)
		for _, f := range held {
			offer.owner.Credentials = append(offer.owner.Credentials, f.content)
		}
		return err
	})
	if err != nil {
		return nil, err
	} else if len(offer.owner.Credentials) >= maxPasskeys {
		return nil, refusal.New(refusal.IllegalTransition,
			"An account can have %d passkeys. Remove one first.", maxPasskeys)
	}
	offer.Options, err = g.Passkeys.CreationOptions(offer.owner, offer.challenge)
	return offer, err
}

// AddPasskey takes the browser's response to the offer.
func (g *Guard) AddPasskey(ctx context.Context, offer *PasskeyOffer, name, response string) error {
	name = strings.TrimSpace(name)
	if name == "" || utf8.RuneCountInString(name) > maxPasskeyName || strings.ContainsFunc(name, unicode.IsControl) {
		return refusal.Field("name", "A passkey's name is one line of at most %d characters.", maxPasskeyName)
	}
	id, made, err := g.Passkeys.Create(offer.owner, offer.challenge, response)
	if err != nil {
		return err
	}
	f := &factor{kind: api.Passkeys, name: name, lookup: g.passkeyLookup(id), content: made}
	return g.redeem(ctx, offer.proof, api.ToAddPasskey, offer.Caller, func(tx *store.LogTx) error {
		return g.addFactor(tx, offer.Caller, f, record.ActionAddPasskey, offer.proved)
	})
}
