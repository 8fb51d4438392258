package importer

import (
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A gapFinder finds where the record that a lenient reader made says more than its row did.
type gapFinder struct {
	*File
	// unfilled are the figures that have no column.
	unfilled []*record.Field
	// standIns are what the rules of an import put in the fields of an empty record.
	standIns []record.Value
	books    record.Books
}

func (f *File) newGapFinder(now time.Time) gapFinder {
	empty := f.Kind.New()
	if do := f.Kind.Action(record.Import).Do; do != nil {
		_ = do(empty, &record.Change{Now: now}) // It fills in what it can before it refuses.
	}
	if f.Kind.Check != nil {
		_ = f.Kind.Check(empty)
	}
	standIns := slices.DeleteFunc(record.Values(empty), func(v record.Value) bool {
		// An amount with no currency is in pounds, and is shown so.
		return v.IsBlank() || v.Field == ledgerCurrency || v.Type != record.Choice && v.Type != record.Text
	})
	return gapFinder{f, f.missingFigures(), standIns, emptyBooks{record.NewFirm("", "")}}
}

// mark empties each stand-in, and marks all that the row did not supply.
func (g gapFinder) mark(d *draft) {
	for _, f := range slices.Concat(d.unsupplied, g.unfilled) {
		record.MarkNotSupplied(d.Record, f.Name)
	}
	if ar, ok := d.Record.(*record.AR); ok && ar.AppointedOn != "" {
		d.given = append(d.given, g.Kind.Field("status")) // A date that is still to come shows it to be pending.
	}
	for _, standIn := range g.standIns {
		if value := standIn.Of(d.Record); value.Equal(standIn) && !slices.Contains(d.given, standIn.Field) {
			value.Clear()
			record.MarkNotSupplied(d.Record, value.Name)
		}
	}
	if g.Kind.Due == nil || g.Kind.Due(d.Record, g.books).What == "" {
		return
	}
	record.MarkNotSupplied(d.Record, g.Kind.DueFrom...)
	// An empty cell says that the act is not done. A register with no column for it says nothing.
	if g.column(g.Kind.DueUntil) < 0 {
		record.MarkNotSupplied(d.Record, g.Kind.DueUntil)
	}
}

// emptyBooks are enough to tell whether a record is waiting for something.
type emptyBooks struct{ firm *record.Firm }

func (b emptyBooks) FirmAt(time.Time) *record.Firm { return b.firm }

func (emptyBooks) Outlines(*record.Kind, uuid.UUID) iter.Seq[record.Record] {
	return slices.Values([]record.Record{})
}
