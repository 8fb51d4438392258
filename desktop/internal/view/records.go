package view

import (
	"cmp"
	"iter"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// Decode returns the record and facts in an entry. The record is nil if there is
// none, or its kind is not known. One that cannot be read comes back empty, with
// a warning: a server must not be able to hide a whole list behind one bad record.
func Decode(entry evidence.Checked) (r record.Record, facts record.Facts) {
	body, _ := evidence.ParseBody(entry.Body)
	facts = record.DecodeFacts(body.Data)
	kind := record.Lookup(entry.Parsed.SubjectType)
	if entry.Body == nil || kind == nil || kind.Name != entry.Parsed.SubjectType {
		return nil, facts
	}
	r, err := kind.Decode(body.Record)
	if err != nil {
		r = kind.New()
		*r.Base() = record.Meta{ID: entry.Parsed.SubjectID, ARID: entry.Parsed.ARID,
			Warnings: []string{"This record is signed, but this program cannot read it. See its entry's raw form."}}
	}
	record.MarkNotSupplied(r, record.NotSuppliedIn(&entry)...)
	return r, facts
}

// read yields the whole record in each entry, with the entry's seq.
func (v *View) read(seqs ...int64) iter.Seq2[int64, record.Record] {
	return func(yield func(int64, record.Record) bool) {
		for entry, err := range v.Log.Pick(seqs...) {
			if err != nil {
				v.fail(err)
				return
			}
			// There is none if it has been erased since the view was made.
			r, _ := Decode(entry)
			v.addName(r)
			if r != nil && !yield(entry.Parsed.Seq, r) {
				return
			}
		}
	}
}

// Get implements [record.Source].
func (v *View) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	if seq := v.catalogue().Seq(kind, id); seq != evidence.NoSeq {
		for _, r := range v.read(seq) {
			return r, nil
		}
	}
	return nil, cmp.Or[error](v.Err(), refusal.New(refusal.NotFound, "There is no such %s here.", kind.Noun()))
}

// List implements [record.Source].
func (v *View) List(kind *record.Kind, ar uuid.UUID) (records []record.Record, err error) {
	for _, r := range v.read(v.catalogue().Seqs(kind, ar)...) {
		records = append(records, r)
	}
	return records, v.Err()
}

// All returns one AR's records of a type, or everyone's for the zero UUID, oldest first.
func All[R record.Record](v *View, ar uuid.UUID) []R {
	list, _ := record.List[R](v, ar) // The error stays with the view.
	return list
}

// One returns the record of a type with the given id, or nil.
func One[R record.Record](v *View, id uuid.UUID) R {
	r, _ := record.Get[R](v, id)
	return r
}

// Find returns the record of any kind with the given id, or nil. For a user, that is the account.
func (v *View) Find(id uuid.UUID) (r record.Record) {
	if kind := v.kindOf(id); kind != nil {
		r, _ = v.Get(kind, id)
	}
	return r
}

// Subject returns the record that an event's subject is, or nil if it is none that is in view.
func (v *View) Subject(subjectType string, id uuid.UUID) (r record.Record) {
	if kind := record.Lookup(subjectType); kind != nil {
		r, _ = v.Get(kind, id)
	}
	return r
}

// KindName returns the name of the kind of the record with an id, or "" if none is in view.
func (v *View) KindName(id uuid.UUID) string {
	if kind := v.kindOf(id); kind != nil {
		return kind.Name
	}
	return ""
}

func (v *View) kindOf(id uuid.UUID) *record.Kind {
	// A person comes before the profile that holds their name.
	for _, kind := range append([]*record.Kind{record.People}, record.AllKinds()...) {
		if v.catalogue().Seq(kind, id) != evidence.NoSeq {
			return kind
		}
	}
	return nil
}

// Seq returns the entry that holds the version of r in view, or [evidence.NoSeq].
func (v *View) Seq(r record.Record) int64 { return v.catalogue().Seq(record.KindOf(r), r.Base().ID) }

// Count returns how many records of a kind an AR has, or the firm for the zero UUID.
func (v *View) Count(kind *record.Kind, ar uuid.UUID) int { return len(v.catalogue().Seqs(kind, ar)) }
