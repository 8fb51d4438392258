package record

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
)

// A Value is one field of one record, to read or to set in place.
type Value struct {
	*Field
	v, holder reflect.Value
}

// Of returns the field's value in r, which must be of the field's kind.
func (f *Field) Of(r Record) Value { return f.of(reflect.ValueOf(r)) }

func (f *Field) of(holder reflect.Value) Value {
	holder = reflect.Indirect(holder)
	return Value{f, holder.FieldByIndex(f.index), holder}
}

// Currency returns that of a Money field.
func (v Value) Currency() string {
	if v.currencyField == "" {
		return Sterling
	}
	return cmp.Or(v.holder.FieldByName(v.currencyField).String(), Sterling)
}

func valuesOf(fields []*Field, holder reflect.Value) []Value {
	values := make([]Value, len(fields))
	for i, f := range fields {
		values[i] = f.of(holder)
	}
	return values
}

// Values returns all the fields of r.
func Values(r Record) []Value { return valuesOf(KindOf(r).fields, reflect.ValueOf(r)) }

// Values returns the facts that are set.
func (f *Facts) Values() []Value {
	return slices.DeleteFunc(valuesOf(factFields, reflect.ValueOf(f)), Value.IsBlank)
}

// IsBlank reports whether the field holds nothing, or only white space.
func (v Value) IsBlank() bool {
	switch v.v.Kind() {
	case reflect.String:
		return cell.Clean(v.v.String()) == ""
	case reflect.Slice:
		return v.v.Len() == 0
	}
	return v.v.IsZero()
}

// Equal reports whether two values of one field are the same.
func (v Value) Equal(other Value) bool {
	switch v.Type {
	case Rows:
		return slices.EqualFunc(v.Rows(), other.Rows(), func(a, b []Value) bool { return slices.EqualFunc(a, b, Value.Equal) })
	case Lines, References:
		return v.IsBlank() && other.IsBlank() || reflect.DeepEqual(v.v.Interface(), other.v.Interface())
	case Number:
		return v.Compare(other) == 0
	}
	return v.v.Equal(other.v)
}

// Compare orders two values of one field: choices as they are declared, and
// unknown values first. References and lists have no order of their own.
func (v Value) Compare(other Value) int {
	switch v.Type {
	case Text, LongText, Date:
		return strings.Compare(strings.ToLower(v.v.String()), strings.ToLower(other.v.String()))
	case Choice:
		return cmp.Compare(slices.Index(v.Choices, v.v.String()), slices.Index(v.Choices, other.v.String()))
	case Instant:
		return v.Time().t.Compare(other.Time().t)
	case Number, Money, Percent:
		a, knownA := v.Int()
		b, knownB := other.Int()
		return cmp.Or(compareBool(knownA, knownB), cmp.Compare(a, b))
	case Flag:
		return compareBool(v.v.Bool(), other.v.Bool())
	}
	return 0
}

func compareBool(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// Int returns a Number, Money or Percent, and whether it is known.
func (v Value) Int() (n int64, known bool) {
	if number := reflect.Indirect(v.v); number.IsValid() {
		return number.Int(), true
	}
	return 0, false
}

// Time returns an Instant.
func (v Value) Time() Time { return v.v.Interface().(Time) }

// IDs returns the records that a Reference or References names.
func (v Value) IDs() []uuid.UUID {
	switch {
	case v.Type == References:
		return v.v.Interface().([]uuid.UUID)
	case v.Type == Reference && !v.IsBlank():
		return []uuid.UUID{v.v.Interface().(uuid.UUID)}
	}
	return nil
}

// Rows returns the cells of each row of a Rows field.
func (v Value) Rows() [][]Value {
	rows := make([][]Value, v.v.Len())
	for i := range rows {
		rows[i] = valuesOf(v.Columns, v.v.Index(i))
	}
	return rows
}

// AddRow appends an empty row, and returns its cells. Cells returned earlier are then stale.
func (v Value) AddRow() []Value {
	v.v.Set(reflect.Append(v.v, reflect.Zero(v.v.Type().Elem())))
	return valuesOf(v.Columns, v.v.Index(v.v.Len()-1))
}

// Clear empties the field.
func (v Value) Clear() { v.v.SetZero() }

// Take sets the field to another record's value of it.
func (v Value) Take(from Value) { v.v.Set(from.v) }
