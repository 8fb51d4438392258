package auth

import (
	"crypto/subtle"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/refusal"
)

const stepSeconds = 30

var (
	errBadCredentials = refusal.New(refusal.BadCredentials, "The firm, email, password or code is wrong. "+
		"If every code fails, check the clock on your phone.")
	errCodeUsed = refusal.New(refusal.CodeUsed,
		"That code has been used already. Wait for your authenticator to show the next one.")
)

func totpContext(user uuid.UUID) string { return "totp " + user.String() }

// normalise drops the spaces, dashes and invisible marks that a pasted code brings with it.
func normalise(code string) string { return strings.ToUpper(cell.Fold(code)) }

// MatchingStep returns the step, within one either side of now, that gives the code, or 0.
func MatchingStep(secret, code string, now time.Time) (matched int64) {
	for step := now.Unix()/stepSeconds - 1; secret != "" && step <= now.Unix()/stepSeconds+1; step++ {
		want, err := totp.GenerateCode(secret, time.Unix(step*stepSeconds, 0))
		if err == nil && subtle.ConstantTimeCompare([]byte(want), []byte(normalise(code))) == 1 {
			matched = step
		}
	}
	return matched
}

// spendCode accepts a code from the caller's authenticator, or a recovery code,
// once. It asks nothing of a user who has no authenticator.
func (g *Guard) spendCode(tx *store.LogTx, c *Caller, code string) error {
	var sealed []byte
	// After a restore, a user may have no credentials at all.
	err := tx.QueryRow(`SELECT (SELECT totp_sealed FROM credentials WHERE user_id = $1)`, c.ID).Scan(&sealed)
	if err != nil || sealed == nil {
		return err
	}
	secret, err := g.Store.Keys.Unseal(totpContext(c.ID), sealed)
	if err != nil {
		return fmt.Errorf("unseal the authenticator's secret: %w", err)
	}
	if step := MatchingStep(string(secret), code, tx.Asked); step != 0 {
		// The library keeps no state, so this is all that stops a replay.
		advanced, err := tx.Exec(`UPDATE credentials SET totp_last_step = $2
			WHERE user_id = $1 AND totp_last_step < $2`, c.ID, step)
		if err == nil && advanced == 0 {
			return errCodeUsed
		}
		return err
	}
	return g.spendRecoveryCode(tx, c, code)
}

// SetTOTP gives a user, who must have a password, an authenticator and new recovery codes.
// It ends their sessions, which were begun without it.
func (g *Guard) SetTOTP(tx *store.LogTx, user uuid.UUID, secret string) (codes []string, err error) {
	_, err = tx.Exec(`UPDATE credentials SET totp_sealed = $2, totp_last_step = 0 WHERE user_id = $1`,
		user, g.Store.Keys.Seal(totpContext(user), []byte(secret)))
	if err != nil {
		return nil, err
	}
	if err := EndSessions(tx, user, uuid.Nil); err != nil {
		return nil, err
	}
	return g.SetRecoveryCodes(tx, user)
}

// RemoveTOTP takes away a user's authenticator, recovery codes and passkeys, and ends their sessions.
func RemoveTOTP(tx *store.LogTx, user uuid.UUID) error {
	_, err := tx.Exec(`UPDATE credentials SET totp_sealed = NULL, recovery_codes = '{}' WHERE user_id = $1`, user)
	if err != nil {
		return err
	}
	if _, err := tx.Exec(`DELETE FROM factors WHERE user_id = $1 AND kind = $2`, user, api.Passkeys); err != nil {
		return err
	}
	return EndSessions(tx, user, uuid.Nil)
}
