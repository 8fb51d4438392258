package evidence

import (
	"iter"
	"runtime"
	"sync"
)

// An inspection is all that can be said of an entry without knowing its neighbours.
type inspection struct {
	Checked
	// badEvent is why the event cannot be read, and badParts the verdict on its parts.
	badEvent, badParts error
}

func (in *inspection) inspect() {
	in.Hash = Sum(in.Event)
	in.Parsed, in.badEvent = ParseEvent(in.Event)
	if in.badEvent == nil {
		in.badParts = checkParts(&in.Checked)
	}
}

// A batch is some entries, copied out of their stream to be inspected on another core.
type batch struct {
	bytes   []byte
	entries []inspection
	done    sync.WaitGroup
}

// batchBytes is small enough to stay in a core's cache from its copying to its hashing.
const batchBytes = 192 << 10

func (b *batch) add(entry Entry) {
	b.entries = append(b.entries, inspection{})
	b.entries[len(b.entries)-1].Entry = Entry{b.keep(entry.Event), b.keep(entry.Body), b.keep(entry.Client)}
}

func (b *batch) keep(part []byte) []byte {
	if part == nil {
		return nil
	}
	if len(part) > cap(b.bytes)-len(b.bytes) {
		// A new array is made, not a larger copy: the parts already added still point into the old one.
		b.bytes = make([]byte, 0, max(len(part), min(2*cap(b.bytes)+4096, 2*batchBytes)))
	}
	b.bytes = append(b.bytes, part...)
	return b.bytes[len(b.bytes)-len(part) : len(b.bytes) : len(b.bytes)]
}

func (b *batch) start() {
	b.done.Go(func() {
		for i := range b.entries {
			b.entries[i].inspect()
		}
	})
}

// inspected hashes and parses entries on all cores, and yields them in order,
// followed by the stream's error if it has one. The stream is read, and the
// entries are yielded, on the caller's goroutine alone.
func inspected(entries Entries) iter.Seq2[*inspection, error] {
	return func(yield func(*inspection, error) bool) {
		var running []*batch
		// oldest yields the batch that was started first, and returns it to be used
		// again, or nil if the caller wants no more.
		oldest := func() (b *batch) {
			b, running = running[0], running[1:]
			b.done.Wait()
			for i := range b.entries {
				if !yield(&b.entries[i], nil) {
					return nil
				}
			}
			b.bytes, b.entries = b.bytes[:0], b.entries[:0]
			return b
		}
		filling, size, ahead := new(batch), 0, 2*min(runtime.GOMAXPROCS(0), 8)
		var failed error
		for entry, err := range entries {
			failed = err
			if err != nil {
				break
			}
			filling.add(entry)
			// Each entry adds to the batch's size even if its lines are empty, so that a
			// stream of empty entries cannot make a batch without end.
			size += 256 + len(entry.Event) + len(entry.Body) + len(entry.Client)
			if size < batchBytes {
				continue
			}
			filling.start()
			running, filling, size = append(running, filling), new(batch), 0
			if len(running) > ahead {
				filling = oldest()
				if filling == nil {
					return
				}
			}
		}
		filling.start()
		for running = append(running, filling); len(running) > 0; {
			if oldest() == nil {
				return
			}
		}
		if failed != nil {
			yield(nil, failed)
		}
	}
}
