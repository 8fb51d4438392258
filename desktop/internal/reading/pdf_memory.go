package reading

import "github.com/tetratelabs/wazero/experimental"

// maxSandbox bounds the memory of one open PDF, in bytes.
const maxSandbox = 512 << 20

// A sandboxMemory grows in a few large steps. wazero's own grows by a quarter each time, and
// its discarded copies come to several times the limit before they are collected.
type sandboxMemory struct{ bytes []byte }

func newSandboxMemory(_, _ uint64) experimental.LinearMemory { return new(sandboxMemory) }

func (m *sandboxMemory) Reallocate(size uint64) []byte {
	if size > uint64(cap(m.bytes)) {
		room := 2 * size
		if room > maxSandbox/4 {
			room = maxSandbox // Pages that are never touched cost nothing.
		}
		m.bytes = append(make([]byte, 0, room), m.bytes...)
	}
	m.bytes = m.bytes[:size]
	return m.bytes
}

// Free leaves the memory to the collector, since a step that is being stopped may still be using it.
func (*sandboxMemory) Free() {}
