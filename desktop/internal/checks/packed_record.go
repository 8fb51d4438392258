package checks

import (
	"fmt"
	"iter"
	"math/bits"
	"reflect"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A codec packs the values of one type, and unpacks each into one that is zero.
type codec struct {
	pack   func(*packer, reflect.Value)
	unpack func(*unpacker, reflect.Value)
}

// recordCodecs are for each kind's struct.
var recordCodecs = func() map[*record.Kind]codec {
	byKind := map[*record.Kind]codec{}
	for _, kind := range record.AllKinds() {
		byKind[kind] = codecOf(reflect.TypeOf(kind.New()).Elem())
	}
	return byKind
}()

func (p *packer) record(kind *record.Kind, r record.Record) {
	var notSupplied string
	for _, f := range record.Unsupplied(r) {
		notSupplied += f.Name + " "
	}
	p.term(notSupplied)
	recordCodecs[kind].pack(p, reflect.ValueOf(r).Elem())
}

func (u *unpacker) record(kind *record.Kind) record.Record {
	r := kind.New()
	for name := range strings.FieldsSeq(u.term()) {
		record.MarkNotSupplied(r, name)
	}
	recordCodecs[kind].unpack(u, reflect.ValueOf(r).Elem())
	return r
}

func codecOf(t reflect.Type) codec {
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[record.Time]():
		return timeCodec
	case t == reflect.TypeFor[uuid.UUID]():
		return idCodec
	case t == reflect.TypeFor[string]():
		return textCodec
	case t.Kind() == reflect.String:
		return termCodec // A string with a type of its own is a choice or a date.
	case t.Kind() == reflect.Bool:
		return boolCodec
	case zero.CanInt():
		return intCodec
	case zero.CanUint():
		return uintCodec
	case t.Kind() == reflect.Pointer:
		return pointerCodec(codecOf(t.Elem()))
	case t.Kind() == reflect.Slice, t.Kind() == reflect.Array:
		return listCodec(codecOf(t.Elem()))
	case t.Kind() == reflect.Struct:
		return structCodec(t)
	}
	panic(fmt.Sprintf("a record holds a %s, which cannot be packed", t))
}

func pointerTo[T record.Time | uuid.UUID](v reflect.Value) *T { return v.Addr().Interface().(*T) }

var (
	timeCodec = codec{
		func(p *packer, v reflect.Value) { p.number(pointerTo[record.Time](v).Time().UnixMicro() - p.epoch) },
		func(u *unpacker, v reflect.Value) {
			*pointerTo[record.Time](v) = record.At(time.UnixMicro(u.epoch + u.number()))
		},
	}
	idCodec = codec{
		func(p *packer, v reflect.Value) { p.id(*pointerTo[uuid.UUID](v)) },
		func(u *unpacker, v reflect.Value) { *pointerTo[uuid.UUID](v) = u.id() },
	}
	textCodec = codec{
		func(p *packer, v reflect.Value) { p.text(v.String()) },
		func(u *unpacker, v reflect.Value) { v.SetString(u.text()) },
	}
	termCodec = codec{
		func(p *packer, v reflect.Value) { p.term(v.String()) },
		func(u *unpacker, v reflect.Value) { v.SetString(u.term()) },
	}
	boolCodec = codec{
		func(p *packer, v reflect.Value) { p.flags(v.Bool()) },
		func(u *unpacker, v reflect.Value) { v.SetBool(u.number() == 1) },
	}
	intCodec = codec{
		func(p *packer, v reflect.Value) { p.number(v.Int()) },
		func(u *unpacker, v reflect.Value) { v.SetInt(u.number()) },
	}
	uintCodec = codec{
		func(p *packer, v reflect.Value) { p.number(int64(v.Uint())) },
		func(u *unpacker, v reflect.Value) { v.SetUint(uint64(u.number())) },
	}
)

// pointerCodec is for a field, which is packed only if it is not nil.
func pointerCodec(inner codec) codec {
	return codec{
		func(p *packer, v reflect.Value) { inner.pack(p, v.Elem()) },
		func(u *unpacker, v reflect.Value) {
			v.Set(reflect.New(v.Type().Elem()))
			inner.unpack(u, v.Elem())
		},
	}
}

func listCodec(item codec) codec {
	return codec{
		func(p *packer, v reflect.Value) {
			p.number(int64(v.Len()))
			for i := range v.Len() {
				item.pack(p, v.Index(i))
			}
		},
		func(u *unpacker, v reflect.Value) {
			length := int(u.number())
			if v.Kind() == reflect.Slice {
				v.Set(reflect.MakeSlice(v.Type(), length, length))
			}
			for i := range length {
				item.unpack(u, v.Index(i))
			}
		},
	}
}

// structCodec packs a bit for each exported field, and then the value of each that is not zero.
func structCodec(t reflect.Type) codec {
	var exported uint64
	var fields [64]codec
	for field := range t.Fields() {
		if i := field.Index[0]; field.IsExported() {
			exported, fields[i] = exported|1<<i, codecOf(field.Type)
		}
	}
	return codec{
		func(p *packer, v reflect.Value) {
			present := exported
			for i := range setBits(exported) {
				if v.Field(i).IsZero() {
					present &^= 1 << i
				}
			}
			p.number(int64(present))
			for i := range setBits(present) {
				fields[i].pack(p, v.Field(i))
			}
		},
		func(u *unpacker, v reflect.Value) {
			for i := range setBits(uint64(u.number())) {
				fields[i].unpack(u, v.Field(i))
			}
		},
	}
}

func setBits(word uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; word != 0 && yield(bits.TrailingZeros64(word)); word &= word - 1 {
		}
	}
}
