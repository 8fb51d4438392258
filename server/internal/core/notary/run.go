package notary

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// Run signs each log within seconds of its growing, until ctx ends, and once more
// then. A log is thus fixed even if nobody syncs it.
func (n *Notary) Run(ctx context.Context) {
	for rest, stopping := leastRest, false; !stopping; {
		select {
		case <-time.After(rest):
		case <-ctx.Done():
		}
		stopping = ctx.Err() != nil
		began := time.Now()
		n.signGrown(context.WithoutCancel(ctx))
		rest = min(max(8*time.Since(began), leastRest), mostRest)
	}
}

// These bound the pause between rounds of signing. A signature costs about as much as a write,
// so with hundreds of firms writing, rounds with no pause would take much of the server. The
// longer a round takes, the longer the pause after it.
const (
	leastRest = time.Second
	mostRest  = 4 * time.Second
)

// signGrown signs each log that has grown since the last round. One that cannot be signed
// yet, as when the disk is full, is tried again in the next.
func (n *Notary) signGrown(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	var again []uuid.UUID
	for key := range n.grown.Range {
		tenant := key.(uuid.UUID)
		n.grown.Delete(tenant)
		err := n.signUnlessBusy(ctx, tenant)
		if err != nil && !errors.Is(err, errBusy) {
			slog.Error("checkpoint not signed", "tenant", tenant, "error", err)
		}
		if err != nil && refusal.Of(err).Code != refusal.LogIntegrity {
			again = append(again, tenant)
		}
	}
	for _, tenant := range again {
		n.grown.Store(tenant, true)
	}
}

var errBusy = errors.New("the log is being signed")

// signUnlessBusy does not wait long for the lock. A sync holds that while it queues
// for the head, and one busy firm must not keep the rest unsigned.
func (n *Notary) signUnlessBusy(ctx context.Context, tenant uuid.UUID) error {
	brief, cancel := context.WithTimeout(ctx, 100*time.Millisecond)
	defer cancel()
	unlock, err := n.store.Keys.LockSigning(brief, tenant)
	if errors.Is(err, context.DeadlineExceeded) {
		return errBusy
	} else if err != nil {
		return err
	}
	return n.signLocked(ctx, tenant, unlock, lastStep{}, nil)
}
