package record

import (
	"bytes"
	"iter"
	"reflect"
)

// Equal reports whether two values of one field are the same.
func (v Value) Equal(other Value) bool {
	return v.NotSupplied() == other.NotSupplied() && v.same(v.v, other.v)
}

// Differing yields those of the fields in which two records of one kind differ.
func Differing(fields []*Field, a, b Record) iter.Seq[*Field] {
	return func(yield func(*Field) bool) {
		holderA, holderB := reflect.ValueOf(a).Elem(), reflect.ValueOf(b).Elem()
		marked := a.Base().notSupplied | b.Base().notSupplied
		for _, f := range fields {
			equal := f.same(f.in(holderA), f.in(holderB))
			if marked&f.bit != 0 {
				equal = f.Of(a).Equal(f.Of(b))
			}
			if !equal && !yield(f) {
				return
			}
		}
	}
}

// same compares two values of the field. Package reflect would go piece by piece, and the checks compare millions.
func (f *Field) same(a, b reflect.Value) bool {
	switch f.Type {
	case Text, LongText, Choice, Date:
		return a.String() == b.String()
	case Reference:
		return bytes.Equal(a.Bytes(), b.Bytes())
	case Instant:
		return *a.Addr().Interface().(*Time) == *b.Addr().Interface().(*Time)
	case Rows:
		return f.sameRows(a, b)
	case Lines, References:
		return a.Len() == b.Len() && (a.Len() == 0 || reflect.DeepEqual(a.Interface(), b.Interface()))
	case Number, Money:
		return Value{Field: f, v: a}.Order() == Value{Field: f, v: b}.Order()
	}
	return a.Equal(b)
}

func (f *Field) sameRows(a, b reflect.Value) bool {
	if a.Len() != b.Len() {
		return false
	}
	if a.UnsafePointer() == b.UnsafePointer() {
		return true // One was taken from the other.
	}
	for i := range a.Len() {
		rowA, rowB := reflect.Indirect(a.Index(i)), reflect.Indirect(b.Index(i))
		for _, column := range f.Columns {
			if !column.same(column.in(rowA), column.in(rowB)) {
				return false
			}
		}
	}
	return true
}
