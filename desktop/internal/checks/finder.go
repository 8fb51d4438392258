package checks

import "hash/maphash"

// A finder is a map to stubs that keeps only a hash of each key, since the stubs can give the keys again.
type finder[Key comparable] struct {
	seed maphash.Seed
	// A stub whose hash is taken goes under the next that is free.
	byHash map[uint32]stubNumber
}

func newFinder[Key comparable]() finder[Key] {
	return finder[Key]{maphash.MakeSeed(), map[uint32]stubNumber{}}
}

func (f finder[Key]) add(k Key, n stubNumber) {
	for hash := f.hash(k); ; hash++ {
		if _, taken := f.byHash[hash]; !taken {
			f.byHash[hash] = n
			return
		}
	}
}

// find returns the first stub that was added under the key. hasKey must turn away any other.
func (f finder[Key]) find(k Key, hasKey func(stubNumber) bool) (_ stubNumber, found bool) {
	for hash := f.hash(k); ; hash++ {
		if n, taken := f.byHash[hash]; !taken || hasKey(n) {
			return n, taken
		}
	}
}

func (f finder[Key]) hash(k Key) uint32 { return uint32(maphash.Comparable(f.seed, k)) }
