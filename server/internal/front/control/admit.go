package control

import (
	"context"
	"crypto/hmac"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/refusal"
)

// HeaderCode carries the authenticator's code, which every change needs.
const HeaderCode = "X-Operator-Code"

// After maxFailures wrong codes in a row, an operator gets one try in each lockout.
const (
	maxFailures = 5
	lockout     = time.Hour
)

var errBadToken = refusal.New(refusal.Unauthenticated,
	"The operator's token is missing, wrong, expired or withdrawn. A super-admin can issue a new one.")

// A call is one request from an operator, and the act that will record it.
type call struct {
	Operator
	tokenHash []byte
	act       Act
}

func (p *Plane) hashToken(o Operator, token string) []byte {
	return p.Writer.Store.Keys.MAC("operator token", []byte(token), []byte(o.Name),
		[]byte(o.Role), []byte(o.ExpiresAt.UTC().Format(time.RFC3339)))
}

func totpContext(o Operator) string { return "operator totp " + o.ID.String() }

func (p *Plane) authenticate(ctx context.Context, token string) (*call, error) {
	prefix, _, _ := strings.Cut(token, ".")
	id, _ := uuid.Parse(prefix)
	c := new(call)
	err := p.run(ctx, func(tx *store.Tx) error {
		return tx.QueryRow(`SELECT id, name, role, expires_at, token_hash FROM control.operators
			WHERE id = $1 AND expires_at > $2`, id, p.Writer.Store.Now()).
			Scan(&c.ID, &c.Name, &c.Role, &c.ExpiresAt, &c.tokenHash)
	})
	if errors.Is(err, pgx.ErrNoRows) || err == nil && !hmac.Equal(c.tokenHash, p.hashToken(c.Operator, token)) {
		return nil, errBadToken
	}
	return c, err
}

// stepUp accepts a code once. It commits even when it refuses, since a failure must be counted.
func (p *Plane) stepUp(ctx context.Context, o Operator, code string) (refused error) {
	if code == "" {
		return refusal.New(refusal.StepUpRequired, "A change needs a fresh code from your authenticator, as %s.", HeaderCode)
	}
	err := p.run(ctx, func(tx *store.Tx) error {
		var (
			sealed             []byte
			lastStep, failures int64
			failedAt           time.Time
		)
		err := tx.QueryRow(`SELECT totp_sealed, totp_last_step, failures, failed_at
			FROM control.operators WHERE id = $1 FOR UPDATE`, o.ID).
			Scan(&sealed, &lastStep, &failures, &failedAt)
		if err != nil {
			return err
		}
		secret, err := p.Writer.Store.Keys.Unseal(totpContext(o), sealed)
		if err != nil {
			return fmt.Errorf("unseal the authenticator's secret: %w", err)
		}
		now := p.Writer.Store.Now()
		switch step, left := auth.MatchingStep(string(secret), code, now), failedAt.Add(lockout).Sub(now); {
		case failures >= maxFailures && left > 0:
			refused = refusal.New(refusal.LockedOut, "Too many codes were wrong. Try again in %d min.", int(left.Minutes())+1)
		case step == 0:
			refused = refusal.New(refusal.BadCredentials, "That code is wrong.")
			_, err = tx.Exec(`UPDATE control.operators SET failures = failures + 1, failed_at = $2 WHERE id = $1`, o.ID, now)
		case step <= lastStep:
			refused = refusal.New(refusal.CodeUsed,
				"That code has been used already. Wait for your authenticator to show the next one.")
		default:
			_, err = tx.Exec(`UPDATE control.operators SET failures = 0, totp_last_step = $2 WHERE id = $1`, o.ID, step)
		}
		return err
	})
	if err != nil {
		return err
	}
	return refused
}
