package checks

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A key is an id within a kind: a user and their profile have the same id.
type key struct {
	kind *record.Kind
	id   uuid.UUID
}

// A stub is what the replay must know of a record, and where to find the rest. There is
// one for every record in the log, so it is small, and has numbers in place of pointers.
type stub struct {
	id uuid.UUID
	// lastStep is where its newest [step] is packed.
	lastStep place
	// newest is its newest entry, and readable the newest whose record could be read, or [evidence.NoSeq].
	newest, readable int32
	// owner is the AR that the record names itself, and trail the one whose trail its newest entry is in.
	// status is what its actions have left it in, if they say. These are numbers in the archive's dictionary.
	owner, trail, status int32
	kindNumber           uint8
	// flawed means that some version is invalid or cannot be read, and hasHoles that some version is absent.
	flawed, hasHoles bool
	// stale means that a version after the readable one is absent or cannot be read.
	stale bool
}

var allKinds = record.AllKinds()

func (s *stub) kind() *record.Kind { return allKinds[s.kindNumber] }

// A stubNumber is a stub's place in the order in which the records were made.
type stubNumber int32

// stubs are those of a whole log.
type stubs struct {
	// pages are of one size, so that no stub ever moves.
	pages []*[stubsPerPage]stub
	count stubNumber
	byID  finder[uuid.UUID]
	// byKind are oldest first. So are byOwner, which are by kind and AR. The zero UUID has the firm's own.
	byKind  map[*record.Kind][]stubNumber
	byOwner map[key][]stubNumber
}

const stubsPerPage = 1024

func newStubs() stubs {
	return stubs{byID: newFinder[uuid.UUID](), byKind: map[*record.Kind][]stubNumber{}, byOwner: map[key][]stubNumber{}}
}

func (all *stubs) stubAt(n stubNumber) *stub { return &all.pages[n/stubsPerPage][n%stubsPerPage] }

func (all *stubs) numberOf(kind *record.Kind, id uuid.UUID) (_ stubNumber, found bool) {
	return all.byID.find(id, func(n stubNumber) bool { return all.stubAt(n).id == id && all.stubAt(n).kind() == kind })
}

// stubOf returns nil for a record that is not in the log.
func (all *stubs) stubOf(kind *record.Kind, id uuid.UUID) *stub {
	if n, found := all.numberOf(kind, id); found {
		return all.stubAt(n)
	}
	return nil
}

func (all *stubs) addStub(of key, owner uuid.UUID) stubNumber {
	n, shelf := all.count, key{of.kind, owner}
	if n%stubsPerPage == 0 {
		all.pages = append(all.pages, new([stubsPerPage]stub))
	}
	all.count++
	*all.stubAt(n) = stub{id: of.id, kindNumber: uint8(slices.Index(allKinds, of.kind))}
	all.byID.add(of.id, n)
	all.byKind[of.kind], all.byOwner[shelf] = append(all.byKind[of.kind], n), append(all.byOwner[shelf], n)
	return n
}
