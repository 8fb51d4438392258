package evidence

import (
	"time"

	"github.com/google/uuid"
)

// A Chain is the growing end of a log: what a writer needs to add the next entry.
type Chain struct {
	Tenant uuid.UUID
	Tree   Tree
	Last   Hash
	// At is the time of the last event.
	At time.Time
}

// Append completes the event with its place in the log and the hashes of its
// parts, and returns the entry. A time earlier than the last is moved up to it.
func (c *Chain) Append(e *Event, body, client []byte) Entry {
	e.TenantID, e.Seq, e.PrevHash = c.Tenant, c.Tree.Size, c.Last
	e.At = e.At.UTC().Truncate(time.Microsecond)
	if e.At.Before(c.At) {
		e.At = c.At
	}
	if body != nil {
		e.BodyHash = Sum(body)
	}
	if client != nil {
		e.ClientHash = Sum(client)
	}
	line := e.Line()
	c.Last, c.At = Sum(line), e.At
	c.Tree.Append(c.Last)
	return Entry{Event: line, Body: body, Client: client}
}
