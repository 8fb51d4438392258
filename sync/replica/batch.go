package replica

import (
	"sync"

	"example.com/counterfoil/shared/evidence"
)

// A batch holds copies of some entries. A whole log passes through a few batches,
// so that its bytes do not all become garbage.
type batch struct {
	entries []evidence.Checked
	// size is that of all their parts. The newest are in bytes.
	size  int
	bytes []byte
}

var spareBatches = sync.Pool{New: func() any { return new(batch) }}

func newBatch() *batch { return spareBatches.Get().(*batch) }

// recycle gives up the batch, and all that its entries point to.
func (b *batch) recycle() {
	clear(b.entries)
	b.entries, b.size, b.bytes = b.entries[:0], 0, b.bytes[:0]
	spareBatches.Put(b)
}

func (b *batch) add(c *evidence.Checked) {
	b.entries = append(b.entries, *c)
	b.entries[len(b.entries)-1].Entry = evidence.Entry{Event: b.keep(c.Event), Body: b.keep(c.Body), Client: b.keep(c.Client)}
}

func (b *batch) keep(part []byte) []byte {
	if part == nil {
		return nil
	}
	b.size += len(part)
	if len(part) >= cap(b.bytes)-len(b.bytes) {
		// The parts already kept stay in the old array. The new one would have held them all, and a little more.
		b.bytes = make([]byte, 0, min(b.size+b.size/2, batchBytes)+len(part)+2048)
	}
	b.bytes = append(b.bytes, part...)
	return b.bytes[len(b.bytes)-len(part) : len(b.bytes) : len(b.bytes)]
}
