package web

import (
	"context"
	"sync"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

const (
	downloadsOfFirm = 3
	downloadWait    = 20 * time.Second
)

// Downloads bounds the syncs and exports that run at once. Each holds a database connection for as long as its
// reader takes, so together they may have only half of the pool, and one firm may have only part of that half.
type Downloads struct {
	all    chan struct{}
	ofFirm int
	byFirm sync.Map // of tenant id to chan struct{}
}

// NewDownloads returns the bounds for a pool of so many connections.
func NewDownloads(connections int) *Downloads {
	inAll := max(connections/2, 1)
	return &Downloads{all: make(chan struct{}, inAll), ofFirm: min(max(inAll-1, 1), downloadsOfFirm)}
}

// Run waits its turn, first among the firm's own, and then runs download.
func (d *Downloads) Run(ctx context.Context, tenant uuid.UUID, download func() error) error {
	own, _ := d.byFirm.LoadOrStore(tenant, make(chan struct{}, d.ofFirm))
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
