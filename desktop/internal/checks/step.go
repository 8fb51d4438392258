package checks

import (
	"iter"
	"time"

	"example.com/counterfoil/shared/record"
)

// A step is an entry that adds something to a record's trace. It gives a version, or leaves a hole.
// With neither, it only dates the record's first entry or the end of a hole.
type step struct {
	version
	// The action is kept only for a hole.
	action       string
	isHole, lost bool
}

// steps are those of a whole log, packed. Each says where its record's previous one is.
type steps struct {
	*dictionary
	// No step is split between two chunks.
	chunks [][]byte
	// next is where a step is packed, before it is known how much room it needs.
	next packer
}

// A place is where a step begins. The zero value is nowhere.
type place struct{ chunk, offset int32 }

// chunkSize is the least that a chunk holds.
const chunkSize = 64 << 10

func newSteps() steps {
	d := newDictionary()
	return steps{dictionary: d, chunks: [][]byte{nil}, next: packer{dictionary: d}}
}

func (all *steps) addStep(s *stub, next step) {
	p := &all.next
	p.bytes, p.epoch = p.bytes[:0], next.at.UnixMicro()
	p.number(int64(s.lastStep.chunk))
	p.number(int64(s.lastStep.offset))
	p.flags(next.record != nil, next.isHole, next.lost, next.origin.made, next.origin.imported)
	p.number(next.seq)
	p.number(p.epoch)
	if next.isHole {
		p.term(next.action)
	}
	if next.record != nil {
		p.number(next.seq - next.origin.seq)
		p.id(next.origin.user)
		p.term(next.origin.role)
		p.text(next.origin.reason)
		p.record(s.kind(), next.record)
	}
	s.lastStep = all.store(p.bytes)
}

func (all *steps) store(packed []byte) place {
	last := len(all.chunks) - 1
	if len(packed) > cap(all.chunks[last])-len(all.chunks[last]) {
		all.chunks, last = append(all.chunks, make([]byte, 0, max(chunkSize, len(packed)))), last+1
	}
	at := place{int32(last), int32(len(all.chunks[last]))}
	all.chunks[last] = append(all.chunks[last], packed...)
	return at
}

// stepsOf yields a record's steps, newest first.
func (all *steps) stepsOf(s *stub) iter.Seq[step] {
	return func(yield func(step) bool) {
		u := &unpacker{dictionary: all.dictionary}
		for at := s.lastStep; at != (place{}); {
			u.rest = all.chunks[at.chunk][at.offset:]
			at = place{int32(u.number()), int32(u.number())}
			if !yield(u.step(s)) {
				return
			}
		}
	}
}

func (u *unpacker) step(s *stub) (next step) {
	var hasRecord bool
	u.flags(&hasRecord, &next.isHole, &next.lost, &next.origin.made, &next.origin.imported)
	next.seq, u.epoch = u.number(), u.number()
	next.at = time.UnixMicro(u.epoch).UTC()
	if next.isHole {
		next.action = u.term()
	}
	if hasRecord {
		next.origin.seq = next.seq - u.number()
		next.origin.user, next.origin.role, next.origin.reason = u.id(), u.term(), u.text()
		next.record = u.record(s.kind())
		next.record.Base().ID = s.id
	}
	return next
}

// latestOf returns a record's newest version that could be read, or nil. The stub may be nil.
func (all *steps) latestOf(s *stub) record.Record {
	if s != nil {
		for each := range all.stepsOf(s) {
			if each.record != nil {
				return each.record
			}
		}
	}
	return nil
}
