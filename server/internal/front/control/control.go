// Package control is the operators' side of the server: who they are, what they may
// do to tenants, and the log of what they did.
//
// It has a listener of its own. It reads no cookie and no tenant's header, and an
// operator's token is nothing to the tenants' API. Operators see each tenant's state;
// a tenant's records are read only with an API credential, in that tenant's own log.
package control

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/refusal"
)

// A Plane does what operators ask.
type Plane struct{ Writer *write.Writer }

// Role is what an operator is for. Every role may read.
type Role string

// The roles.
const (
	SuperAdmin Role = "super-admin"
	Compliance Role = "compliance"
	Ops        Role = "ops"
	Auditor    Role = "auditor"
)

var (
	everyone   = []Role{SuperAdmin, Compliance, Ops, Auditor}
	superAdmin = []Role{SuperAdmin}
	compliance = []Role{SuperAdmin, Compliance}
	ops        = []Role{SuperAdmin, Ops}
)

var namePattern = regexp.MustCompile(`^[a-z0-9][a-z0-9._-]{0,62}$`)

func checkName(field, name string) error {
	if !namePattern.MatchString(name) {
		return refusal.Field(field,
			"The %s must be up to 63 lower-case letters, digits, dots, underscores and hyphens.", field)
	}
	return nil
}

// checkReason refuses control characters, among other things, because a reason is later printed in terminals.
func checkReason(reason string) error {
	unprintable := func(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }
	if strings.TrimSpace(reason) == "" || utf8.RuneCountInString(reason) > 2000 || strings.ContainsFunc(reason, unprintable) {
		return refusal.Field("reason", "Give a reason: one line of up to 2,000 characters.")
	}
	return nil
}

func sorted[S ~string](values []S) []S { return slices.Compact(slices.Sorted(slices.Values(values))) }
