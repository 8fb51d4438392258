package auth

import (
	"context"
	"encoding/base64"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// ErrNoSession is the refusal for a request with no live session.
var ErrNoSession = refusal.New(refusal.Unauthenticated, "You are not signed in, or your session has ended. Sign in again.")

// sessionIsLive is true of a session whose hash is $1, if it was last seen after $2 and begun after $3.
const sessionIsLive = `s.secret_hash = $1 AND s.last_seen_at > $2 AND s.created_at > $3`

// lastSeenEvery is how often the use of a session is saved.
const lastSeenEvery = time.Minute

// Authenticate returns the caller behind a cookie. It reads the account afresh,
// so a suspension or a revocation takes effect on the next request.
func (g *Guard) Authenticate(ctx context.Context, cookie string, client Client) (c *Caller, err error) {
	tenant, now := tenantOf(cookie), g.Store.Now()
	if tenant == uuid.Nil {
		return nil, ErrNoSession
	}
	var session uuid.UUID
	var lastSeen time.Time
	hash := g.hashSecret("session", cookie)
	defer func() {
		if err != nil {
			g.recent.forget(hash)
		} else if c.ARID == uuid.Nil {
			g.recent.put(hash, recentSession{session, c.ID, c.Slug, lastSeen})
		}
	}()
	err = g.Store.QueryOnce(ctx, store.Firm(tenant), func(row pgx.Row) (err error) {
		c, err = scanCaller(row, tenant, client, &session, &lastSeen)
		return err
	}, `SELECT `+callerColumns+`, s.id, s.last_seen_at FROM sessions s, `+callerTables+`
		WHERE `+sessionIsLive+` AND u.id = s.user_id`,
		hash, now.Add(-SessionIdle), now.Add(-SessionMax))
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, ErrNoSession
	} else if err != nil {
		return nil, err
	}
	c.SessionID, c.CSRF = session, g.csrfToken(cookie)
	if err := c.checkAccess(now); err != nil || now.Sub(lastSeen) < lastSeenEvery {
		return c, err
	}
	lastSeen = now
	return c, g.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		_, err := tx.Exec(`UPDATE sessions SET last_seen_at = $2 WHERE id = $1`, session, now)
		return err
	})
}

func (g *Guard) csrfToken(cookie string) string {
	return base64.RawURLEncoding.EncodeToString(g.hashSecret("csrf", cookie))
}

// SignOut ends the caller's session.
func (g *Guard) SignOut(ctx context.Context, c *Caller) error {
	return g.Store.AppendAccess(ctx, c.Scope(), func(tx *store.LogTx) error {
		if _, err := tx.Exec(`DELETE FROM sessions WHERE id = $1`, c.SessionID); err != nil {
			return err
		}
		_, err := tx.Append(store.AccessEntry(record.ActionSignOut, c.Author, record.Facts{}))
		return err
	})
}

// EndSessions ends all of a user's sessions but the one given.
func EndSessions(tx *store.LogTx, user, except uuid.UUID) error {
	_, err := tx.Exec(`DELETE FROM sessions WHERE user_id = $1 AND id <> $2`, user, except)
	return err
}

// SetPassword stores a hash from [HashPassword], ends the user's sessions but the one
// given, and withdraws any link to reset the old password.
func SetPassword(tx *store.LogTx, user *record.User, hash string, except uuid.UUID) error {
	if err := tx.Flush(); err != nil {
		return err
	}
	_, err := tx.Exec(`INSERT INTO credentials (tenant_id, user_id, ar_id, password_hash) VALUES ($1, $2, $3, $4)
		ON CONFLICT (tenant_id, user_id) DO UPDATE SET password_hash = $4, step_up_failures = 0`,
		tx.Scope.Tenant, user.ID, store.Null(user.ARID), hash)
	if err != nil {
		return err
	}
	if _, err := tx.Exec(`DELETE FROM links WHERE user_id = $1 AND purpose = $2`, user.ID, api.Reset); err != nil {
		return err
	}
	return EndSessions(tx, user.ID, except)
}

// NewPassword checks the caller's present password and the strength of the next, and returns its hash.
func (g *Guard) NewPassword(ctx context.Context, c *Caller, current, next string) (hash string, err error) {
	if matches, err := g.matches(ctx, c, current); err != nil {
		return "", err
	} else if !matches {
		return "", refusal.Field("current", "That is not your present password.")
	}
	if err := checkStrength(next, c); err != nil {
		return "", err
	}
	return HashPassword(ctx, next)
}

func (g *Guard) matches(ctx context.Context, c *Caller, password string) (bool, error) {
	var hash string
	err := g.Store.Run(ctx, c.Scope(), func(tx *store.Tx) error {
		return tx.QueryRow(`SELECT password_hash FROM credentials WHERE user_id = $1`, c.ID).Scan(&hash)
	})
	if err != nil {
		return false, err
	}
	return passwordMatches(ctx, hash, password)
}

// Forget deletes all that this package holds about a user.
func Forget(tx *store.LogTx, user uuid.UUID) error {
	for _, table := range []string{"sessions", "replicas", "links", "credentials"} {
		if _, err := tx.Exec(`DELETE FROM `+table+` WHERE user_id = $1`, user); err != nil {
			return err
		}
	}
	return nil
}
