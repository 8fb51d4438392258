package app

import (
	"context"
	"crypto/rand"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

// An Account is an invented user, with the secrets that sign it in.
type Account struct {
	ID         uuid.UUID   `json:"id"`
	Name       string      `json:"name"`
	Email      string      `json:"email"`
	Role       record.Role `json:"role"`
	ARID       uuid.UUID   `json:"arId,omitzero"`
	Password   string      `json:"password"`
	TOTPSecret string      `json:"totpSecret"`
}

// AddAccount invites a user and accepts for them, with a random password and, if
// the firm asks for one, an authenticator. It is for the demo and for tests.
func (a *App) AddAccount(
	ctx context.Context, tx *store.LogTx, by *auth.Caller, stepUp string, in api.Invitation,
) (account Account, err error) {
	invited, err := a.Enrol(tx, by, write.Authority{StepUp: stepUp}, in)
	if err != nil {
		return account, err
	}
	user, password := invited.Record.(*record.User), "demo-"+strings.ToLower(rand.Text()[:10])
	hash, err := auth.HashPassword(ctx, password)
	if err != nil {
		return account, err
	}
	if err := auth.SetPassword(tx, user, hash, uuid.Nil); err != nil {
		return account, err
	}
	caller, err := auth.CallerFor(tx.Tx, user.ID, auth.NewClient("192.0.2.1", "Counterfoil demo"))
	if err != nil {
		return account, err
	}
	account = Account{
		ID: user.ID, Name: caller.Name, Email: caller.Email, Role: user.Role, ARID: user.ARID, Password: password,
	}
	if user.NeedsTOTP(caller.Firm) {
		account.TOTPSecret = rand.Text() + rand.Text()[:6]
		if _, err := a.Guard.SetTOTP(tx, user.ID, account.TOTPSecret); err != nil {
			return account, err
		}
	}
	return account, a.Activate(tx, caller)
}
