// Package stamp has checkpoints stamped by RFC 3161 authorities, and logs each token.
// A stamp shows a reviewer that the history up to it already existed at the authority's time.
//
// Nothing waits for an authority. No lock or transaction is held while one is asked.
package stamp

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/metrics"
	"example.com/counterfoil/server/internal/core/notary"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/tsa"
)

var asked = metrics.Counter("timestamp_requests_total",
	"Checkpoints offered to timestamp authorities, by result: stamped or failed.", "authority", "result")

const (
	// Every is how often [Stamper.Run] should be called.
	Every = time.Hour
	// idleEvery falls short of a day by half a period, so that a run which starts early does not miss its turn.
	idleEvery = 24*time.Hour - Every/2
)

// A Stamper has every log on a server stamped.
type Stamper struct {
	Store       *store.Store
	Notary      *notary.Notary
	Authorities []tsa.Authority
}

// Stamp has each authority stamp the tenant's log now. It returns the stamps that were logged, even with an error.
func (s *Stamper) Stamp(ctx context.Context, tenant uuid.UUID) ([]evidence.Stamped, error) {
	return s.ask(ctx, tenant, s.Authorities)
}

// Run asks each authority that has not stamped the latest change to a record, or has stamped nothing for a day.
// Other entries are no reason to ask: each stamp is one itself.
func (s *Stamper) Run(ctx context.Context, tenant uuid.UUID) error {
	var due []tsa.Authority
	err := s.Store.Snapshot(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		for _, a := range s.Authorities {
			// With no recent stamp the size is 0, and the firm's own record counts as a change.
			size, err := tx.StampedSince(a.Name(), s.Store.Now().Add(-idleEvery))
			if err != nil {
				return err
			}
			changed, err := tx.RecordChangedFrom(size)
			if err != nil {
				return err
			} else if changed {
				due = append(due, a)
			}
		}
		return nil
	})
	if err == nil && due != nil {
		_, err = s.ask(ctx, tenant, due)
	}
	return err
}

func (s *Stamper) ask(ctx context.Context, tenant uuid.UUID, authorities []tsa.Authority) ([]evidence.Stamped, error) {
	var checkpoint evidence.Checkpoint
	var tree evidence.Tree
	err := s.Notary.Sign(ctx, tenant, func(signed notary.Signed) error {
		head, err := s.Store.Head(signed.Tx)
		checkpoint, tree = signed.Checkpoint, head.Tree
		return err
	})
	if err != nil {
		return nil, err
	}
	var all sync.WaitGroup
	tokens, errs := make([]evidence.Token, len(authorities)), make([]error, len(authorities))
	for i, a := range authorities {
		all.Go(func() { tokens[i], errs[i] = s.askOne(ctx, tenant, a, checkpoint, tree) })
	}
	all.Wait()
	var stamped []evidence.Stamped
	for i, token := range tokens {
		if errs[i] == nil {
			stamped = append(stamped, evidence.Stamped{Authority: token.Authority, Size: checkpoint.Size, At: token.At})
		}
	}
	return stamped, errors.Join(errs...)
}

func (s *Stamper) askOne(
	ctx context.Context, tenant uuid.UUID, a tsa.Authority, checkpoint evidence.Checkpoint, tree evidence.Tree,
) (evidence.Token, error) {
	party := "timestamp authority " + a.Name()
	// Both series exist from the first request, since an alert on an increase misses one that appears at 1.
	stamped, failed := asked.WithLabelValues(a.Name(), "stamped"), asked.WithLabelValues(a.Name(), "failed")
	der, token, err := a.Stamp(ctx, checkpoint.Digest())
	if err != nil {
		failed.Inc()
		failure := store.AnchorFailure{Party: party, Since: s.Store.Now(), Detail: err.Error()}
		return token, errors.Join(err, s.Store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
			return tx.SaveAnchorFailure(failure)
		}))
	}
	stamped.Inc()
	return token, s.Store.Append(ctx, store.Firm(tenant), func(tx *store.LogTx) error {
		if err := tx.ClearAnchorFailure(party); err != nil {
			return err
		}
		_, err := tx.AppendStamp(evidence.Stamp{Authority: a.Name(), Checkpoint: checkpoint, Token: der}, tree)
		return err
	})
}
