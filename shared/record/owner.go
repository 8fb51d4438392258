package record

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// Assignee returns the member of staff who is to see a record through, or the zero UUID.
func Assignee(r Record) uuid.UUID {
	if f := KindOf(r).Field("ownerId"); f != nil {
		for _, id := range f.Of(r).IDs() {
			return id
		}
	}
	return uuid.Nil
}

// assignOwner gives a record with no owner to the actor.
func assignOwner(r Record, c *Change) error {
	if Assignee(r) == uuid.Nil {
		return assign(KindOf(r).Field("ownerId").Of(r), c.Actor.ID, nil)
	}
	return checkOwner(r, c)
}

// checkOwner refuses a new owner who could not work on the record.
func checkOwner(r Record, c *Change) error {
	owner := Assignee(r)
	if owner == uuid.Nil || c.Records == nil || c.Before != nil && owner == Assignee(c.Before) {
		return nil
	}
	user, err := Get[*User](c.Records, owner)
	if err == nil && (!staff.Has(user.Role) || user.Status == OffBoarded) {
		return refusal.Field("ownerId", "The owner must be one of the firm's admins or compliance officers.")
	}
	return err
}
