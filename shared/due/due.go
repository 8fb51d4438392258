// Package due says what each record is waiting for, and by when. The portal, the
// server's reminders, a reviewer's screens and the checks all ask it, so they cannot disagree.
package due

import (
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// Books are a firm's records as they stand on one day. If they are also
// [record.Books], each deadline follows the settings that were in force when its
// duty arose. Otherwise it follows the present ones.
type Books interface {
	Today() day.Date
	Firm() *record.Firm
	// Outlines yields at least the outline of each record of a kind that is about an AR, or of
	// everyone's for the zero UUID. None need outlast the next. The newest first is quickest.
	Outlines(kind *record.Kind, ar uuid.UUID) iter.Seq[record.Record]
}

// Kinds are those that can fall due, and those that their dates depend on.
var Kinds = slices.DeleteFunc(record.Kinds(), func(k *record.Kind) bool {
	return k.Due == nil && k.Tasks == nil && k != record.AnnualReviews && k != record.Addenda
})

// Next returns what a record is waiting for and by when, or the empty date if nothing.
func Next(b Books, r record.Record) (what string, by day.Date) {
	kind := record.KindOf(r)
	if kind.Due == nil || record.DueUnknown(r) {
		return "", ""
	}
	next := kind.Due(r, dated(b))
	return next.What, next.By
}

func dated(b Books) record.Books {
	if books, ok := b.(record.Books); ok {
		return books
	}
	return undated{b}
}

// undated are books that know only the firm's present settings.
type undated struct{ Books }

func (u undated) FirmAt(time.Time) *record.Firm { return u.Firm() }
