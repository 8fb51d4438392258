package pack

import (
	"context"
	"io"
	"sync"
)

// An aheadReader reads its source on another goroutine, so that inflating and decrypting
// a pack go on beside verifying it.
type aheadReader struct {
	source io.ReadCloser
	// Each buffer goes round from spare to filled, then to current, and back.
	spare   chan []byte
	filled  chan piece
	current piece
	unread  []byte
	stop    context.CancelFunc
	reading sync.WaitGroup
}

// A piece is what was read into one buffer, and the error that ended the source, if one did.
type piece struct {
	bytes []byte
	err   error
}

const aheadBuffers, aheadBufferSize = 8, 256 << 10

func readAhead(source io.ReadCloser) io.ReadCloser {
	ctx, stop := context.WithCancel(context.Background())
	r := &aheadReader{
		source: source, spare: make(chan []byte, aheadBuffers), filled: make(chan piece, aheadBuffers), stop: stop,
	}
	for range aheadBuffers {
		r.spare <- make([]byte, aheadBufferSize)
	}
	r.reading.Go(func() { r.fill(ctx) })
	return r
}

func (r *aheadReader) fill(ctx context.Context) {
	for err := error(nil); err == nil; {
		select {
		case <-ctx.Done():
			return
		case buffer := <-r.spare:
			size := 0
			for size < len(buffer) && err == nil {
				var n int
				n, err = r.source.Read(buffer[size:])
				size += n
			}
			r.filled <- piece{buffer[:size], err}
		}
	}
}

func (r *aheadReader) Read(b []byte) (int, error) {
	for len(r.unread) == 0 {
		if r.current.err != nil {
			return 0, r.current.err
		}
		if r.current.bytes != nil {
			r.spare <- r.current.bytes
		}
		r.current = <-r.filled
		r.unread = r.current.bytes
	}
	n := copy(b, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *aheadReader) Close() error {
	r.stop()
	r.reading.Wait()
	return r.source.Close()
}
