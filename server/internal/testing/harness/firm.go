package harness

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A Firm is a tenant whose auditors may sign in, with an account in each firm-wide role.
type Firm struct {
	ID                      uuid.UUID
	Slug                    string
	Key                     evidence.Key
	Admin, Officer, Auditor Account

	server *Server
	added  atomic.Int64
}

// An Account is a user who can sign in.
type Account struct {
	app.Account
	Firm *Firm
}

// NewFirm adds a firm to the server.
func (s *Server) NewFirm(slug string) *Firm {
	s.t.Helper()
	f := &Firm{Slug: slug, server: s}
	settings := record.NewFirm("Example Principal Ltd", "990001")
	settings.AuditorAccess = true
	check(s.t, s.Store.CreateTenant(s.t.Context(), slug, func(tx *store.LogTx) error {
		f.ID, f.Key = tx.Scope.Tenant, tx.Head.Key
		return s.Found(tx, settings)
	}))
	f.Admin = f.addUser(record.Admin, uuid.Nil, "Example Admin", "admin")
	f.Officer = f.addUser(record.Officer, uuid.Nil, "Example Officer", "officer")
	f.Auditor = f.addUser(record.Auditor, uuid.Nil, "Example Auditor", "auditor")
	return f
}

// Firm returns a tenant that the test has made for itself, with no accounts.
func (s *Server) Firm(slug string, key evidence.Key) *Firm {
	return &Firm{ID: key.Tenant(), Slug: slug, Key: key, server: s}
}

// AddUser adds an active account. ar is the zero UUID, but for an AR user. An
// auditor's access lasts 90 days.
func (f *Firm) AddUser(role record.Role, ar uuid.UUID) Account {
	f.server.t.Helper()
	n := f.added.Add(1)
	return f.addUser(role, ar, fmt.Sprintf("Example User %d", n), fmt.Sprintf("user%d", n))
}

func (f *Firm) addUser(role record.Role, ar uuid.UUID, name, mailbox string) Account {
	s, account := f.server, Account{Firm: f}
	s.t.Helper()
	user := &record.User{Meta: record.Meta{ARID: ar}, Role: role}
	if role == record.Auditor {
		user.ExpiresOn = day.Of(s.Now()).AddDays(90)
	}
	invitation := write.Inviting(user, &record.Profile{Name: name, Email: mailbox + "@" + f.Slug + ".example.com"})
	check(s.t, s.Store.Append(s.t.Context(), store.Firm(f.ID), func(tx *store.LogTx) (err error) {
		account.Account, err = s.AddAccount(s.t.Context(), tx, auth.SystemCaller(f.ID), "", invitation)
		return err
	}))
	return account
}

// SetStatus changes the firm's status, with no operator and no entry.
func (f *Firm) SetStatus(status store.TenantStatus) {
	s := f.server
	s.t.Helper()
	check(s.t, s.Store.Append(s.t.Context(), store.Firm(f.ID), func(tx *store.LogTx) error {
		return tx.SetStatusAndGates(status, tx.Head.Gates)
	}))
}

// Code moves the server's clock on one step, since a code is good only once, and
// returns the authenticator's code; or "" if the account has none.
func (a Account) Code() string {
	if a.TOTPSecret == "" {
		return ""
	}
	s := a.Firm.server
	s.Advance(30 * time.Second)
	code, err := totp.GenerateCode(a.TOTPSecret, s.Now())
	check(s.t, err)
	return code
}

// Log returns the firm's whole log as the database has it, each entry checked on its own.
func (f *Firm) Log() (log []evidence.Checked) {
	s := f.server
	s.t.Helper()
	check(s.t, s.Store.Snapshot(s.t.Context(), store.Firm(f.ID), func(tx *store.Tx) error {
		for entry, err := range tx.Entries(0, evidence.MaxInteger) {
			if err != nil {
				return err
			}
			checked, err := evidence.Inspect(int64(len(log)), entry.Clone())
			if err != nil {
				return err
			}
			log = append(log, checked)
		}
		return nil
	}))
	return log
}
