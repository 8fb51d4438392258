// Package witness has checkpoints cosigned, by the C2SP tlog-witness protocol. A
// witness cosigns only a log that extends the last one that it saw, so its
// signature shows a reviewer that the history up to then has not been rewritten.
//
// Nothing waits for a witness. No lock or transaction is held while one is asked,
// and syncs and exports carry whatever was cosigned last.
package witness

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"

	"github.com/google/uuid"
	"golang.org/x/mod/sumdb/tlog"

	"example.com/counterfoil/server/internal/core/metrics"
	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
)

var asked = metrics.Counter("witness_requests_total", "Checkpoints offered to witnesses.", "witness", "result")

// A Panel is the witnesses of every log on a server.
type Panel struct {
	Store     *store.Store
	Notary    *notary.Notary
	Witnesses []Witness
}

// An Outcome is how far one witness has cosigned, and why no further.
type Outcome struct {
	evidence.Witnessed
	Err error
}

// Cosign offers the tenant's newest checkpoint to each witness that has not signed it.
func (p *Panel) Cosign(ctx context.Context, tenant uuid.UUID) ([]Outcome, error) {
	var head evidence.Checkpoint
	err := p.Notary.Sign(ctx, tenant, func(signed notary.Signed) error {
		head = signed.Checkpoint
		return nil
	})
	if err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(p.Witnesses))
	var all sync.WaitGroup
	for i, w := range p.Witnesses {
		all.Go(func() {
			newest, err := p.offer(ctx, tenant, w, head)
			at, _ := w.Key.Cosigned(newest) // With no cosignature, there is no time.
			outcomes[i] = Outcome{evidence.Witnessed{Name: w.Key.Name(), Size: newest.Size, At: at}, err}
		})
	}
	all.Wait()
	return outcomes, nil
}

// offer returns the witness's newest cosigned checkpoint, even with an error.
func (p *Panel) offer(
	ctx context.Context, tenant uuid.UUID, w Witness, head evidence.Checkpoint,
) (last evidence.Checkpoint, err error) {
	var from evidence.Tree
	err = p.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		last, from, err = tx.CosignedBy(w.Key)
		return err
	})
	if err != nil || last.Size == head.Size && last.Root == head.Root {
		return last, err
	}
	// After a loss, the log goes on under an origin that is new to the witness.
	if last.Origin != head.Origin || last.Size > head.Size {
		from = evidence.Tree{}
	}
	cosigned, err := p.extend(ctx, tenant, w, from, from.Size, head)
	// The witness may be ahead of what we recorded, if its reply was lost or
	// this database was restored. Start from its size.
	if known, ok := errors.AsType[conflict](err); ok && int64(known) <= head.Size {
		cosigned, err = p.extend(ctx, tenant, w, evidence.Tree{}, int64(known), head)
	}
	if known, ok := errors.AsType[conflict](err); ok && int64(known) >= head.Size {
		err = fmt.Errorf("%w: %w, and this log has %d", ErrForked, err, head.Size)
	}
	asked.WithLabelValues(w.Key.Name(), result(err)).Inc()
	if err != nil {
		return last, err
	}
	return cosigned, nil
}

// extend proves to the witness that the head extends the log's first old
// entries, and saves the cosignature that it returns.
func (p *Panel) extend(
	ctx context.Context, tenant uuid.UUID, w Witness, from evidence.Tree, old int64, head evidence.Checkpoint,
) (cosigned evidence.Checkpoint, err error) {
	var proof tlog.TreeProof
	var tree evidence.Tree
	err = p.Store.Snapshot(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		proof, tree, err = evidence.ProveExtension(from, old, head.Size, tx.Hashes(from.Size, head.Size))
		return err
	})
	if err != nil {
		return cosigned, err
	}
	if !head.Matches(tree) {
		return cosigned, ErrForked
	}
	if cosigned, err = w.add(ctx, old, proof, head); err != nil {
		return cosigned, err
	}
	return cosigned, p.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		return tx.SaveCosigned(w.Key, cosigned, tree)
	})
}

func result(err error) string {
	switch {
	case err == nil:
		return "cosigned"
	case errors.Is(err, ErrForked):
		return "forked"
	}
	return "failed"
}

// Run is [Panel.Cosign] as a job. A witness that fails is logged, and asked again next time.
func (p *Panel) Run(ctx context.Context, tenant uuid.UUID) error {
	outcomes, err := p.Cosign(ctx, tenant)
	for _, o := range outcomes {
		if errors.Is(o.Err, ErrForked) {
			slog.Error("a witness refused the log", "tenant", tenant, "witness", o.Name, "error", o.Err)
		} else if o.Err != nil {
			slog.Warn("checkpoint not cosigned", "tenant", tenant, "witness", o.Name, "error", o.Err)
		}
	}
	return err
}
