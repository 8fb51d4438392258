package record

import (
	"iter"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
)

// A Deadline is what a record is waiting for, and the last day for it. The zero value is none.
type Deadline struct {
	What string
	By   day.Date
}

// Books are a firm's records as they stand, for [Kind.Due] to work from.
type Books interface {
	// FirmAt returns the firm with the settings that were in force at a moment.
	FirmAt(time.Time) *Firm
	// Outlines yields at least the outline of each of an AR's records of a kind.
	// None need outlast the next.
	Outlines(kind *Kind, ar uuid.UUID) iter.Seq[Record]
}

// due adapts a function of one record type to [Kind.Due].
func due[R Record](next func(R, Books) Deadline) func(Record, Books) Deadline {
	return func(r Record, books Books) Deadline { return next(r.(R), books) }
}

// outlinesOf is [Books.Outlines] for a record type.
func outlinesOf[R Record](books Books, ar uuid.UUID) iter.Seq[R] {
	return func(yield func(R) bool) {
		var none R
		for r := range books.Outlines(KindOf(none), ar) {
			if !yield(r.(R)) {
				return
			}
		}
	}
}
