package record

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
)

// A Value is one field of one record, to read or to set in place.
type Value struct {
	*Field
	v, holder reflect.Value
	// marked means that the record names the field as not supplied.
	marked bool
}

// Of returns the field's value in r, which must be of the field's kind.
func (f *Field) Of(r Record) Value {
	value := f.of(reflect.ValueOf(r))
	value.marked = r.Base().notSupplied&f.bit != 0
	return value
}

func (f *Field) of(holder reflect.Value) Value {
	holder = reflect.Indirect(holder)
	return Value{Field: f, v: f.in(holder), holder: holder}
}

func (f *Field) in(holder reflect.Value) reflect.Value {
	for _, i := range f.index {
		holder = holder.Field(i)
	}
	return holder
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
func Values(r Record) []Value {
	fields := KindOf(r).fields
	values := make([]Value, len(fields))
	for i, f := range fields {
		values[i] = f.Of(r)
	}
	return values
}

// Copy gives one record the values that another of its kind has in some fields, as [Value.Take] does.
func Copy(fields []*Field, to, from Record) {
	target, source := reflect.ValueOf(to).Elem(), reflect.ValueOf(from).Elem()
	for _, f := range fields {
		f.in(target).Set(f.in(source))
	}
}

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

// An Order is what a value is sorted by.
type Order struct {
	Rank int64
	Text string
}

// Compare orders by rank, and then by text.
func (o Order) Compare(other Order) int {
	if o.Rank != other.Rank {
		return cmp.Compare(o.Rank, other.Rank)
	}
	return strings.Compare(o.Text, other.Text)
}

// Order puts choices as they are declared, and unknown values first. References
// and lists have no order of their own.
func (v Value) Order() (o Order) {
	switch v.Type {
	case Text, LongText, Date:
		o.Text = strings.ToLower(v.v.String())
	case Choice:
		o.Rank = int64(slices.Index(v.Choices, v.v.String()))
	case Instant:
		o.Rank = v.Time().t.UnixMicro()
	case Number, Money, Percent:
		var known bool
		o.Rank, known = v.Int()
		if !known {
			o.Rank = math.MinInt64
		}
	case Flag:
		o.Text = strconv.FormatBool(v.v.Bool())
	}
	return o
}

// Int returns a Number, Money or Percent, and whether it is known.
func (v Value) Int() (n int64, known bool) {
	if number := reflect.Indirect(v.v); number.IsValid() && !v.NotSupplied() {
		return number.Int(), true
	}
	return 0, false
}

// Time returns an Instant.
func (v Value) Time() Time { return *v.v.Addr().Interface().(*Time) }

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
