package index

import (
	"encoding/binary"
	"iter"
	"math"
)

// A list is rising numbers, as the steps between them in uvarints.
type list struct {
	steps []byte
	// next is the least number that can be added.
	next int
}

// add ignores a number that is already the last.
func (l *list) add(n int) {
	if n >= l.next {
		l.steps, l.next = binary.AppendUvarint(l.steps, uint64(n-l.next+1)), n+1
	}
}

// lists are many of them as they are stored, and are read without being decoded.
type lists struct {
	// starts has, in four bytes each, where each list begins in steps, and where the last ends.
	starts, steps []byte
}

func appendLists(b []byte, all []*list) []byte {
	b, end := binary.AppendUvarint(b, uint64(len(all))), 0
	b = binary.LittleEndian.AppendUint32(b, 0)
	for _, l := range all {
		end += len(l.steps)
		b = binary.LittleEndian.AppendUint32(b, uint32(end))
	}
	for _, l := range all {
		b = append(b, l.steps...)
	}
	return b
}

func (r *reader) lists() (l lists) {
	l.starts = r.bytes(4 * (r.number(math.MaxInt32/8) + 1))
	for i := 0; !r.failed && i < l.len(); i++ {
		r.failed = l.start(i) > l.start(i+1)
	}
	if !r.failed {
		l.steps = r.bytes(l.start(l.len()))
	}
	return l
}

func (l lists) len() int { return len(l.starts)/4 - 1 }

func (l lists) start(i int) int { return int(binary.LittleEndian.Uint32(l.starts[4*i:])) }

// atMost reports whether a list has no more than n numbers.
func (l lists) atMost(i, n int) bool {
	for _, b := range l.steps[l.start(i):l.start(i+1)] {
		if b < 0x80 { // The last byte of a uvarint.
			n--
		}
		if n < 0 {
			return false
		}
	}
	return true
}

// numbers yields those of one list that are below a limit.
func (l lists) numbers(i, limit int) iter.Seq[int] {
	return func(yield func(int) bool) {
		in := reader{rest: l.steps[l.start(i):l.start(i+1)]}
		for next := 0; len(in.rest) > 0; {
			step := in.number(limit - next + 1)
			next += step
			if step == 0 || !yield(next-1) {
				return
			}
		}
	}
}
