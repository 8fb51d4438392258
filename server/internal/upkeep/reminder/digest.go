package reminder

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

const (
	// noticeDays is how far ahead a digest looks, and maxLines how much of that it lists.
	noticeDays = 7
	maxLines   = 50
)

// books are the records that can fall due. They are [due.Books].
type books struct {
	today day.Date
	due.Settings
	filed map[shelf][]record.Record
}

type shelf struct {
	kind *record.Kind
	ar   uuid.UUID
}

func (b *books) Today() day.Date    { return b.today }
func (b *books) Firm() *record.Firm { return b.FirmAt(b.today.End()) }
func (b *books) Outlines(kind *record.Kind, ar uuid.UUID) iter.Seq[record.Record] {
	return slices.Values(b.filed[shelf{kind, ar}])
}

func readBooks(tx *store.Tx, today day.Date) (b *books, err error) {
	b = &books{today: today, filed: map[shelf][]record.Record{}}
	if b.Settings, err = tx.Settings(); err != nil {
		return nil, err
	}
	for _, kind := range due.Kinds {
		records, err := tx.List(kind, uuid.Nil)
		if err != nil {
			return nil, err
		}
		b.filed[shelf{kind, uuid.Nil}] = records
		for _, r := range records {
			if at := (shelf{kind, record.About(r)}); at.ar != uuid.Nil {
				b.filed[at] = append(b.filed[at], r)
			}
		}
	}
	return b, nil
}

type deadline struct {
	by   day.Date
	what string
}

func (b *books) deadlines() (found []deadline) {
	for _, kind := range due.Kinds {
		for r := range b.Outlines(kind, uuid.Nil) {
			for _, item := range due.Of(b, r) {
				if item.By <= b.today.AddDays(noticeDays) {
					found = append(found, deadline{item.By, item.What + ": " + b.describe(r)})
				}
			}
		}
	}
	return found
}

// describe names an AR, but quotes none of its records: email is no place for those.
// Nor does it say whom a confidential record is about.
func (b *books) describe(r record.Record) string {
	kind := record.KindOf(r)
	switch ars := b.filed[shelf{record.ARs, record.Owner(r)}]; {
	case kind == record.ARs || kind == record.Firms || kind == record.CalendarItems || kind == record.Controls:
		return r.Title()
	case record.Owner(r) != uuid.Nil && len(ars) > 0:
		return kind.Noun() + " at " + ars[0].Title()
	}
	return kind.Noun()
}

// digest returns a line for each deadline, soonest first.
func (b *books) digest() (lines []string) {
	found := b.deadlines()
	slices.SortFunc(found, func(x, y deadline) int { return cmp.Or(cmp.Compare(x.by, y.by), cmp.Compare(x.what, y.what)) })
	for _, d := range found[:min(len(found), maxLines)] {
		state := "Due "
		if d.by < b.today {
			state = "Overdue since "
		}
		lines = append(lines, state+d.by.Long()+". "+d.what)
	}
	if more := len(found) - maxLines; more > 0 {
		lines = append(lines, fmt.Sprintf("And %d more.", more))
	}
	return lines
}
