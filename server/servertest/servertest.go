// Package servertest runs a real server, on a real PostgreSQL, for the tests of
// its clients.
//
// Deprecated: Not for other programs. It is public only so that Counterfoil's own tests can share it.
package servertest

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// Main runs a package's tests with a PostgreSQL for them, and exits. Call it from TestMain.
func Main(m *testing.M) { harness.Main(m) }

// A Server listens on loopback, and has a database of its own.
type Server struct {
	URL    string
	server *harness.Server
}

// Start runs a server, with no limits on rates to speak of, until the test ends.
func Start(t testing.TB) *Server {
	t.Helper()
	server := harness.Start(t)
	return &Server{URL: server.URL, server: server}
}

// Stop takes the server off the network.
func (s *Server) Stop() { s.server.Stop() }

// Now reads the server's clock, which starts four hours ago and stands still until it is moved.
func (s *Server) Now() time.Time { return s.server.Now() }

// Advance moves the server's clock.
func (s *Server) Advance(d time.Duration) { s.server.Advance(d) }

// A Firm is a tenant whose auditors may sign in.
type Firm struct {
	Slug                    string
	Key                     evidence.Key
	Admin, Officer, Auditor Account
	firm                    *harness.Firm
}

// NewFirm adds a firm to the server.
func (s *Server) NewFirm(slug string) *Firm {
	f := s.server.NewFirm(slug)
	return &Firm{
		Slug: slug, Key: f.Key, Admin: public(f.Admin), Officer: public(f.Officer), Auditor: public(f.Auditor), firm: f,
	}
}

// AddUser adds an active account. ar is the zero UUID, but for an AR user.
func (f *Firm) AddUser(role record.Role, ar uuid.UUID) Account {
	return public(f.firm.AddUser(role, ar))
}

// Rewrite acts as the database's superuser: it replaces text in an entry's body and
// its record's row, and recomputes the chain and the head. withKeys also remakes the
// head's MAC and forgets the last signed checkpoint, so that the server signs it.
func (f *Firm) Rewrite(seq int64, old, replacement string, withKeys bool) {
	f.firm.Rewrite(seq, old, replacement, withKeys)
}

// Withhold deletes an entry's body, as the database's superuser.
func (f *Firm) Withhold(seq int64) { f.firm.Withhold(seq) }

// Nightly does the server's daily work for the firm, and deletes what is past its retention period.
func (f *Firm) Nightly() { f.firm.Nightly() }

// RotateKey changes the firm's signing key, and returns the new one.
func (f *Firm) RotateKey() evidence.Key { return f.firm.RotateKey() }

// An Account is a user who can sign in.
type Account struct {
	ID                    uuid.UUID
	Name, Email, Password string
	account               harness.Account
}

func public(a harness.Account) Account {
	return Account{ID: a.ID, Name: a.Name, Email: a.Email, Password: a.Password, account: a}
}

// Code moves the server's clock on one step and returns a fresh code; or "" for an AR user.
func (a Account) Code() string { return a.account.Code() }

// Export signs in, and has the server send a pack.
func (a Account) Export() { a.account.SignIn().Export() }
