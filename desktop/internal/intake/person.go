package intake

import (
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// addProfile puts a person's name where a firm's log keeps it. The person's own record has
// it too, as their row did, so that a search finds the row and a change to it is seen.
func (d *drafter) addProfile(person *record.Person) error {
	var held *record.Profile
	if d.held.view != nil {
		held = view.One[*record.Profile](d.held.view, person.ID)
	}
	profile := &record.Profile{Meta: record.Meta{ID: person.ID}, Name: person.Name}
	switch {
	case held == nil && person.Name != "":
		return d.spool.add(record.Deliver, profile, nil)
	case held != nil && held.Name != person.Name:
		profile.CreatedAt = held.CreatedAt
		return d.spool.add(record.Redeliver, profile, nil)
	}
	return nil
}
