package record

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// Role is what a user is to the firm. Each user has one.
type Role string

// The four roles of users, and the two actors that are not users.
const (
	Admin    Role = "principal-admin"
	Officer  Role = "principal-compliance-officer"
	ARUser   Role = "ar-user"
	Auditor  Role = "fca-auditor"
	Operator Role = "operator"
	System   Role = evidence.RoleSystem
)

// Roles is a cell of the permission matrix.
type Roles []Role

// Has reports whether role is among the roles.
func (r Roles) Has(role Role) bool { return slices.Contains(r, role) }

var (
	admin   = Roles{Admin}
	officer = Roles{Officer}
	arUser  = Roles{ARUser}
	system  = Roles{System}
	staff   = Roles{Admin, Officer}

	// FirmWide are the roles that see the whole firm, and may keep a replica of it.
	FirmWide = Roles{Admin, Officer, Auditor}
	// everyone adds AR users, who only ever see their own AR's records.
	everyone = Roles{Admin, Officer, Auditor, ARUser}
)

// Preset narrows what an officer may write.
type Preset string

// The presets. An officer with none has the whole role.
const (
	Manager  Preset = "manager"
	ReadOnly Preset = "read-only"
)

// An Actor is whoever takes an action.
type Actor struct {
	ID     uuid.UUID
	Name   string
	Role   Role
	ARID   uuid.UUID
	Preset Preset
	// Grants are further actions, by name, that this one user may take.
	Grants []string
}

// May reports whether the actor may take the action, on a record that it can see.
func (a Actor) May(action *Action) bool {
	if slices.Contains(a.Grants, action.Name()) && action.GrantableTo(a.Role) {
		return true
	}
	narrowed := a.Preset == ReadOnly || a.Preset == Manager && !action.kind.Managed
	return action.By.Has(a.Role) && (!narrowed || action.Own)
}

// GrantableTo reports whether a grant may give the action to a user of the role.
// No grant gives an auditor a write, anyone a terminal action or an import, or
// reaches the records that say who may do what.
func (a *Action) GrantableTo(role Role) bool {
	staffWork := a.By.Has(Admin) || a.By.Has(Officer)
	return staffWork && !a.Terminal && a.Verb != Import && a.kind.Grantees.Has(role)
}
