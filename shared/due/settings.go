package due

import (
	"slices"
	"time"

	"example.com/counterfoil/shared/record"
)

// Settings are the versions of a firm's own record, oldest first. A deadline follows
// the one that was in force when its duty arose, so a later change moves none.
type Settings []Setting

// A Setting is a version of the firm's record, and the moment from which it held.
type Setting struct {
	From time.Time
	Firm *record.Firm
}

// Add appends a version. A number that no server would have accepted keeps the
// value that it had before, or else the default, so that it can hide nothing.
func (s *Settings) Add(from time.Time, firm *record.Firm) {
	before, usable := s.FirmAt(from), record.Clone(firm)
	for _, problem := range record.Firms.Action(record.Update).Validate(nil, usable, from) {
		if f := record.Firms.Field(problem.Field); f.Claim == record.InForce {
			f.Of(usable).Take(f.Of(before))
		}
	}
	*s = append(*s, Setting{from, usable})
}

// FirmAt returns the version in force at a moment. The first also stands for the time before it.
func (s Settings) FirmAt(moment time.Time) *record.Firm {
	if len(s) == 0 {
		return record.NewFirm("Unknown firm", "")
	}
	later := slices.IndexFunc(s[1:], func(version Setting) bool { return version.From.After(moment) })
	if later < 0 {
		return s[len(s)-1].Firm
	}
	return s[later].Firm
}
