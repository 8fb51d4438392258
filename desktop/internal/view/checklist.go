package view

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A Step is one item of a new firm's checklist.
type Step struct {
	Label string
	Done  bool
	// Kind is the list on which it is done.
	Kind *record.Kind
}

// Checklist returns what a firm must do before daily use.
func (v *View) Checklist() []Step {
	firm := v.Firm()
	hasUser := func(role record.Role) bool {
		for r := range v.eachPartial(record.Users, uuid.Nil) {
			if u := r.(*record.User); u.Role == role && u.Status != record.OffBoarded {
				return true
			}
		}
		return false
	}
	has := func(kind *record.Kind) bool { return v.Count(kind, uuid.Nil) > 0 }
	return []Step{
		{
			"Give the firm's address, year end and SM&CR tier",
			firm.RegisteredAddress != "" && firm.YearEnd != "" && firm.SMCRTier != "", record.Firms,
		},
		{"Invite a compliance officer", hasUser(record.Officer), record.Users},
		{"Register a senior manager", has(record.SMFHolders), record.SMFHolders},
		{"Add or import your ARs", has(record.ARs), record.ARs},
		{"Invite someone at an AR to the portal", hasUser(record.ARUser), record.Users},
	}
}
