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

// A request and its reply may take any time in all, so long as they keep moving.
const (
	// patience is how long a server may take to accept more of a request, or to
	// begin its reply. A large import is done before its reply begins.
	patience = 5 * time.Minute
	// stall is how long a reply may then go silent.
	stall = time.Minute
	// leastRate is in bytes a second. A reply that falls a whole stall behind it is given up.
	leastRate = 500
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

// A watchedBody gives up on a reply that stalls or trickles. Only the time
// spent waiting for the server counts, and not the time that the reader takes.
type watchedBody struct {
	io.ReadCloser
	ctx    context.Context
	cancel context.CancelCauseFunc
	timer  *time.Timer
	// allowance is how long the next read may wait. Waiting spends it, and each byte earns some back.
	allowance atomic.Int64
}

func newWatchedBody(ctx context.Context, cancel context.CancelCauseFunc, body io.ReadCloser) *watchedBody {
	b := &watchedBody{ReadCloser: body, ctx: ctx, cancel: cancel}
	b.allowance.Store(int64(stall))
	b.timer = time.AfterFunc(stall, b.giveUp)
	b.timer.Stop()
	return b
}

func (b *watchedBody) giveUp() {
	if time.Duration(b.allowance.Load()) > stall/2 {
		b.cancel(fmt.Errorf("%w: it stopped sending", ErrOffline))
		return
	}
	b.cancel(fmt.Errorf("%w: it is sending too slowly, at under %d bytes a second", ErrOffline, leastRate))
}

func (b *watchedBody) Read(p []byte) (int, error) {
	began, allowed := time.Now(), time.Duration(b.allowance.Load())
	b.timer.Reset(allowed)
	n, err := b.ReadCloser.Read(p)
	b.timer.Stop()
	earned := time.Duration(n) * time.Second / leastRate
	b.allowance.Store(int64(min(allowed-time.Since(began)+earned, stall)))
	if err != nil && !errors.Is(err, io.EOF) {
		err = unreachable(b.ctx, err)
	}
	return n, err
}

func (b *watchedBody) Close() error {
	defer b.cancel(nil)
	return b.ReadCloser.Close()
}
