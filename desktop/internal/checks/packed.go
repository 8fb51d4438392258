package checks

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// packedVersions are a record's versions in few bytes, and with no pointers for the collector to follow. An
// abridged record is mostly empty, so this takes a fifth of the memory. It is never stored, so its form can change.
type packedVersions struct {
	bytes []byte
	// last is where the newest version begins.
	last int
}

// A heading is what a packed version has beside its record.
type heading struct {
	Seq, OriginSeq            int64
	At                        record.Time
	User                      uuid.UUID
	Role, Reason, NotSupplied string
	Made, Imported            bool
}

// fewBytes is the size up to which packed versions are given no room to spare, since most records have few.
const fewBytes = 2 << 10

func (p *packedVersions) add(v version) {
	head := heading{Seq: v.seq, OriginSeq: v.origin.seq, At: record.At(v.at), User: v.origin.user, Role: v.origin.role,
		Reason: v.origin.reason, Made: v.origin.made, Imported: v.origin.imported}
	for _, f := range record.Unsupplied(v.record) {
		head.NotSupplied += f.Name + " "
	}
	next := appendValue(make([]byte, 0, 512), reflect.ValueOf(&head).Elem())
	next = appendValue(next, reflect.ValueOf(v.record).Elem())
	if p.last = len(p.bytes); p.last < fewBytes {
		p.bytes = slices.Concat(p.bytes, next)
	} else {
		p.bytes = append(p.bytes, next...)
	}
}

func (p *packedVersions) unpack(kind *record.Kind) (versions []version) {
	for rest := packed(p.bytes); rest != ""; {
		versions = append(versions, rest.version(kind))
	}
	return versions
}

func (p *packedVersions) newest(kind *record.Kind) record.Record {
	rest := packed(p.bytes[p.last:])
	return rest.version(kind).record
}

// A packed is what is still to be read of some packed versions.
type packed string

func (p *packed) version(kind *record.Kind) version {
	var head heading
	r := kind.New()
	p.readValue(reflect.ValueOf(&head).Elem())
	p.readValue(reflect.ValueOf(r).Elem())
	record.MarkNotSupplied(r, strings.Fields(head.NotSupplied)...)
	return version{record: r, seq: head.Seq, at: head.At.Time(), origin: origin{seq: head.OriginSeq, user: head.User,
		role: head.Role, reason: head.Reason, made: head.Made, imported: head.Imported}}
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
