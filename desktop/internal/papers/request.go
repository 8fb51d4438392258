package papers

import (
	"cmp"
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
)

// A Request is something that the firm was asked for, and what came of it.
type Request struct {
	ID   uuid.UUID `json:"id"`
	What string    `json:"what"`
	// Of is who was asked.
	Of       string   `json:"of,omitzero"`
	Asked    day.Date `json:"asked"`
	Due      day.Date `json:"due,omitzero"`
	Received day.Date `json:"received,omitzero"`
	// Reply says what came, and Delivery names the delivery that brought it.
	Reply    string `json:"reply,omitzero"`
	Delivery string `json:"delivery,omitzero"`
}

func (r Request) key() (kind, uuid.UUID) { return requestKind, r.ID }

func (r Request) check() error {
	if err := checkDates("the request", r.Asked, r.Due, r.Received); err != nil {
		return err
	}
	switch {
	case r.Asked == "":
		return errors.New("a request needs the date on which it was made")
	case r.Due != "" && r.Due < r.Asked:
		return errors.New("a request cannot be due before it was made")
	case r.Received != "" && r.Received < r.Asked:
		return errors.New("a request cannot be answered before it was made")
	}
	return cmp.Or(checkGiven("the request", r.What), checkText("the request", r.What, MaxText),
		checkLine("who was asked", r.Of), checkText("the reply", r.Reply, MaxText), checkLine("the delivery", r.Delivery))
}

// Status says whether the firm has answered, and if not whether it is late.
func (r Request) Status(today day.Date) string {
	switch {
	case r.Received != "":
		return "Received"
	case r.Due != "" && r.Due < today:
		return "Overdue"
	}
	return "Waiting"
}

// SaveRequest adds a request that has no id, or replaces the one with its id.
// One with no date is made today.
func (p *Papers) SaveRequest(r Request) (Request, error) {
	if _, err := find[Request](p, r.ID); err != nil {
		return r, err
	}
	r.ID, r.Asked = cmp.Or(r.ID, newID()), cmp.Or(r.Asked, day.Of(p.Now()))
	return r, p.put(r)
}
