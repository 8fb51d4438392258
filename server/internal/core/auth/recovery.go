package auth

import (
	"context"
	"crypto/rand"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

const recoveryCodes = 10

func (g *Guard) hashRecoveryCode(user uuid.UUID, code string) []byte {
	return g.Store.Keys.MAC("recovery code", user[:], []byte(normalise(code)))
}

// SetRecoveryCodes gives a user who has an authenticator new codes, in place of any that are left.
func (g *Guard) SetRecoveryCodes(tx *store.LogTx, user uuid.UUID) (codes []string, err error) {
	var hashes [][]byte
	for range recoveryCodes {
		text := strings.ToLower(rand.Text())
		code := text[:4] + "-" + text[4:8] + "-" + text[8:12]
		codes, hashes = append(codes, code), append(hashes, g.hashRecoveryCode(user, code))
	}
	set, err := tx.Exec(`UPDATE credentials SET recovery_codes = $2 WHERE user_id = $1 AND totp_sealed IS NOT NULL`,
		user, hashes)
	if err == nil && set == 0 {
		return nil, refusal.New(refusal.IllegalTransition,
			"Recovery codes stand in for an authenticator, and this account has none.")
	}
	return codes, err
}

// RecoveryCodesLeft counts those that a user has not spent.
func (g *Guard) RecoveryCodesLeft(ctx context.Context, c *Caller) (left int, err error) {
	err = g.Store.Run(ctx, c.Scope(), func(tx *store.Tx) error {
		return tx.QueryRow(`SELECT coalesce(sum(cardinality(recovery_codes)), 0) FROM credentials WHERE user_id = $1`,
			c.ID).Scan(&left)
	})
	return left, err
}

func (g *Guard) spendRecoveryCode(tx *store.LogTx, c *Caller, code string) error {
	spent, err := tx.Exec(`UPDATE credentials SET recovery_codes = array_remove(recovery_codes, $2)
		WHERE user_id = $1 AND $2 = ANY (recovery_codes)`, c.ID, g.hashRecoveryCode(c.ID, code))
	if err != nil {
		return err
	} else if spent == 0 {
		return errBadCredentials
	}
	_, err = tx.Append(store.AccessEntry(record.ActionRecoveryCode, c.Author, record.Facts{}))
	return err
}
