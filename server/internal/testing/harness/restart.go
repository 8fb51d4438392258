package harness

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/upkeep/recovery"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
)

// restart stops the server, runs statements on its cluster, and serves again at the same address.
func (s *Server) restart(statements ...string) {
	s.t.Helper()
	s.Stop()
	s.Close()
	for _, sql := range statements {
		Exec(s.t, cluster.URL("postgres"), sql)
	}
	listener, err := net.Listen("tcp", strings.TrimPrefix(s.URL, "http://"))
	check(s.t, err)
	s.serve(listener)
}

func (s *Server) databaseName() string {
	address, err := url.Parse(s.SuperuserURL)
	check(s.t, err)
	return strings.TrimPrefix(address.Path, "/")
}

// A Backup is a database as it once was.
type Backup string

// Blank is the backup of a database that has been migrated and nothing more.
const Blank Backup = template

// Backup copies the database, between a stop and a start.
func (s *Server) Backup() Backup {
	name := fmt.Sprintf("backup_%d", databases.Add(1))
	s.restart(fmt.Sprintf("CREATE DATABASE %s TEMPLATE %s STRATEGY FILE_COPY", name, s.databaseName()))
	return Backup(name)
}

// RollBack drops the database, and starts the server again on the backup.
func (s *Server) RollBack(to Backup) {
	name := s.databaseName()
	s.restart("DROP DATABASE "+name+" WITH (FORCE)",
		fmt.Sprintf("CREATE DATABASE %s OWNER %s TEMPLATE %s STRATEGY FILE_COPY", name, app.OwnerRole, to))
}

// Readmit takes an account that has no credentials through its link, and returns it with its new authenticator.
func (a Account) Readmit() Account {
	s := a.Firm.server
	s.t.Helper()
	link, err := s.Readmit(s.t.Context(), a.Firm.ID, a.ID)
	check(s.t, err)
	token := path.Base(link)
	offer, err := s.Guard.Offer(s.t.Context(), token, "")
	check(s.t, err)
	a.TOTPSecret = offer.Secret
	s.Stranger().Do(http.MethodPost, "/api/auth/accept", api.Acceptance{
		Token: token, Password: a.Password, Code: a.Code(), Enrolment: offer.Enrolment,
	}).Want(http.StatusOK)
	return a
}

// Restore restores the firm from a source or, if that is nil, from the durable copy.
func (f *Firm) Restore(source recovery.Source, options ...func(*recovery.Request)) (recovery.Restored, error) {
	s := f.server
	s.t.Helper()
	if source == nil {
		copied, err := s.Copy.Read(s.t.Context(), f.ID)
		check(s.t, err)
		source = copied
	}
	req := recovery.Request{Source: source, Key: f.Key, Slug: f.Slug, OwnerURL: s.OwnerURL}
	for _, option := range options {
		option(&req)
	}
	return recovery.Restore(s.t.Context(), s.Writer, req)
}

// Ship brings the firm's durable copy up to date.
func (f *Firm) Ship() {
	f.server.t.Helper()
	check(f.server.t, f.server.Copy.Ship(f.server.t.Context(), f.ID))
}

// Check runs the integrity check, and returns the messages of its findings, a line each.
func (f *Firm) Check() string {
	s := f.server
	s.t.Helper()
	report, err := s.Integrity().Check(s.t.Context(), f.ID)
	check(s.t, err)
	var lines []string
	for _, finding := range report.Findings {
		lines = append(lines, finding.Message)
	}
	return strings.Join(lines, "\n")
}

// CopyDir returns the folder of the durable copy, unless the test has put that elsewhere.
func (s *Server) CopyDir() string { return filepath.Join(s.Config.Keys, "..", "copy") }

// AdmitLoss admits whatever the firm's log lacks.
func (f *Firm) AdmitLoss(seen ...evidence.Checkpoint) (recovery.Admitted, error) {
	s := f.server
	return recovery.Admit(s.t.Context(), s.Writer, s.Copy,
		recovery.Admission{Tenant: f.ID, Reason: "Disk failure", Seen: seen})
}

// ForgetSigned leaves the key folder as one from an older backup would be: with no memory of the firm's newest checkpoint.
func (f *Firm) ForgetSigned() {
	config := f.server.Config
	check(f.server.t, os.Remove(filepath.Join(config.Keys, "signed", config.Instance, f.ID.String())))
}

// Resume clears the firm's stops, if its log holds all that was signed.
func (f *Firm) Resume() error {
	s := f.server
	return recovery.Resume(s.t.Context(), s.Store, s.Copy, f.ID, false)
}

// Show shows the server a checkpoint, as a replica does before it signs in.
func (c *Client) Show(firm string, checkpoint evidence.Checkpoint) *Reply {
	c.server.t.Helper()
	return c.Do(http.MethodPost, "/api/sync/held",
		api.Held{Firm: firm, Checkpoint: string(checkpoint.Note), Holder: "Example laptop"})
}
