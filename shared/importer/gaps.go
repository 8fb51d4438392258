package importer

import (
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A gapFinder finds where the record that a lenient reader made says more than its row did.
type gapFinder struct {
	*File
	// unfilled are the figures that have no column.
	unfilled []*record.Field
	// standIns are what the rules of an import put in the fields of an empty record.
	standIns []record.Value
	// undated are the acts that would meet a deadline, and that have no column.
	undated []*record.Field
	today   day.Date
	books   record.Books
}

// expected are the fields that the rules let go or fill in, but that a reader would take as the firm's word.
var expected = map[*record.Kind]string{
	record.ActionItems: "owedBy", record.Agreements: "coversArs", record.People: "name",
}

func (f *File) newGapFinder(now time.Time) gapFinder {
	g := gapFinder{File: f, unfilled: f.missingFigures(), today: day.Of(now), books: bareBooks{record.NewFirm("", "")}}
	empty := f.Kind.New()
	if do := f.Kind.Action(record.Import).Do; do != nil {
		_ = do(empty, &record.Change{Now: now}) // It fills in what it can before it refuses.
	}
	if f.Kind.Check != nil {
		_ = f.Kind.Check(empty)
	}
	g.standIns = slices.DeleteFunc(record.Values(empty), func(v record.Value) bool {
		return v.IsBlank() || v.Name != "status" && v.Name != "jurisdiction"
	})
	for name := range strings.FieldsSeq(f.Kind.DueUntil) {
		// An empty cell says that the act is not done. A register with no column for it says nothing.
		if f.column(name) < 0 {
			g.undated = append(g.undated, f.Kind.Field(name))
		}
	}
	return g
}

// mark empties each stand-in, and marks all that the row did not supply.
func (g gapFinder) mark(d *draft) {
	for _, f := range slices.Concat(d.unsupplied, g.unfilled) {
		record.MarkNotSupplied(d.Record, f.Name)
	}
	for _, standIn := range g.standIns {
		value := standIn.Of(d.Record)
		stated := slices.Contains(d.given, value.Field) || value.Name == "status" && d.showsStatus()
		if value.Equal(standIn) && !stated {
			d.withdraw(value)
		}
	}
	if name := expected[g.Kind]; name != "" && cell.Blank(d.text(name)) {
		d.withdraw(g.Kind.Field(name).Of(d.Record))
	}
	if g.Kind.Due != nil {
		g.markDeadline(d)
	}
}

// showsStatus reports whether the row's dates show it to be in its first state.
func (d *draft) showsStatus() bool {
	switch r := d.Record.(type) {
	case *record.AR:
		return r.AppointedOn != ""
	case *record.ActionItem:
		return d.file.column("doneOn") >= 0
	}
	return false
}

// withdraw makes a value not supplied, if the row's type has such a field.
func (d *draft) withdraw(value record.Value) {
	if value.Applies() {
		value.Clear()
		record.MarkNotSupplied(d.Record, value.Name)
	}
}

// markDeadline marks what the deadline of a record that seems to be waiting would rest on.
func (g gapFinder) markDeadline(d *draft) {
	deadline := g.Kind.Due(d.Record, g.books)
	if deadline.What == "" {
		return
	}
	for _, name := range g.Kind.DueFrom {
		if value := g.Kind.Field(name).Of(d.Record); value.IsBlank() {
			d.withdraw(value)
		}
	}
	for _, f := range g.undated {
		// The act bears on this deadline if doing it today would move that.
		value := f.Of(d.Record)
		moves := value.Set(string(g.today)) == nil && g.Kind.Due(d.Record, g.books) != deadline
		value.Clear()
		if moves && deadline.By != "" {
			d.withdraw(value)
		}
	}
}

// bareBooks are enough to tell whether a record is waiting for something. They have one AR, which is active.
type bareBooks struct{ firm *record.Firm }

func (b bareBooks) FirmAt(time.Time) *record.Firm { return b.firm }

func (bareBooks) Outlines(kind *record.Kind, _ uuid.UUID) iter.Seq[record.Record] {
	return func(yield func(record.Record) bool) {
		if kind == record.ARs {
			yield(&record.AR{Meta: record.Meta{Status: record.Active}})
		}
	}
}
