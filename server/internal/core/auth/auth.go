// Package auth decides who is asking: passwords and authenticator codes, passkeys, single sign-on,
// sessions, step-up tokens, replicas' credentials, and the single-use links that set them up.
package auth

import (
	"crypto/rand"
	"errors"
	"strings"
	"time"
	"unicode"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/passkey"
	"example.com/counterfoil/server/internal/core/sso"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// How long things last.
const (
	SessionIdle    = 12 * time.Hour
	SessionMax     = 7 * 24 * time.Hour
	StepUpLifetime = 5 * time.Minute
	LinkLifetime   = 24 * time.Hour
	lockoutWindow  = time.Hour
)

// Limits are the limits whose counts are kept in Postgres, so that they hold across all instances of the server.
type Limits struct {
	FailedSignIns int `default:"10" help:"Failed sign-ins for one email in an hour that lock it out."`
	FailedStepUps int `default:"3" help:"Failed step-ups in a row that lock the account out for an hour."`
	Exports       int `default:"5" help:"Exports in an hour, for each session."`
}

// A Guard lets users in: it checks their passwords, codes, sessions and step-ups.
type Guard struct {
	Store  *store.Store
	Limits Limits
	// Environment names this deployment, such as production. An API credential is for one.
	Environment string
	SSO         *sso.Client
	// Passkeys is nil if they cannot work at the server's address.
	Passkeys *passkey.Site

	recent recentSessions
}

// A Client is where a request came from.
type Client struct{ IP, UserAgent string }

// NewClient cleans and shortens a request's address and user agent, which
// anyone can set, so that they are safe to log.
func NewClient(ip, userAgent string) Client {
	printable := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, userAgent[:min(len(userAgent), 300)])
	return Client{IP: ip, UserAgent: printable}
}

// A Caller is a user of a firm, at the time of a request.
type Caller struct {
	store.Author
	Tenant  uuid.UUID
	Slug    string
	Email   string
	HasTOTP bool
	User    *record.User
	Firm    *record.Firm
	// CSRF is the token that the session's writes must carry.
	CSRF string
	// Credential names the API credential of a caller that is a program, and has no User or Firm.
	Credential string
	// Passwordless means that the account was set up by single sign-on.
	Passwordless bool

	// proved is how the user has just shown who they are, in a request that checks that.
	proved       record.Access
	gates        store.Gates
	jurisdiction string
	// presumed is nil unless the caller is from [Guard.Presume], and has not been confirmed.
	presumed *presumption
}

// SystemCaller returns the server itself, acting for a tenant.
func SystemCaller(tenant uuid.UUID) *Caller { return &Caller{Author: store.System, Tenant: tenant} }

// Scope returns what the caller may see.
func (c *Caller) Scope() store.Scope { return store.Scope{Tenant: c.Tenant, AR: c.ARID} }

// CallerFor returns a user as a caller with no session. tx must see the whole firm.
func CallerFor(tx *store.Tx, user uuid.UUID, client Client) (*Caller, error) {
	return scanCaller(tx.QueryRow(`SELECT `+callerColumns+` FROM `+callerTables+` WHERE u.id = $1`, user),
		tx.Scope.Tenant, client)
}

const (
	callerColumns = `t.slug, t.status, t.withheld, t.jurisdictions, u.record, p.record, f.record,
		coalesce((SELECT record ->> 'jurisdiction' FROM appointed_reps WHERE id = u.ar_id), ''),
		EXISTS (SELECT FROM credentials WHERE user_id = u.id AND totp_sealed IS NOT NULL),
		EXISTS (SELECT FROM credentials WHERE user_id = u.id AND password_hash = '')`
	callerTables = `tenants t, firms f, users u JOIN profiles p USING (id)`
)

// scanCaller reads callerColumns, and any that follow them into more.
func scanCaller(row pgx.Row, tenant uuid.UUID, client Client, more ...any) (*Caller, error) {
	c := &Caller{Tenant: tenant}
	var status store.TenantStatus
	var userText, profileText, firmText []byte
	columns := []any{
		&c.Slug, &status, &c.gates.Withheld, &c.gates.Jurisdictions, &userText,
		&profileText, &firmText, &c.jurisdiction, &c.HasTOTP, &c.Passwordless,
	}
	if err := row.Scan(append(columns, more...)...); err != nil {
		return nil, err
	}
	if status == store.Terminated {
		return nil, refusal.New(refusal.AccessEnded, "This firm's service has ended.")
	}
	account, err1 := record.Users.Decode(userText)
	profile, err2 := record.Profiles.Decode(profileText)
	firm, err3 := record.Firms.Decode(firmText)
	if err := errors.Join(err1, err2, err3); err != nil {
		return nil, err
	}
	c.User, c.Firm, c.Email = account.(*record.User), firm.(*record.Firm), profile.(*record.Profile).Email
	c.Author = store.Author{Actor: c.User.Actor(profile.Title()), IP: client.IP, UserAgent: client.UserAgent}
	return c, nil
}

// Current reads the caller's account again, now that the transaction has locked the log's head. The first
// reading was not checked against the log, and the account may have changed since.
func (c *Caller) Current(tx *store.LogTx) (*Caller, error) {
	if c.presumed != nil {
		return nil, ErrUnconfirmed
	} else if c.User == nil {
		return c, nil
	}
	user, err := tx.Get(record.Users, c.ID)
	if err != nil {
		return nil, err
	}
	current := *c
	current.User = user.(*record.User)
	current.Actor = current.User.Actor(c.Name)
	// A caller with no session is following a link, which has its own rules.
	if c.SessionID != uuid.Nil {
		if why := current.User.Barred(c.Firm, tx.Now()); why != "" {
			return nil, refusal.New(refusal.AccessEnded, "%s", why)
		}
	}
	return &current, nil
}

// checkAccess refuses a user who has proved who they are, but may not come in.
func (c *Caller) checkAccess(now time.Time) error {
	if why := c.User.Barred(c.Firm, now); why != "" {
		return refusal.New(refusal.AccessEnded, "%s", why)
	}
	if c.User.NeedsTOTP(c.Firm) && !c.HasTOTP && !c.Passwordless {
		return refusal.New(refusal.Forbidden, "This account needs an authenticator and has none. "+
			"Ask an admin to reset its authenticator, and follow the link.")
	}
	return c.gated()
}

// newSecret returns a bearer secret that names its tenant, and the hash to store.
func (g *Guard) newSecret(purpose string, tenant uuid.UUID) (secret string, hash []byte) {
	secret = tenant.String() + "." + rand.Text()
	return secret, g.hashSecret(purpose, secret)
}

// hashSecret hashes a secret under the server's key, so that a row planted in the database lets nobody in.
func (g *Guard) hashSecret(purpose, secret string) []byte {
	return g.Store.Keys.MAC(purpose, []byte(secret))
}

// tenantOf returns the zero UUID, which is no tenant's, for a secret that is not ours.
func tenantOf(secret string) uuid.UUID {
	prefix, _, _ := strings.Cut(secret, ".")
	tenant, _ := uuid.Parse(prefix)
	return tenant
}

func wait(code refusal.Code, d time.Duration, what string) error {
	minutes := int(d.Minutes()) + 1
	refused := refusal.New(code, "%s Try again in %d min.", what, minutes)
	refused.Details.RetryAfter = int(d.Seconds()) + 1
	return refused
}
