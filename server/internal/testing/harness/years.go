package harness

import "example.com/counterfoil/shared/evidence"

// Nightly does the firm's daily work, and deletes what is past its retention period.
// The database judges ages by the real clock, so a test of years starts in the past.
func (f *Firm) Nightly() {
	s := f.server
	s.t.Helper()
	check(s.t, s.Daily(s.t.Context(), f.ID))
	check(s.t, s.Retention().Run(s.t.Context(), f.ID))
}

// RotateKey changes the firm's signing key, and returns the new one. Key stays the first.
func (f *Firm) RotateKey() evidence.Key {
	s := f.server
	s.t.Helper()
	era, err := s.Notary.Rotate(s.t.Context(), f.ID, "Routine.")
	check(s.t, err)
	return era.Key
}
