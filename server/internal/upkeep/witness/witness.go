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
	"example.com/counterfoil/shared/refusal"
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
	// LacksKey means that it has just cosigned, but knows the log only by a retired key.
	LacksKey bool
	Err      error
}

// Cosign offers the tenant's newest checkpoint to each witness that has not signed it.
func (p *Panel) Cosign(ctx context.Context, tenant uuid.UUID) ([]Outcome, error) {
	var h head
	err := p.Notary.Sign(ctx, tenant, func(signed notary.Signed) error {
		h = head{signed.Checkpoint, signed.Key}
		return nil
	})
	if err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(p.Witnesses))
	var all sync.WaitGroup
	for i, w := range p.Witnesses {
		all.Go(func() {
			newest, lacksKey, err := p.offer(ctx, tenant, w, h)
			at, _ := w.Key.Cosigned(newest) // With no cosignature, there is no time.
			outcomes[i] = Outcome{evidence.Witnessed{Name: w.Key.Name(), Size: newest.Size, At: at}, lacksKey, err}
		})
	}
	all.Wait()
	return outcomes, nil
}

// offer returns the witness's newest cosigned checkpoint, even with an error.
func (p *Panel) offer(
	ctx context.Context, tenant uuid.UUID, w Witness, h head,
) (last evidence.Checkpoint, lacksKey bool, err error) {
	var from evidence.Tree
	err = p.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		last, from, err = tx.CosignedBy(w.Key)
		return err
	})
	if err != nil || last.Size == h.Size && last.Root == h.Root {
		return last, false, err
	}
	// After a loss, the log goes on under an origin that is new to the witness.
	if last.Origin != h.Origin || last.Size > h.Size {
		from = evidence.Tree{}
	}
	cosigned, lacksKey, err := p.extend(ctx, tenant, w, from, from.Size, h)
	// The witness may be ahead of what we recorded, if its reply was lost or
	// this database was restored. Start from its size.
	if known, ok := errors.AsType[conflict](err); ok && int64(known) <= h.Size {
		cosigned, lacksKey, err = p.extend(ctx, tenant, w, evidence.Tree{}, int64(known), h)
	}
	if known, ok := errors.AsType[conflict](err); ok && int64(known) >= h.Size {
		err = fmt.Errorf("%w: %w, and this log has %d", ErrForked, err, h.Size)
	}
	asked.WithLabelValues(w.Key.Name(), result(err)).Inc()
	if err != nil {
		return last, false, errors.Join(err, p.noteFailure(ctx, tenant, w, h.Origin, err))
	}
	return cosigned, lacksKey, nil
}

// extend proves to the witness that the head extends the log's first old
// entries, and saves the cosignature that it returns.
func (p *Panel) extend(
	ctx context.Context, tenant uuid.UUID, w Witness, from evidence.Tree, old int64, h head,
) (cosigned evidence.Checkpoint, lacksKey bool, err error) {
	var proof tlog.TreeProof
	var tree evidence.Tree
	err = p.Store.Snapshot(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		proof, tree, err = evidence.ProveExtension(from, old, h.Size, tx.Hashes(from.Size, h.Size))
		return err
	})
	if err != nil {
		return cosigned, false, err
	}
	if !h.Matches(tree) {
		return cosigned, false, ErrForked
	}
	if cosigned, lacksKey, err = p.submit(ctx, w, old, proof, h); err != nil {
		return cosigned, false, err
	}
	return cosigned, lacksKey, p.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		return errors.Join(tx.SaveCosigned(w.Key, cosigned, tree), tx.ClearAnchorFailure(w.party()))
	})
}

// noteFailure leaves word for the integrity check. A fork fails that, and so brings it forward.
func (p *Panel) noteFailure(ctx context.Context, tenant uuid.UUID, w Witness, origin string, cause error) error {
	failure := store.AnchorFailure{Party: w.party(), Since: p.Store.Now(), Detail: cause.Error()}
	if errors.Is(cause, ErrForked) {
		failure.Forked = origin
		defer p.Store.RecheckIfTampered(ctx, tenant, refusal.New(refusal.LogIntegrity, "%v", cause))
	}
	return p.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error { return tx.SaveAnchorFailure(failure) })
}

func (w Witness) party() string { return "witness " + w.Key.Name() }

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
