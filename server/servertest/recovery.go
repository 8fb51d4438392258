package servertest

import (
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/recovery"
	"example.com/counterfoil/sync/pack"
)

// Backup copies the database, and returns a function that puts the copy back.
func (s *Server) Backup() (rollBack func()) {
	backup := s.server.Backup()
	return func() { s.server.RollBack(backup) }
}

// DropDatabase leaves the server running on an empty database.
func (s *Server) DropDatabase() { s.server.RollBack(harness.Blank) }

// Ship brings the firm's durable copy up to date.
func (f *Firm) Ship() { f.firm.Ship() }

// Check runs the integrity check, and returns its findings, a line each.
func (f *Firm) Check() string { return f.firm.Check() }

// RestoreFromCopy restores the firm from the durable copy.
func (f *Firm) RestoreFromCopy() error {
	_, err := f.firm.Restore(nil)
	return err
}

// RestoreFrom restores the firm from a pack.
func (f *Firm) RestoreFrom(p *pack.Pack) error {
	_, err := f.firm.Restore(p)
	return err
}

// AdmitLoss admits whatever the firm's log lacks, and returns the seq of that entry.
func (f *Firm) AdmitLoss() (int64, error) {
	admitted, err := f.firm.AdmitLoss()
	return admitted.Seq, err
}

// Readmit gives an account that a restore left with no credentials its password again, and a new authenticator.
func (a Account) Readmit() Account { return public(a.account.Readmit()) }

// ForgetSigned makes the key folder forget the firm's newest checkpoint, as if that were restored too.
func (f *Firm) ForgetSigned() { f.firm.ForgetSigned() }

// DiscardFork is like [Firm.RestoreFrom], in place of another history that the server wrote.
func (f *Firm) DiscardFork(p *pack.Pack) error {
	_, err := f.firm.Restore(p, func(r *recovery.Request) { r.DiscardFork = true })
	return err
}

// ResumeWrites clears the firm's stops.
func (f *Firm) ResumeWrites() error { return f.firm.Resume() }
