package checks

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A packed is a record in few bytes, and with no pointers for the collector to follow. An abridged
// record is mostly empty, so this takes a fifth of its memory. It is never stored, so its form can change freely.
type packed string

func packRecord(r record.Record) packed {
	b := appendValue(make([]byte, 0, 512), reflect.ValueOf(r).Elem())
	for _, f := range record.Unsupplied(r) {
		b = append(append(b, f.Name...), ' ')
	}
	return packed(b)
}

func (p packed) unpack(kind *record.Kind) record.Record {
	r := kind.New()
	p.readValue(reflect.ValueOf(r).Elem())
	record.MarkNotSupplied(r, strings.Fields(string(p))...)
	return r
}

var (
	timeType = reflect.TypeFor[record.Time]()
	idType   = reflect.TypeFor[uuid.UUID]()
)

// appendValue writes a struct as the number and value of each exported field that is not zero, and then a zero.
func appendValue(b []byte, v reflect.Value) []byte {
	switch kind := v.Kind(); {
	case v.Type() == timeType:
		return binary.AppendVarint(b, v.Addr().Interface().(*record.Time).Time().UnixMicro())
	case v.Type() == idType:
		return append(b, v.Bytes()...)
	case kind == reflect.String:
		return append(binary.AppendVarint(b, int64(v.Len())), v.String()...)
	case kind == reflect.Bool && v.Bool():
		return binary.AppendVarint(b, 1)
	case kind == reflect.Bool:
		return binary.AppendVarint(b, 0)
	case v.CanInt():
		return binary.AppendVarint(b, v.Int())
	case v.CanUint():
		return binary.AppendVarint(b, int64(v.Uint()))
	case kind == reflect.Pointer:
		return appendValue(b, v.Elem())
	case kind == reflect.Slice, kind == reflect.Array:
		b = binary.AppendVarint(b, int64(v.Len()))
		for i := range v.Len() {
			b = appendValue(b, v.Index(i))
		}
		return b
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if field := v.Field(i); field.CanSet() && !field.IsZero() {
				b = appendValue(binary.AppendVarint(b, int64(i+1)), field)
			}
		}
		return binary.AppendVarint(b, 0)
	}
	panic(fmt.Sprintf("a record holds a %s, which cannot be packed", v.Type()))
}

// readValue takes from the start of p what [appendValue] wrote, into a value that is zero.
func (p *packed) readValue(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.Type() == timeType:
		*v.Addr().Interface().(*record.Time) = record.At(time.UnixMicro(p.number()))
	case v.Type() == idType:
		copy(v.Bytes(), p.text(len(uuid.Nil)))
	case kind == reflect.String:
		v.SetString(p.text(int(p.number())))
	case kind == reflect.Bool:
		v.SetBool(p.number() == 1)
	case v.CanInt():
		v.SetInt(p.number())
	case v.CanUint():
		v.SetUint(uint64(p.number()))
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		p.readValue(v.Elem())
	case kind == reflect.Slice, kind == reflect.Array:
		length := int(p.number())
		if kind == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), length, length))
		}
		for i := range length {
			p.readValue(v.Index(i))
		}
	case kind == reflect.Struct:
		for field := p.number(); field != 0; field = p.number() {
			p.readValue(v.Field(int(field - 1)))
		}
	}
}

func (p *packed) number() int64 {
	n, length := binary.Varint([]byte((*p)[:min(len(*p), binary.MaxVarintLen64)]))
	*p = (*p)[length:]
	return n
}

func (p *packed) text(length int) string {
	text := string((*p)[:length])
	*p = (*p)[length:]
	return text
}
