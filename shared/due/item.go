package due

import (
	"cmp"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// An Item is one thing that is owed, because of one record.
type Item struct {
	Kind *record.Kind
	// AR is the AR that it concerns, or the zero UUID for the firm's own.
	ID, AR uuid.UUID
	// Owner is the user who is to see it through: the record's own, or else its AR's supervisor. It may be zero.
	Owner uuid.UUID
	What  string
	By    day.Date
	// Draft, if set, is the start of the record that would meet it.
	Draft record.Record
	// LacksAR means that AR is zero only because a firm's register did not supply it.
	LacksAR bool
	// Confidential means that the AR must not learn of it.
	Confidential bool
}

// Of returns all that is owed because of a record.
func Of(b Books, r record.Record) (items []Item) {
	kind := record.KindOf(r)
	var owed []record.Task
	if ar, ok := r.(*record.AR); ok {
		for _, unmade := range Unmade(b, ar) {
			chase := record.Deadline{What: "Chase the " + unmade.Quarter.String() + " return", By: unmade.By}
			owed = append(owed, record.Task{Deadline: chase})
		}
	}
	if what, by := Next(b, r); by != "" {
		owed = append(owed, record.Task{Deadline: record.Deadline{What: what, By: by}})
	}
	if kind.Tasks != nil && !record.DueUnknown(r) {
		owed = append(owed, kind.Tasks(r, dated(b), b.Today())...)
	}
	for _, task := range owed {
		items = append(items, Item{Kind: kind, ID: r.Base().ID, AR: record.About(r), Owner: ownerOf(b, r),
			What: task.What, By: task.By, Draft: task.Draft, LacksAR: record.Lacks(r, "arId"),
			Confidential: record.IsConfidential(r)})
	}
	return items
}

// Sort puts items soonest first, and those of one day in an order that does not change.
func Sort(items []Item) {
	slices.SortFunc(items, func(a, b Item) int {
		return cmp.Or(cmp.Compare(a.By, b.By), cmp.Compare(a.What, b.What), slices.Compare(a.ID[:], b.ID[:]))
	})
}

func ownerOf(b Books, r record.Record) uuid.UUID {
	own, about := record.Assignee(r), record.About(r)
	if own != uuid.Nil || about == uuid.Nil {
		return own
	}
	for ar := range b.Outlines(record.ARs, about) {
		return record.Assignee(ar)
	}
	return uuid.Nil
}
