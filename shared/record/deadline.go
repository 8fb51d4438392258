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

// A Task is a deadline that is met by making another record. Draft, if set, is the start of that record.
type Task struct {
	Deadline
	Draft Record
}

// Books are a firm's records as they stand, for [Kind.Due] to work from.
type Books interface {
	// FirmAt returns the firm with the settings that were in force at a moment.
	FirmAt(time.Time) *Firm
	// Outlines yields at least the outline of each record of a kind that is [About] an AR,
	// or of everyone's for the zero UUID. None need outlast the next.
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

// tasks adapts a function of one record type to [Kind.Tasks].
func tasks[R Record](list func(R, Books, day.Date) []Task) func(Record, Books, day.Date) []Task {
	return func(r Record, books Books, today day.Date) []Task { return list(r.(R), books, today) }
}

// hasAny reports whether some outline of an AR's passes a test.
func hasAny[R Record](books Books, ar uuid.UUID, test func(R) bool) bool {
	for r := range outlinesOf[R](books, ar) {
		if test(r) {
			return true
		}
	}
	return false
}

func isSupervised(books Books, ar uuid.UUID) bool { return hasAny(books, ar, (*AR).Supervised) }
