package httpapi

import (
	"context"
	"sync"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// A download holds a database connection for as long as its reader takes, so
// there are only so many at once, and no one firm can have them all.
const (
	downloadsInAll  = 8
	downloadsOfFirm = 3
	downloadWait    = 20 * time.Second
)

type downloads struct {
	all    chan struct{}
	byFirm sync.Map // of tenant id to chan struct{}
}

func newDownloads() *downloads { return &downloads{all: make(chan struct{}, downloadsInAll)} }

// run waits its turn, first among the firm's own, and then runs download.
func (d *downloads) run(ctx context.Context, tenant uuid.UUID, download func() error) error {
	own, _ := d.byFirm.LoadOrStore(tenant, make(chan struct{}, downloadsOfFirm))
	tooLong := time.After(downloadWait)
	for _, slots := range []chan struct{}{own.(chan struct{}), d.all} {
		select {
		case slots <- struct{}{}:
			defer func() { <-slots }()
		case <-ctx.Done():
			return ctx.Err()
		case <-tooLong:
			busy := refusal.New(refusal.Unavailable, "The server is busy with other downloads. Try again in a minute.")
			busy.Details.RetryAfter = 60
			return busy
		}
	}
	return download()
}

func streaming(handle func(*call) error) func(*call) error {
	return func(c *call) error {
		return c.downloads.run(c.r.Context(), c.caller.Tenant, func() error { return handle(c) })
	}
}
