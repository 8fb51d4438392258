package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"
)

// stall is how long a reply may go silent. A reply may take any time in all.
const stall = time.Minute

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
