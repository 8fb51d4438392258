package auth

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/google/uuid"
	"golang.org/x/oauth2"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// ProofLifetime is how long a user has to use a [Proof].
const ProofLifetime = 5 * time.Minute

// A Proof says that a user has just shown who they are, in a browser. It lets nobody
// in until it is redeemed, which can be done once, and is when the firm's policy is applied.
type Proof struct {
	ID           string
	Tenant, User uuid.UUID
	How          record.Access
}

// A handedProof is a proof on its way to whoever knows the verifier of its challenge, as in RFC 7636.
type handedProof struct {
	Proof     Proof
	Errand    api.Errand
	Challenge string
}

var handedProofs = Sealed[handedProof]{"proof", ProofLifetime}

// ChallengeOf returns the challenge that a verifier answers.
func ChallengeOf(verifier string) string { return oauth2.S256ChallengeFromVerifier(verifier) }

// Hand returns the code of an [api.Proof].
func (g *Guard) Hand(p Proof, errand api.Errand, challenge string) (string, error) {
	return handedProofs.Seal(g, handedProof{p, errand, challenge})
}

func (g *Guard) receive(given api.Proof, errand api.Errand) (Proof, error) {
	handed, err := handedProofs.Open(g, given.Code)
	if err == nil && (handed.Errand != errand || handed.Challenge != ChallengeOf(given.Verifier)) {
		return Proof{}, refusal.New(refusal.BadCredentials, "That proof was not made for this request. Start again.")
	}
	return handed.Proof, err
}

// ProveByPassword checks a password and a code as signing in does, but starts no session.
func (g *Guard) ProveByPassword(
	ctx context.Context, req api.SignIn, errand api.Errand, client Client,
) (p Proof, err error) {
	err = g.withPassword(ctx, req, errand, client, func(_ *store.LogTx, c *Caller) error {
		p = Proof{ID: rand.Text(), Tenant: c.Tenant, User: c.ID, How: c.proved}
		return nil
	})
	return p, err
}

func (g *Guard) callerBehind(ctx context.Context, p Proof, client Client) (c *Caller, err error) {
	err = g.Store.Run(ctx, store.Firm(p.Tenant), func(tx *store.Tx) (err error) {
		c, err = CallerFor(tx, p.User, client)
		return err
	})
	return c, err
}

func (g *Guard) signInWithProof(
	ctx context.Context, req api.SignIn, client Client, start func(*store.LogTx, *Caller) error,
) error {
	p, err := g.receive(*req.Proof, api.ToSignIn)
	if err != nil {
		return err
	}
	c, err := g.callerBehind(ctx, p, client)
	if err != nil {
		return err
	}
	differs := func(asked, proved string) bool {
		return asked != "" && !strings.EqualFold(strings.TrimSpace(asked), proved)
	}
	if differs(req.Firm, c.Slug) || differs(req.Email, c.Email) {
		return refusal.New(refusal.BadCredentials, "The browser proved that you are %s, at %s, which is another account.",
			c.Email, c.Slug)
	}
	return g.redeem(ctx, p, api.ToSignIn, c, func(tx *store.LogTx) error { return start(tx, c) })
}

func (g *Guard) stepUpWithProof(ctx context.Context, c *Caller, given api.Proof, issue func(*store.LogTx) error) error {
	p, err := g.receive(given, api.ToStepUp)
	if err != nil {
		return err
	}
	return g.redeem(ctx, p, api.ToStepUp, c, issue)
}

// redeem spends the caller's proof and runs then, or logs why not. It heeds no lockout: a proof
// cannot be guessed, and someone who guesses at a password must not be able to shut out a passkey.
func (g *Guard) redeem(
	ctx context.Context, p Proof, errand api.Errand, c *Caller, then func(*store.LogTx) error,
) error {
	failure := record.ActionSignInFailed
	if errand == api.ToStepUp {
		failure = record.ActionStepUpFailed
	}
	return g.try(ctx, c.Tenant, func(tx *store.LogTx) error {
		if p.Tenant != c.Tenant || p.User != c.ID {
			return refusal.New(refusal.BadCredentials, "That passkey or sign-in is another account's.")
		}
		if err := spendProof(tx, p); err != nil {
			return err
		}
		if _, err := c.Current(tx); err != nil {
			return err
		}
		if err := c.checkAccess(g.Store.Now()); err != nil {
			return err
		}
		if err := admit(tx, c, p.How, errand); err != nil {
			return err
		}
		return then(tx)
	}, func(tx *store.LogTx, why refusal.Code) error {
		draft := store.AccessEntry(failure, c.Author, record.Facts{Refusal: string(why)})
		_, err := tx.Append(draft.With(record.Access{Factor: p.How.Factor}))
		return err
	})
}

func spendProof(tx *store.LogTx, p Proof) error {
	fresh, err := tx.Exec(`INSERT INTO spent_proofs VALUES ($1, $2, NULL, $3) ON CONFLICT DO NOTHING`,
		p.Tenant, p.ID, tx.Now())
	if err != nil {
		return err
	} else if fresh == 0 {
		return refusal.New(refusal.BadCredentials, "That confirmation has been used already. Start again.")
	}
	if p.How.Used == "" {
		return nil
	}
	held, err := tx.Exec(`UPDATE factors SET last_seen_at = $2 WHERE id = $1`, p.How.Used, tx.Now())
	if err == nil && held == 0 {
		return refusal.New(refusal.BadCredentials, "That passkey or sign-in has just been removed from the account.")
	}
	return err
}
