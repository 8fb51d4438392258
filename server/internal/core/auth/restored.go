package auth

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
)

// WithoutPassword returns the users who should be able to sign in, and have no password, no passkey
// and no identity at the firm's present provider.
// One who is invited counts only if their link is gone.
func WithoutPassword(tx *store.Tx) ([]uuid.UUID, error) {
	return pgx.CollectRows(tx.Query(`SELECT id FROM users u JOIN profiles p USING (id)
		WHERE NOT EXISTS (SELECT FROM credentials WHERE user_id = u.id AND password_hash <> '')
			AND NOT EXISTS (SELECT FROM factors WHERE user_id = u.id
				AND (provider = '' OR provider = (SELECT issuer || ' ' || client_id FROM sign_in_policies)))
			AND (u.status = $1 OR u.status = $2 AND NOT EXISTS (SELECT FROM links WHERE user_id = u.id))
		ORDER BY p.email`, record.Active, record.Invited), pgx.RowTo[uuid.UUID])
}

// Outdated lists the secrets in a restored backup that later entries of
// the log show to have been replaced or revoked.
type Outdated struct {
	// Credentials are the users whose password, authenticator or recovery codes have changed since.
	Credentials []uuid.UUID
	// Users are those who have been erased, or whose rows are to go.
	Users []uuid.UUID
	// Replicas and Factors have been revoked since.
	Replicas, Factors []string
	// Sessions means that any session or link may have been ended since.
	Sessions bool
}

// Withdraw deletes the outdated secrets, so that a restore does not bring back one that was replaced because it
// had leaked. It also deletes authenticators that were sealed under another master key.
func (g *Guard) Withdraw(tx *store.Tx, old Outdated) error {
	var user uuid.UUID
	var sealed []byte
	rows := tx.Query(`SELECT user_id, totp_sealed FROM credentials WHERE totp_sealed IS NOT NULL`)
	_, err := pgx.ForEachRow(rows, []any{&user, &sealed}, func() error {
		if _, err := g.Store.Keys.Unseal(totpContext(user), sealed); err != nil {
			old.Credentials = append(old.Credentials, user)
		}
		return nil
	})
	exec := func(sql string, args ...any) {
		if err == nil {
			_, err = tx.Exec(sql, args...)
		}
	}
	for _, table := range []string{"sessions", "links", "idempotency_keys"} {
		exec(`DELETE FROM `+table+` WHERE $1 OR user_id = ANY ($2)`, old.Sessions, old.Users)
	}
	exec(`DELETE FROM credentials WHERE user_id = ANY ($1) OR user_id = ANY ($2)`, old.Credentials, old.Users)
	exec(`DELETE FROM factors WHERE id::text = ANY ($1)`, old.Factors)
	exec(`DELETE FROM replicas WHERE user_id = ANY ($1)`, old.Users)
	exec(`UPDATE replicas SET revoked = true WHERE id::text = ANY ($1)`, old.Replicas)
	if err != nil {
		return err
	}
	return g.withdrawForeign(tx)
}
