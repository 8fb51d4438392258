package view

import (
	"fmt"
	"iter"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A Ref says which record is meant, and nothing of what it holds.
type Ref struct {
	Kind *record.Kind
	ID   uuid.UUID
	// AR is the AR that the record is about or is, or else the zero UUID.
	AR uuid.UUID
}

// RefTo returns the reference to a record.
func RefTo(r record.Record) Ref { return Ref{record.KindOf(r), r.Base().ID, record.About(r)} }

// An Outline is the few fields of a record that its title, its row in a list and its deadlines
// need. It comes from memory. It is not a [record.Record], so that it cannot be shown, exported
// or edited as if its other fields were empty: for those, [View.Get] the record.
type Outline struct {
	Ref
	view *View
	// partial has only the outline's fields. No such record leaves this package.
	partial record.Record
}

func (v *View) outlineOf(partial record.Record) Outline { return Outline{RefTo(partial), v, partial} }

// Outline returns the outline of one record, if it is in view. The kind may be nil, and then has no records.
func (v *View) Outline(kind *record.Kind, id uuid.UUID) (o Outline, found bool) {
	if partial := v.partial(kind, id); partial != nil {
		return v.outlineOf(partial), true
	}
	return Outline{}, false
}

// Outlines yields the outline of each of an AR's records of a kind, or everyone's for the zero UUID, newest first.
func (v *View) Outlines(kind *record.Kind, ar uuid.UUID) iter.Seq[Outline] {
	return func(yield func(Outline) bool) {
		for _, seq := range slices.Backward(v.catalogue().Seqs(kind, ar)) {
			if !yield(v.outlineOf(v.partialAt(kind, seq))) {
				return
			}
		}
	}
}

// Title is [View.Title] of the record.
func (o Outline) Title() string { return o.view.Title(o.partial) }

// FullTitle is [View.FullTitle] of the record.
func (o Outline) FullTitle() string { return o.view.FullTitle(o.partial) }

// Seq returns the entry that holds the record.
func (o Outline) Seq() int64 { return o.view.Seq(o.partial) }

// Status returns the record's status.
func (o Outline) Status() record.Status { return o.partial.Base().Status }

// IsConfidential is [record.IsConfidential] of the record.
func (o Outline) IsConfidential() bool { return record.IsConfidential(o.partial) }

// StatusCell is [View.StatusCell] of the record.
func (o Outline) StatusCell() Cell { return o.view.StatusCell(o.partial) }

// RiskCell writes the newest score of the record's AR.
func (o Outline) RiskCell() Cell {
	if ar, ok := o.view.partial(record.ARs, o.AR).(*record.AR); ok {
		return o.view.RiskCell(ar)
	}
	return Cell{}
}

// Cell returns the record's cell in one of [View.Columns].
func (o Outline) Cell(c Column) Cell { return c.Cell(o.partial) }

// Field returns a field's value as [record.Value.Input] writes it. It panics
// for a field that is not in the kind's outline, which would otherwise read as empty.
func (o Outline) Field(name string) string { return o.value(name).Input() }

// IDs is like [Outline.Field], for a field that refers to other records.
func (o Outline) IDs(name string) []uuid.UUID { return o.value(name).IDs() }

func (o Outline) value(name string) record.Value {
	f := o.Kind.Field(name)
	if !inOutline(o.Kind, f) {
		panic(fmt.Sprintf("view: %s is not in the outline of %s", name, o.Kind.Nouns()))
	}
	return f.Of(o.partial)
}

// partial returns a record with only its outline's fields, or nil if there is no such record.
func (v *View) partial(kind *record.Kind, id uuid.UUID) record.Record {
	if kind == nil {
		return nil
	}
	if seq := v.catalogue().Seq(kind, id); seq != evidence.NoSeq {
		return v.partialAt(kind, seq)
	}
	return nil
}

func (v *View) partialAt(kind *record.Kind, seq int64) record.Record {
	r := kind.New()
	v.readOutline(seq, r)
	return r
}

// readOutline makes r the partial record of an entry.
func (v *View) readOutline(seq int64, r record.Record) {
	v.catalogue().Outline(seq, r)
	v.addName(r)
}

// partials returns an AR's partial records of a type, or everyone's for the zero UUID, oldest first.
func partials[R record.Record](v *View, ar uuid.UUID) (all []R) {
	kind := record.KindOf(*new(R))
	for _, seq := range v.catalogue().Seqs(kind, ar) {
		all = append(all, v.partialAt(kind, seq).(R))
	}
	return all
}

// eachPartial is like [partials], but newest first, and each record is overwritten by the next.
func (v *View) eachPartial(kind *record.Kind, ar uuid.UUID) iter.Seq[record.Record] {
	return v.eachPartialAt(kind, v.catalogue().Seqs(kind, ar))
}

// eachPartialAt is [View.eachPartial] for the records in some entries, last first.
func (v *View) eachPartialAt(kind *record.Kind, seqs []int64) iter.Seq[record.Record] {
	return func(yield func(record.Record) bool) {
		var r record.Record
		for _, seq := range slices.Backward(seqs) {
			if r == nil {
				r = kind.New()
			}
			v.readOutline(seq, r)
			if !yield(r) {
				return
			}
		}
	}
}
