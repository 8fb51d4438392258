package record

import (
	"slices"
	"strings"

	"example.com/counterfoil/shared/refusal"
)

// One kind may hold several types of record, told apart by a field called Type.
// A field's only tag lists the types that have it, and its needed tag those that must.

// Applies reports whether a record of the holder's type has the field.
func (v Value) Applies() bool { return v.onlyFor == nil || slices.Contains(v.onlyFor, v.holderType()) }

// IsTelling reports whether a reader of the record needs to see the field. A box that is not ticked says nothing.
func (v Value) IsTelling() bool {
	return v.Applies() && (v.Type != Flag || !v.IsBlank() || !v.isOptional)
}

// IsNeeded reports whether a record of the holder's type must have a value in the field.
func (v Value) IsNeeded() bool {
	return v.Required || v.neededFor != nil && slices.Contains(v.neededFor, v.holderType())
}

func (v Value) holderType() string { return v.holder.FieldByName("Type").String() }

// checkingTypes adds the rules of those tags to a kind's own check, which may be nil.
func checkingTypes(fields []*Field, own func(Record) error) func(Record) error {
	fields = slices.DeleteFunc(slices.Clone(fields), func(f *Field) bool { return f.onlyFor == nil && f.neededFor == nil })
	if len(fields) == 0 {
		return own
	}
	return func(r Record) error {
		var missing []refusal.Problem
		for _, f := range fields {
			switch v := f.Of(r); {
			case !v.Applies() && !v.IsBlank():
				return refusal.Field("type", "“%s” is only for the type %s.", f.Label, f.typeLabels())
			case v.IsNeeded() && v.IsBlank():
				missing = append(missing, f.problem("is required"))
			}
		}
		if missing != nil || own == nil {
			return refusal.Problems(missing...)
		}
		return own(r)
	}
}

func (f *Field) typeLabels() string {
	var labels []string
	for _, name := range f.onlyFor {
		labels = append(labels, "“"+Label(name)+"”")
	}
	return strings.Join(labels, " or ")
}

// inSequence refuses two of a record's dates if both are given and the second is the earlier.
func inSequence(r Record, first, second string) error {
	from, to := KindOf(r).Field(first).Of(r), KindOf(r).Field(second).Of(r)
	if from.IsBlank() || to.IsBlank() || from.Input() <= to.Input() {
		return nil
	}
	return refusal.Field(second, "“%s” cannot be before “%s”, which is %s.", to.Label, from.Label, from.Show(nil))
}
