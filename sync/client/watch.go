package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync/atomic"
	"time"
)

// A request and its reply may take any time in all, so long as they move.
const (
	// patience is how long a server may take to accept more of a request, or to
	// begin its reply. A large import is done before its reply begins.
	patience = 5 * time.Minute
	// stall is how long a reply may then go silent.
	stall = time.Minute
)

// watchRequest gives up on a request that gets no answer, until answered is called.
// The transport's own timeout would not start until the whole request was sent.
func watchRequest(req *http.Request, cancel context.CancelCauseFunc) (answered func()) {
	var done atomic.Bool // The transport may still be sending when the reply comes.
	timer := time.AfterFunc(patience, func() {
		if !done.Load() {
			cancel(fmt.Errorf("%w: it did not answer", ErrOffline))
		}
	})
	if req.Body != nil && req.Body != http.NoBody {
		req.Body = upload{req.Body, timer}
	}
	return func() {
		done.Store(true)
		timer.Stop()
	}
}

// An upload renews its timer whenever the transport is ready for more.
type upload struct {
	io.ReadCloser
	timer *time.Timer
}

func (u upload) Read(p []byte) (int, error) {
	defer u.timer.Reset(patience)
	return u.ReadCloser.Read(p)
}

// A watchedBody gives up on a reply that stalls.
type watchedBody struct {
	io.ReadCloser
	ctx    context.Context
	cancel context.CancelCauseFunc
	timer  *time.Timer
}

func newWatchedBody(ctx context.Context, cancel context.CancelCauseFunc, body io.ReadCloser) *watchedBody {
	timer := time.AfterFunc(stall, func() { cancel(fmt.Errorf("%w: it stopped sending", ErrOffline)) })
	timer.Stop()
	return &watchedBody{body, ctx, cancel, timer}
}

func (b *watchedBody) Read(p []byte) (int, error) {
	b.timer.Reset(stall)
	defer b.timer.Stop()
	n, err := b.ReadCloser.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = unreachable(b.ctx, err)
	}
	return n, err
}

func (b *watchedBody) Close() error {
	defer b.cancel(nil)
	return b.ReadCloser.Close()
}
