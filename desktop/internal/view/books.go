package view

import (
	"iter"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// dueBooks is a view as package due reads it.
type dueBooks struct {
	*View
	// ars, if it is set, has the outline of every AR. Nearly every deadline reads its AR's.
	ars map[uuid.UUID]record.Record
}

func (v *View) books() *dueBooks { return &dueBooks{View: v} }

// booksForAll is [View.books] for a job that asks about every record.
func (v *View) booksForAll() *dueBooks {
	b := &dueBooks{v, make(map[uuid.UUID]record.Record, v.Count(record.ARs, uuid.Nil))}
	for _, ar := range partials[*record.AR](v, uuid.Nil) {
		b.ars[ar.ID] = ar
	}
	return b
}

func (b *dueBooks) Outlines(kind *record.Kind, ar uuid.UUID) iter.Seq[record.Record] {
	if kind == record.ARs {
		if r := b.ars[ar]; r != nil {
			return func(yield func(record.Record) bool) { yield(r) }
		}
	}
	return b.eachPartial(kind, ar)
}
