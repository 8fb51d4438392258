package servertest

import (
	"testing"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/shared/record"
)

// StartWithMail is like [Start], but the server sends email through a relay on loopback.
func StartWithMail(t testing.TB) *Server {
	t.Helper()
	server := harness.Start(t, mailtest.Start(t, nil).Configure)
	return &Server{URL: server.URL, server: server}
}

// InviteUnreachable invites an officer whose address the relay refuses, and waits until it has.
func (f *Firm) InviteUnreachable(t testing.TB, s *Server, name string) {
	t.Helper()
	invitation := write.Inviting(&record.User{Role: record.Officer}, &record.Profile{Name: name, Email: mailtest.Unknown})
	if _, err := s.server.Invite(t.Context(), auth.SystemCaller(f.firm.ID), write.Authority{}, invitation); err != nil {
		t.Fatal(err)
	}
	harness.Await(t, s.server.SuperuserURL, `SELECT EXISTS (SELECT FROM undelivered)`)
}
