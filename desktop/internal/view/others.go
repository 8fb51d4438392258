package view

import (
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A Withheld is an action that a record's state allows, but not the user's role.
type Withheld struct {
	Action *record.Action
	// Roles says who can take it, as in "an admin", and People names some of the firm's staff who can.
	Roles, People string
}

// WithheldFrom returns the actions that others can take on r now or, if r is nil, those that make a record of the kind.
// It reads nothing, and so leaves People empty.
func WithheldFrom(user record.Actor, kind *record.Kind, r record.Record, now time.Time) (all []Withheld) {
	var verbs []string
	for _, own := range kind.Offered(user, r, now) {
		verbs = append(verbs, own.Verb)
	}
	for _, role := range []record.Role{record.Admin, record.Officer, record.ARUser} {
		for _, a := range kind.Offered(record.Actor{Role: role}, r, now) {
			i := slices.IndexFunc(all, func(w Withheld) bool { return w.Action.Verb == a.Verb })
			switch {
			case a.Indirect && a.Verb != record.Invite || slices.Contains(verbs, a.Verb):
			case i < 0:
				all = append(all, Withheld{Action: a, Roles: anyOfRole(role, user)})
			default:
				all[i].Roles += " or " + anyOfRole(role, user)
			}
		}
	}
	return all
}

func anyOfRole(role record.Role, user record.Actor) string {
	switch role {
	case record.Admin:
		return "an admin"
	case record.ARUser:
		return "the AR"
	case user.Role:
		return "an officer with the whole role"
	}
	return "an officer"
}

// mostNamed is how many people a [Withheld] names.
const mostNamed = 3

// WithheldOn is [WithheldFrom] for a record, with the people named. It reads the staff's accounts.
func (v *View) WithheldOn(r record.Record, user record.Actor, now time.Time) []Withheld {
	all := WithheldFrom(user, record.KindOf(r), r, now)
	if all == nil {
		return nil
	}
	staff := v.activeStaff()
	for i, w := range all {
		var names []string
		for _, person := range staff {
			if _, err := w.Action.Kind().Choose(person, w.Action.Verb, r, now); err == nil {
				names = append(names, person.Name)
			}
		}
		if len(names) > mostNamed {
			names = append(names[:mostNamed], "…")
		}
		all[i].People = strings.Join(names, ", ")
	}
	return all
}

func (v *View) activeStaff() (staff []record.Actor) {
	for o := range v.Outlines(record.Users, uuid.Nil) {
		role := record.Role(o.Field("role"))
		if o.Status() != record.Active || role != record.Admin && role != record.Officer {
			continue
		}
		if user := One[*record.User](v, o.ID); user != nil {
			staff = append(staff, user.Actor(o.Title()))
		}
	}
	return staff
}
