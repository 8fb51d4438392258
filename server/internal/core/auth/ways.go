package auth

import (
	"context"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// Ways are the ways in which one user can prove who they are, and must.
type Ways struct {
	// HasProvider means that the firm has single sign-on, and Linked that the user has an identity there.
	HasProvider, Linked bool
	HasPasskey          bool
	Passwordless        bool

	needsSSO, needsPasskey bool
	// emergency means that the user would need single sign-on, were they not the emergency admin.
	emergency bool
}

// Ways returns the caller's.
func (g *Guard) Ways(ctx context.Context, c *Caller) (ways Ways, err error) {
	err = g.Store.Run(ctx, store.Firm(c.Tenant), func(tx *store.Tx) (err error) {
		ways, err = waysOf(tx, c)
		return err
	})
	return ways, err
}

// waysOf needs a transaction that sees the whole firm, since the policy is hidden from an AR.
func waysOf(tx *store.Tx, c *Caller) (Ways, error) {
	p, err := policyOf(tx)
	if err != nil {
		return Ways{}, err
	}
	covered, exempt := p.SSORequiredOf.Has(c.Role), c.ID == p.EmergencyAdmin
	ways := Ways{
		HasProvider: p.Issuer != "", Passwordless: c.Passwordless,
		needsSSO: covered && !exempt, emergency: covered && exempt,
		needsPasskey: p.AdminsNeedPasskeys && c.Role == record.Admin,
	}
	err = tx.QueryRow(`SELECT coalesce(bool_or(kind = $2), false), coalesce(bool_or(provider = $3), false)
		FROM factors WHERE user_id = $1`, c.ID, api.Passkeys, p.provider()).Scan(&ways.HasPasskey, &ways.Linked)
	return ways, err
}

// Required returns the only factor that will do for the errand, or "" if any will. An admin who
// needs both signs in by the provider, which can thus shut them out, and writes with a passkey.
func (w Ways) Required(errand api.Errand) record.Factor {
	// A factor cannot be asked for in order to get it.
	settingUp := errand == api.ToAddPasskey || errand == api.ToLinkIdentity
	needsPasskey := w.needsPasskey && (w.HasPasskey || !settingUp)
	needsSSO := w.needsSSO && errand != api.ToLinkIdentity
	switch {
	case needsSSO && (errand == api.ToSignIn || !needsPasskey):
		return record.SingleSignOn
	case needsPasskey:
		return record.Passkey
	}
	return ""
}

func (w Ways) allow(factor record.Factor, errand api.Errand) error {
	switch required := w.Required(errand); {
	case required == "" || required == factor:
		return nil
	case required == record.SingleSignOn:
		return refusal.New(refusal.FactorRequired, "Your firm requires single sign-on for this. Use that, in your browser.")
	case w.HasPasskey:
		return refusal.New(refusal.FactorRequired,
			"Your firm requires an admin's passkey for this. Use yours, in your browser.")
	}
	return refusal.New(refusal.FactorRequired,
		"Your firm requires an admin's passkey for this, and you have none. In your browser, choose “Add a passkey”.")
}

// admit holds a factor that has been checked to the firm's policy, and notes it for the log.
func admit(tx *store.LogTx, c *Caller, how record.Access, errand api.Errand) error {
	ways, err := waysOf(tx.Tx, c)
	if err != nil {
		return err
	}
	how.Emergency = ways.emergency && how.Factor != record.SingleSignOn
	c.proved = how
	return ways.allow(how.Factor, errand)
}

func (c *Caller) byPassword() record.Access {
	if c.HasTOTP {
		return record.Access{Factor: record.PasswordAndCode}
	}
	return record.Access{Factor: record.Password}
}
