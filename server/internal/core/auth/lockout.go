package auth

import (
	"encoding/hex"
	"errors"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

// The functions in this file run with the tenant's head or its access lock held. Guesses made in parallel are
// therefore counted one by one, and a guess past the limit never learns whether it was right.

func (g *Guard) emailMAC(email string) []byte {
	return g.Store.Keys.MAC("email", []byte(strings.ToLower(strings.TrimSpace(email))))
}

// failureCounter returns the name under which a link's wrong answers count. A reset has a count of its own,
// which nobody can add to without the link, so that a user who is locked out can still finish one.
func (g *Guard) failureCounter(link Link) string {
	if link.Purpose != api.Reset {
		return link.Email
	}
	return hex.EncodeToString(g.Store.Keys.MAC("reset failures", link.ID[:]))
}

func (g *Guard) checkLockout(tx *store.LogTx, email string) error {
	now := g.Store.Now()
	var oldest time.Time
	err := tx.QueryRow(`SELECT at FROM failed_sign_ins WHERE email_mac = $1 AND at > $2 ORDER BY at DESC OFFSET $3 LIMIT 1`,
		g.emailMAC(email), now.Add(-lockoutWindow), g.Limits.FailedSignIns-1).Scan(&oldest)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	} else if err != nil {
		return err
	}
	return wait(refusal.LockedOut, oldest.Add(lockoutWindow).Sub(now),
		"This account is locked after too many failed attempts.")
}

func (g *Guard) countFailures(tx *store.LogTx, email string, n int) error {
	_, err := tx.Exec(`INSERT INTO failed_sign_ins (tenant_id, email_mac, at) SELECT $1, $2, $3
		FROM generate_series(1, $4::int)`,
		tx.Scope.Tenant, g.emailMAC(email), g.Store.Now(), n)
	return err
}

// countStepUp tracks failures in a row. Enough of them lock the account as failed sign-ins would.
func (g *Guard) countStepUp(tx *store.LogTx, c *Caller, passed bool) error {
	var failures int
	err := tx.QueryRow(`UPDATE credentials SET step_up_failures = CASE WHEN $2 THEN 0 ELSE step_up_failures + 1 END
		WHERE user_id = $1 RETURNING step_up_failures`, c.ID, passed).Scan(&failures)
	if err != nil || failures < g.Limits.FailedStepUps {
		return err
	}
	return g.countFailures(tx, c.Email, g.Limits.FailedSignIns)
}

// CountExport refuses an export past the session's hourly limit.
func (g *Guard) CountExport(tx *store.LogTx, c *Caller) error {
	now := g.Store.Now()
	var recent []time.Time
	err := tx.QueryRow(`UPDATE sessions
		SET exports = ARRAY(SELECT at FROM unnest(exports) at WHERE at > $2) || $3::timestamptz
		WHERE id = $1 RETURNING exports`, c.SessionID, now.Add(-time.Hour), now).Scan(&recent)
	if err == nil && len(recent) > g.Limits.Exports {
		return wait(refusal.RateLimited, recent[0].Add(time.Hour).Sub(now),
			"This session has made all the exports that it may in an hour.")
	}
	return err
}

// Tidy deletes what has expired: old failures, replies, links, and sessions 30 days after
// their end, unless a legal hold keeps those.
func Tidy(tx *store.Tx, now time.Time) error {
	for sql, age := range map[string]time.Duration{
		`DELETE FROM failed_sign_ins WHERE at < $1`:                      lockoutWindow,
		`DELETE FROM form_replies WHERE until < $1`:                      0,
		`DELETE FROM links WHERE issued_at < $1`:                         LinkLifetime,
		`DELETE FROM spent_proofs WHERE at < $1`:                         time.Hour,
		`DELETE FROM sessions WHERE last_seen_at < $1 AND NOT on_hold()`: SessionIdle + 30*24*time.Hour,
	} {
		if _, err := tx.Exec(sql, now.Add(-age)); err != nil {
			return err
		}
	}
	return nil
}
