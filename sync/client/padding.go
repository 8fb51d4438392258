package client

import (
	"fmt"
	"io"
)

// maxPadding is far more than zstd reads before it gives anything: a block is at most 128 KiB.
const maxPadding = 1 << 20

// A padding counts how far a compressed stream is ahead of what it has unpacked to.
// Empty frames could otherwise hold a sync open for ever, at any speed.
type padding struct{ ahead int64 }

// packed wraps the stream as it arrives.
func (pad *padding) packed(r io.Reader) io.Reader {
	return readFunc(func(p []byte) (int, error) {
		if pad.ahead > maxPadding {
			return 0, fmt.Errorf("%w: over %d MiB of it unpacks to nothing", errTooLarge, maxPadding>>20)
		}
		n, err := r.Read(p)
		pad.ahead += int64(n)
		return n, err
	})
}

// unpacked wraps the stream as it is unpacked, which must be on the same goroutine.
func (pad *padding) unpacked(r io.Reader) io.Reader {
	return readFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		pad.ahead = max(pad.ahead-2*int64(n), 0)
		return n, err
	})
}

type readFunc func([]byte) (int, error)

func (f readFunc) Read(p []byte) (int, error) { return f(p) }
