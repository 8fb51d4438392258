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
	importsInAll    = 2
	// importWait is well within the five minutes that a step-up lasts, and that a client waits for the server.
	importWait = 2 * time.Minute
)

// Slots bound how many long requests of one sort run at once, in all and for one firm.
type Slots struct {
	all    chan struct{}
	ofFirm int
	byFirm sync.Map // of tenant id to chan struct{}
	// A request waits so long for a slot. Its refusal then names the sort.
	wait time.Duration
	sort string
}

// NewDownloads bounds syncs and exports. Each holds a database connection for as long as its reader
// takes, so together they may have only half of the pool, and one firm may have only part of that half.
func NewDownloads(connections int) *Slots {
	inAll := max(connections/2, 1)
	return &Slots{
		all: make(chan struct{}, inAll), ofFirm: min(max(inAll-1, 1), downloadsOfFirm),
		wait: downloadWait, sort: "downloads",
	}
}

// NewImports bounds large imports. Each holds its file in memory, and a database connection.
// A firm's second would only wait for its first.
func NewImports(connections int) *Slots {
	inAll := min(max(connections/4, 1), importsInAll)
	return &Slots{all: make(chan struct{}, inAll), ofFirm: 1, wait: importWait, sort: "imports"}
}

// Run waits its turn, first among the firm's own, and then runs the request.
func (s *Slots) Run(ctx context.Context, tenant uuid.UUID, request func() error) error {
	own, _ := s.byFirm.LoadOrStore(tenant, make(chan struct{}, s.ofFirm))
	tooLong := time.After(s.wait)
	for _, slots := range []chan struct{}{own.(chan struct{}), s.all} {
		select {
		case slots <- struct{}{}:
			defer func() { <-slots }()
		case <-ctx.Done():
			return ctx.Err()
		case <-tooLong:
			busy := refusal.New(refusal.Unavailable, "The server is busy with other %s. Try again in a minute.", s.sort)
			busy.Details.RetryAfter = 60
			return busy
		}
	}
	return request()
}
