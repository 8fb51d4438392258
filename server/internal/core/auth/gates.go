package auth

import (
	"cmp"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
)

// gated refuses a user whom the operator's gates keep out.
func (c *Caller) gated() error {
	switch c.Role {
	case record.ARUser:
		return cmp.Or(c.gates.Allow(store.Portal), c.gates.Permit(c.jurisdiction))
	case record.Auditor:
		return c.gates.Allow(store.AuditorAccess)
	}
	return nil
}
