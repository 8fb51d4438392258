package plain

import (
	"encoding"
	"reflect"
	"slices"
	"strings"
)

// A reader takes a value from its input, and sets v, which is zero, to that. If it declines, neither is of any use.
type reader func(in *input, v reflect.Value) (ok bool)

func readerOf(t reflect.Type) reader {
	switch kind := t.Kind(); {
	case reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		return readOwnText
	case kind == reflect.String:
		return readString
	case kind == reflect.Bool:
		return readBool
	case reflect.Zero(t).CanInt():
		return readInt
	case kind == reflect.Pointer:
		return pointerReader(readerOf(t.Elem()))
	case kind == reflect.Slice && t.Elem().Kind() != reflect.Uint8:
		return sliceReader(readerOf(t.Elem()))
	case kind == reflect.Struct:
		return structReader(membersOf(t))
	}
	return func(*input, reflect.Value) bool { return false }
}

func readOwnText(in *input, v reflect.Value) bool {
	text, ok := in.text()
	return ok && v.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText(text) == nil
}

func readString(in *input, v reflect.Value) bool {
	text, ok := in.text()
	v.SetString(string(text))
	return ok
}

func readBool(in *input, v reflect.Value) bool {
	v.SetBool(in.take("true"))
	return v.Bool() || in.take("false")
}

func readInt(in *input, v reflect.Value) bool {
	n, ok := in.integer()
	v.SetInt(n)
	return ok && !v.OverflowInt(n)
}

func pointerReader(inner reader) reader {
	return func(in *input, v reflect.Value) bool {
		if in.take("null") {
			return true
		}
		v.Set(reflect.New(v.Type().Elem()))
		return inner(in, v.Elem())
	}
}

func sliceReader(item reader) reader {
	return func(in *input, v reflect.Value) bool {
		if in.take("[]") {
			v.Set(reflect.MakeSlice(v.Type(), 0, 0))
			return true
		}
		for i, before := 0, "["; in.take(before); i, before = i+1, "," {
			v.Grow(1)
			v.SetLen(i + 1)
			if !item(in, v.Index(i)) {
				return false
			}
		}
		return v.Len() > 0 && in.take("]")
	}
}

// A member is a field of a struct, or of one that it embeds.
type member struct {
	// key is its name as it is written, with the quotes and the colon.
	key   string
	index []int
	read  reader
}

// membersOf returns them in the order of their names.
func membersOf(t reflect.Type) (members []member) {
	for _, field := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
			members = append(members, member{`"` + name + `":`, field.Index, readerOf(field.Type)})
		}
	}
	slices.SortFunc(members, func(a, b member) int { return strings.Compare(a.key, b.key) })
	return members
}

func structReader(members []member) reader {
	return func(in *input, v reflect.Value) bool {
		if !in.take("{") {
			return false
		}
		for i := range members {
			m := &members[i]
			if !in.take(m.key) {
				continue
			}
			if !m.read(in, v.FieldByIndex(m.index)) {
				return false
			}
			if !in.take(",") {
				break
			}
		}
		return in.take("}")
	}
}
