package checks

import (
	"encoding/binary"

	"github.com/google/uuid"
)

// A large log has a million records, and as many results. Packed, they take a sixth of the memory, and have no
// pointers for the collector to follow. Nothing that is packed is ever stored, so its form can change.

// A numbering gives each value that it is shown a small number. The zero value's is 0.
type numbering[T comparable] struct {
	values  []T
	numbers map[T]int32
}

func newNumbering[T comparable]() numbering[T] {
	var zero T
	return numbering[T]{[]T{zero}, map[T]int32{zero: 0}}
}

func (n *numbering[T]) number(value T) int32 {
	number, known := n.numbers[value]
	if !known {
		number = int32(len(n.values))
		n.values, n.numbers[value] = append(n.values, value), number
	}
	return number
}

// A dictionary has the values that come again and again, which are packed as their numbers.
type dictionary struct {
	// terms are such as choices, dates and roles.
	terms numbering[string]
	ids   numbering[uuid.UUID]
}

func newDictionary() *dictionary {
	return &dictionary{newNumbering[string](), newNumbering[uuid.UUID]()}
}

// A packer appends values to its bytes.
type packer struct {
	*dictionary
	bytes []byte
	// epoch is the moment, in microseconds, from which a record's times are counted.
	epoch int64
}

func (p *packer) number(n int64)   { p.bytes = binary.AppendVarint(p.bytes, n) }
func (p *packer) term(term string) { p.number(int64(p.terms.number(term))) }
func (p *packer) id(id uuid.UUID)  { p.number(int64(p.ids.number(id))) }

func (p *packer) text(text string) {
	p.number(int64(len(text)))
	p.bytes = append(p.bytes, text...)
}

// flags packs up to six in one byte.
func (p *packer) flags(flags ...bool) {
	var bits int64
	for i, set := range flags {
		if set {
			bits |= 1 << i
		}
	}
	p.number(bits)
}

// An unpacker takes values, in the same order, from what a packer made.
type unpacker struct {
	*dictionary
	rest  []byte
	epoch int64
}

func (u *unpacker) number() int64 {
	n, length := binary.Varint(u.rest)
	u.rest = u.rest[length:]
	return n
}

func (u *unpacker) take(length int64) (taken []byte) {
	taken, u.rest = u.rest[:length], u.rest[length:]
	return taken
}

func (u *unpacker) term() string  { return u.terms.values[u.number()] }
func (u *unpacker) id() uuid.UUID { return u.ids.values[u.number()] }
func (u *unpacker) text() string  { return string(u.take(u.number())) }

func (u *unpacker) flags(flags ...*bool) {
	bits := u.number()
	for i, flag := range flags {
		*flag = bits>>i&1 == 1
	}
}
