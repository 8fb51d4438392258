package auth

import (
	"context"
	"encoding/base32"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

var base32NoPadding = base32.StdEncoding.WithPadding(base32.NoPadding)

// Accept follows a link, once, and runs then in the same transaction. Only an
// invitation sets both a password and an authenticator: every other link needs
// one that the user already has, so a reset never gets round the second factor.
func (g *Guard) Accept(
	ctx context.Context, req api.Acceptance, client Client, then func(*store.LogTx, Link) error,
) (accepted api.Accepted, err error) {
	link, err := g.findLink(ctx, req.Token, client)
	if err != nil {
		return accepted, err
	}
	newHash, matches := "", true
	if !link.Purpose.SetsPassword() {
		matches, err = g.matches(ctx, link.Caller, req.Password)
	} else if err = checkStrength(req.Password, link.Caller); err == nil {
		newHash, err = HashPassword(ctx, req.Password)
	}
	if err != nil {
		return accepted, err
	}
	counter := g.failureCounter(link)
	err = g.attempt(ctx, link.Tenant, counter, func(tx *store.LogTx) error {
		if link.Purpose != api.Join {
			// After an authenticator's reset there is none, and this asks only for the password.
			if err := g.prove(tx, link.Caller, matches, req.Code); err != nil {
				return err
			}
		}
		if used, err := tx.Exec(`DELETE FROM links WHERE secret_hash = $1`, g.hashSecret("link", req.Token)); err != nil {
			return err
		} else if used == 0 {
			return errBadLink
		}
		if accepted.RecoveryCodes, err = g.setCredentials(tx, link, req, newHash); err != nil {
			return err
		}
		return then(tx, link)
	}, func(tx *store.LogTx, why refusal.Code) error {
		return g.failed(tx, link.Caller, counter, why)
	})
	if refusal.Of(err).Code == refusal.BadCredentials {
		err = refusal.New(refusal.BadCredentials, "The password or code is wrong.")
	}
	return accepted, err
}

func (g *Guard) setCredentials(
	tx *store.LogTx, link Link, req api.Acceptance, newHash string,
) (recovery []string, err error) {
	if newHash != "" {
		if err := SetPassword(tx, link.User, newHash, uuid.Nil); err != nil {
			return nil, err
		}
	}
	if link.Purpose == api.Reset {
		err = g.finishReset(tx, link)
	}
	if err != nil || !link.Purpose.Enrols() || req.Code == "" && !link.needsCode() {
		return nil, err
	}
	secret := g.enrolmentSecret(req.Token, req.Enrolment)
	if MatchingStep(secret, req.Code, g.Store.Now()) == 0 {
		return nil, refusal.Field("code", "That is not the code that the new authenticator should be showing. "+
			"Check the phone's clock, and try the next.")
	}
	if recovery, err = g.SetTOTP(tx, link.ID, secret); err != nil {
		return nil, err
	}
	if err := g.spendCode(tx, link.Caller, req.Code); err != nil {
		return nil, err
	}
	_, err = tx.Append(store.AccessEntry(record.ActionEnrolTOTP, link.Author, record.Facts{}))
	return recovery, err
}

// finishReset lifts any lockout, since the failures were guesses at a password that has gone.
func (g *Guard) finishReset(tx *store.LogTx, link Link) error {
	if _, err := tx.Exec(`DELETE FROM failed_sign_ins WHERE email_mac = $1`, g.emailMAC(link.Email)); err != nil {
		return err
	}
	_, err := tx.Append(store.AccessEntry(record.ActionPasswordReset, link.Author, record.Facts{}))
	return err
}
