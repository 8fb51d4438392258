package record

import "slices"

// TitleField returns the field in which a record of the kind is given its name: the first of
// its columns that is a line of text. It returns nil if the title is made from other fields.
func (k *Kind) TitleField() *Field { return k.firstOf(k.Columns, Text) }

// DateField returns the field that a range of dates applies to unless another is named: the first
// date or time among the kind's columns, or else in its outline, or else when the record was made.
func (k *Kind) DateField() *Field {
	return k.firstOf(slices.Concat(k.Columns, k.Outline, []string{"createdAt"}), Date, Instant)
}

// Additive reports whether the field's values can be added up: it is money, or is tagged as a count.
func (f *Field) Additive() bool { return f.Type == Money || f.isCount }

func (k *Kind) firstOf(fields []string, types ...Type) *Field {
	for _, name := range fields {
		if f := k.Field(name); f != nil && slices.Contains(types, f.Type) {
			return f
		}
	}
	return nil
}
