package index

import (
	"iter"
	"math/bits"
	"slices"
)

// A bitSet is a set of small numbers.
type bitSet []uint64

func newBitSet(limit int) bitSet { return make(bitSet, (limit+63)/64) }

func (s bitSet) add(n int) { s[n/64] |= 1 << (n % 64) }

func (s bitSet) has(n int) bool { return s[n/64]>>(n%64)&1 == 1 }

func (s bitSet) intersect(other bitSet) {
	for i := range s {
		s[i] &= other[i]
	}
}

// backward yields the numbers, greatest first.
func (s bitSet) backward() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, rest := range slices.Backward(s) {
			for rest != 0 {
				bit := bits.Len64(rest) - 1
				if !yield(64*i + bit) {
					return
				}
				rest &^= 1 << bit
			}
		}
	}
}
