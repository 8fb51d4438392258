package auth

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A policy is a firm's policy as it is stored.
type policy struct {
	record.SignInPolicy
	sealedSecret []byte
}

func (p policy) provider() string { return p.Issuer + " " + p.ClientID }

// context ties the secret to its provider, so that no change of issuer can send it elsewhere.
func (p policy) context() string { return "client secret " + p.provider() }

func policyOf(tx *store.Tx) (p policy, err error) {
	err = tx.QueryRow(`SELECT issuer, client_id, secret_sealed, sso_required_of, emergency_admin, admin_passkeys
		FROM sign_in_policies`).
		Scan(&p.Issuer, &p.ClientID, &p.sealedSecret, &p.SSORequiredOf, &p.EmergencyAdmin, &p.AdminsNeedPasskeys)
	if errors.Is(err, pgx.ErrNoRows) {
		p.SSORequiredOf, err = record.Nobody, nil
	}
	return p, err
}

// SignInSettings returns those of the caller's firm, without the secret.
func (g *Guard) SignInSettings(ctx context.Context, c *Caller) (api.SignInSettings, error) {
	if !record.FirmWide.Has(c.Role) {
		return api.SignInSettings{}, refusal.New(refusal.Forbidden,
			"Only the firm's staff and auditors can read its sign-in policy.")
	}
	_, p, err := g.firmPolicy(ctx, c.Slug)
	return api.SignInSettings{SignInPolicy: p.SignInPolicy, RedirectURI: g.SSO.RedirectURI(c.Slug)}, err
}

// CheckProvider tries an issuer that is new. The present one is not tried,
// so the policy can be changed while it is down.
func (g *Guard) CheckProvider(ctx context.Context, c *Caller, next api.SignInSettings) error {
	switch {
	case strings.ContainsFunc(next.Issuer+next.ClientID+next.ClientSecret, unicode.IsControl):
		return refusal.Field("issuer", "The issuer, the client ID and the secret are each one line of text.")
	case next.Issuer == "" && (next.ClientID+next.ClientSecret != "" || next.SSORequiredOf != record.Nobody):
		return refusal.Field("issuer", "Single sign-on needs the provider's issuer.")
	case next.Issuer != "" && next.ClientID == "":
		return refusal.Field("clientId", "Single sign-on needs the client ID that the provider gave you.")
	}
	_, present, err := g.firmPolicy(ctx, c.Slug)
	if err != nil || next.Issuer == "" || next.Issuer == present.Issuer {
		return err
	}
	return g.SSO.Check(ctx, sso.Provider{Issuer: next.Issuer})
}

// SetSignInSettings stores settings that [Guard.CheckProvider] has passed, and returns the entry to log.
// It ends the other sessions of those of whom they ask more.
func (g *Guard) SetSignInSettings(
	tx *store.LogTx, c *Caller, settings api.SignInSettings,
) (none store.Draft, err error) {
	before, err := policyOf(tx.Tx)
	if err != nil {
		return none, err
	}
	next := policy{settings.SignInPolicy, before.sealedSecret}
	if next.SSORequiredOf == record.Nobody {
		next.EmergencyAdmin = uuid.Nil
	}
	if settings.ClientSecret != "" || next.Issuer == "" {
		next.sealedSecret = g.Store.Keys.Seal(next.context(), []byte(settings.ClientSecret))
	} else if next.provider() != before.provider() {
		return none, refusal.Field("clientSecret", "A new issuer or client ID needs its client secret.")
	}
	_, err = tx.Exec(`INSERT INTO sign_in_policies VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (tenant_id) DO UPDATE
		SET issuer = $2, client_id = $3, secret_sealed = $4,
			sso_required_of = $5, emergency_admin = $6, admin_passkeys = $7`,
		c.Tenant, next.Issuer, next.ClientID, next.sealedSecret,
		next.SSORequiredOf, next.EmergencyAdmin, next.AdminsNeedPasskeys)
	if err != nil {
		return none, err
	}
	if err := cmp.Or(checkTried(tx, c, before, next), checkEmergencyAdmin(tx, next), keepAWayIn(tx, c)); err != nil {
		return none, err
	}
	tightened := slices.DeleteFunc([]record.Role{record.Admin, record.Officer, record.ARUser, record.Auditor},
		func(role record.Role) bool { return !next.asksMoreOf(role, before) })
	_, err = tx.Exec(`DELETE FROM sessions WHERE id <> $1
		AND user_id IN (SELECT id FROM users WHERE record ->> 'role' = ANY ($2))`,
		c.SessionID, tightened)
	draft := store.AccessEntry(record.ActionSetSignInPolicy, c.Author, record.Facts{})
	return draft.With(record.Access{Policy: next.SignInPolicy}), err
}

func (p policy) asksMoreOf(role record.Role, before policy) bool {
	return p.SSORequiredOf.Has(role) && !before.SSORequiredOf.Has(role) ||
		role == record.Admin && p.AdminsNeedPasskeys && !before.AdminsNeedPasskeys
}

// checkTried refuses to require what the admin has not themselves seen work.
func checkTried(tx *store.LogTx, c *Caller, before, next policy) error {
	ways, err := waysOf(tx.Tx, c)
	newlyRequired := before.SSORequiredOf == record.Nobody || next.provider() != before.provider()
	switch {
	case err != nil:
		return err
	case next.SSORequiredOf != record.Nobody && newlyRequired && !ways.Linked:
		return refusal.Field("ssoRequiredOf",
			"First save the provider without requiring it, and link your own account. That shows that it works.")
	case next.AdminsNeedPasskeys && !ways.HasPasskey:
		return refusal.Field("adminsNeedPasskeys", "Add a passkey of your own before you require them.")
	}
	return nil
}

func checkEmergencyAdmin(tx *store.LogTx, p policy) error {
	if p.SSORequiredOf == record.Nobody {
		return nil
	}
	admin, err := CallerFor(tx.Tx, p.EmergencyAdmin, Client{})
	if errors.Is(err, pgx.ErrNoRows) ||
		err == nil && (admin.Role != record.Admin || admin.User.Status != record.Active || !admin.HasTOTP) {
		return refusal.Field("emergencyAdmin",
			"For when the provider is down, name an active admin who has a password and an authenticator.")
	}
	return err
}

// KeepEmergencyAdmin refuses a change to a user that would leave the firm no way in while its provider is down.
func KeepEmergencyAdmin(tx *store.LogTx, user *record.User) error {
	p, err := policyOf(tx.Tx)
	if err == nil && user.ID == p.EmergencyAdmin && (user.Role != record.Admin || user.Status != record.Active) {
		return refusal.New(refusal.IllegalTransition,
			"This is the admin who can sign in while the firm's provider is down. "+
				"Name another in the sign-in policy first.")
	}
	return err
}
