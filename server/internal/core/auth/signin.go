package auth

import (
	"context"
	"errors"
	"strings"
	"unicode"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A Session is the outcome of signing in.
type Session struct {
	*Caller
	// Cookie is the secret. It is never stored, and never in the log.
	Cookie  string
	Replica *api.Replica
}

// SignIn checks the credentials and starts a session. It answers alike, and as
// slowly, whether or not the account exists.
func (g *Guard) SignIn(ctx context.Context, req api.SignIn, client Client) (*Session, error) {
	if req.Replica != nil && strings.ContainsFunc(req.Replica.Name, unicode.IsControl) {
		return nil, refusal.Field("replica", "A replica's name is one line of text.")
	}
	session := new(Session)
	start := func(tx *store.LogTx, c *Caller) error {
		session.Caller = c
		return g.start(tx, session, req.Replica)
	}
	if req.Proof != nil {
		return session, g.signInWithProof(ctx, req, client, start)
	}
	return session, g.withPassword(ctx, req, api.ToSignIn, client, start)
}

// withPassword runs then if the password and code are right, and the firm's policy takes them for the errand.
func (g *Guard) withPassword(
	ctx context.Context, req api.SignIn, errand api.Errand, client Client, then func(*store.LogTx, *Caller) error,
) error {
	tenant, err := g.Store.TenantBySlug(ctx, Slug(req.Firm))
	if err != nil {
		return err
	}
	caller, hash, err := g.Find(ctx, tenant, req.Email, client)
	if err != nil {
		return err
	}
	matches, err := passwordMatches(ctx, hash, req.Password)
	if err != nil {
		return err
	} else if tenant == uuid.Nil {
		return errBadCredentials
	}
	return g.attempt(ctx, tenant, req.Email, func(tx *store.LogTx) error {
		if err := g.prove(tx, caller, matches, req.Code); err != nil {
			return err
		}
		if err := caller.checkAccess(g.Store.Now()); err != nil {
			return err
		}
		if err := admit(tx, caller, caller.byPassword(), errand); err != nil {
			return err
		}
		return then(tx, caller)
	}, func(tx *store.LogTx, why refusal.Code) error {
		return g.failed(tx, caller, req.Email, why)
	})
}

// Find returns the account with an email, and its password's hash; or nil and "".
func (g *Guard) Find(ctx context.Context, tenant uuid.UUID, email string, client Client) (c *Caller, hash string, err error) {
	err = g.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		var user uuid.UUID
		err := tx.QueryRow(`SELECT p.id, coalesce(c.password_hash, '') FROM profiles p
			LEFT JOIN credentials c ON c.user_id = p.id WHERE p.email = $1`,
			strings.ReplaceAll(strings.ToLower(strings.TrimSpace(email)), "\x00", " ")).Scan(&user, &hash)
		if errors.Is(err, pgx.ErrNoRows) {
			return nil
		} else if err == nil {
			c, err = CallerFor(tx, user, client)
		}
		return err
	})
	if refusal.Of(err).Code == refusal.AccessEnded {
		return nil, "", nil
	}
	return c, hash, err
}

// attempt is [Guard.try], unless the email is locked out.
func (g *Guard) attempt(
	ctx context.Context, tenant uuid.UUID, email string, check func(*store.LogTx) error,
	onRefusal func(*store.LogTx, refusal.Code) error,
) error {
	return g.try(ctx, tenant, func(tx *store.LogTx) error {
		if err := g.checkLockout(tx, email); err != nil {
			return err
		}
		return check(tx)
	}, onRefusal)
}

// try runs check. If that is refused, what it did stays, and so does what
// onRefusal does: a failure must be counted and logged.
func (g *Guard) try(
	ctx context.Context, tenant uuid.UUID, check func(*store.LogTx) error,
	onRefusal func(*store.LogTx, refusal.Code) error,
) error {
	var refused error
	err := g.Store.AppendAccess(ctx, store.Firm(tenant), func(tx *store.LogTx) error {
		refused = check(tx)
		switch refusal.Of(refused).Code {
		case refusal.BadCredentials, refusal.CodeUsed, refusal.AccessEnded, refusal.Forbidden, refusal.FactorRequired:
			return onRefusal(tx, refusal.Of(refused).Code)
		}
		return refused
	})
	if err != nil {
		return err
	}
	return refused
}

// prove looks at the code only if the password was right, so a guesser cannot use codes up.
func (g *Guard) prove(tx *store.LogTx, c *Caller, passwordMatched bool, code string) error {
	if !passwordMatched {
		return errBadCredentials
	}
	if _, err := c.Current(tx); err != nil {
		return err
	}
	return g.spendCode(tx, c, code)
}

func (g *Guard) failed(tx *store.LogTx, c *Caller, email string, why refusal.Code) (err error) {
	if why == refusal.BadCredentials {
		err = g.countFailures(tx, email, 1)
	}
	if c != nil && err == nil {
		_, err = tx.Append(store.AccessEntry(record.ActionSignInFailed, c.Author, record.Facts{Refusal: string(why)}))
	}
	return err
}

func (g *Guard) start(tx *store.LogTx, s *Session, enrol *api.Enrolment) error {
	if enrol != nil && !record.FirmWide.Has(s.Role) {
		return refusal.New(refusal.Forbidden,
			"An AR user cannot keep a copy of the firm's log. Use the portal, in a browser.")
	}
	if err := tx.Head.Gates.Allow(store.Sync); err != nil && enrol != nil {
		return err
	}
	var hash []byte
	s.Cookie, hash = g.newSecret("session", s.Tenant)
	s.SessionID, s.CSRF = uuid.Must(uuid.NewV7()), g.csrfToken(s.Cookie)
	_, err := tx.Exec(`INSERT INTO sessions VALUES ($1, $2, $3, $4, $5, $6, $7, $7)`,
		s.Tenant, s.SessionID, s.ID, store.Null(s.ARID), hash, s.IP+" · "+s.UserAgent, g.Store.Now())
	if err != nil {
		return err
	}
	entry := store.AccessEntry(record.ActionSignIn, s.Author, record.Facts{}).With(s.proved)
	if _, err := tx.Append(entry); err != nil || enrol == nil {
		return err
	}
	var known bool
	err = tx.QueryRow(`SELECT EXISTS (SELECT FROM replicas WHERE secret_hash = $1)`,
		g.hashSecret("replica", enrol.Held)).Scan(&known)
	if err != nil || known {
		return err
	}
	s.Replica, err = g.enrol(tx, s.Caller, enrol.Name)
	return err
}
