// Package retention deletes what a firm need no longer keep: records seven years
// after they end, old parts of the log at ten, the files that only those listed, and
// whole tenants seven years after their termination. A legal hold stops all of it.
//
// What is due is planned on a snapshot, with no lock. It is then deleted in small
// transactions, each of which holds the log's head, looks for a hold, and appends
// the events that account for what it deletes. A run can stop at any point.
package retention

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/metrics"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/server/internal/upkeep/durable"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

var deleted = metrics.Counter("retention_deleted_total",
	"Records, parts, files and tenants deleted at the end of their period.", "what")

// The most that one transaction deletes.
const (
	recordsAtOnce = 100
	partsAtOnce   = 2000
	filesAtOnce   = 50
)

// A Sweeper applies the retention periods to any tenant on the server.
type Sweeper struct {
	Writer *write.Writer
	Copy   *durable.Copy
}

// Plan returns what is due, and changes nothing.
func (s Sweeper) Plan(ctx context.Context, tenant uuid.UUID) (p Plan, err error) {
	err = s.Writer.Store.Snapshot(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		p, err = plan(tx, s.Writer.Store.Now())
		return err
	})
	return p, err
}

// Done counts what a sweep deleted.
type Done struct {
	Records, Parts, Files int
	Purged                bool
	// Held means that a legal hold stopped it.
	Held bool
}

// Sweep deletes what is due, from the database and from what is erasable of the durable copy.
func (s Sweeper) Sweep(ctx context.Context, tenant uuid.UUID) (Done, error) {
	r := &run{Sweeper: s, ctx: ctx, tenant: tenant}
	err := s.Writer.Store.Upkeep(ctx, tenant, r.apply)
	if errors.Is(err, store.ErrOnHold) {
		r.done.Held, err = true, nil
	}
	return r.done, err
}

// Run is [Sweeper.Sweep] as a job.
func (s Sweeper) Run(ctx context.Context, tenant uuid.UUID) error {
	done, err := s.Sweep(ctx, tenant)
	if done != (Done{}) {
		slog.Info("retention applied", "tenant", tenant, "records", done.Records, "parts", done.Parts,
			"files", done.Files, "purged", done.Purged, "held", done.Held)
	}
	return err
}

// A run is one sweep of one tenant.
type run struct {
	Sweeper
	ctx    context.Context
	tenant uuid.UUID
	done   Done
}

func (r *run) apply() error {
	p, err := r.Plan(r.ctx, r.tenant)
	switch {
	case err != nil:
		return err
	case p.Held:
		return store.ErrOnHold
	case p.Purge:
		return r.purge()
	}
	if err := r.expire(p); err != nil {
		return err
	}
	return r.Copy.Ship(r.ctx, r.tenant)
}

func (r *run) expire(p Plan) error {
	for _, group := range p.Groups {
		for ids := range slices.Chunk(group.Due, recordsAtOnce) {
			err := r.step("records", &r.done.Records, func(tx *store.LogTx) (int, error) {
				return r.sweep(tx, group.Kind, ids)
			})
			if err != nil {
				return err
			}
		}
	}
	if err := r.prune(p); err != nil {
		return err
	}
	if err := r.deleteFiles(); err != nil {
		return err
	}
	// The daily job also does this, but does not run for a terminated tenant.
	return r.Writer.Store.Run(r.ctx, store.Firm(r.tenant), func(tx *store.Tx) error {
		return auth.Tidy(tx, r.Writer.Store.Now())
	})
}

// step runs one bounded transaction, unless there is a hold, and counts what it deleted.
func (r *run) step(what string, count *int, do func(*store.LogTx) (int, error)) error {
	var n int
	err := r.Writer.Store.Append(r.ctx, store.Firm(r.tenant), func(tx *store.LogTx) (err error) {
		if err = tx.RefuseOnHold(); err == nil {
			n, err = do(tx)
		}
		return err
	})
	if err == nil {
		*count += n
		deleted.WithLabelValues(what).Add(float64(n))
	}
	return err
}

func (r *run) sweep(tx *store.LogTx, kind *record.Kind, ids []uuid.UUID) (int, error) {
	for _, id := range ids {
		var err error
		switch kind {
		case record.Users:
			err = r.forget(tx, id)
		case record.People:
			err = r.forgetName(tx, id)
		}
		if err != nil {
			return 0, err
		}
	}
	return tx.Sweep(kind, ids)
}

// forget deletes what hangs on a user's account, and erases their profile if no one has.
func (r *run) forget(tx *store.LogTx, user uuid.UUID) error {
	if err := auth.Forget(tx, user); err != nil {
		return err
	}
	if _, err := tx.Exec(`DELETE FROM idempotency_keys WHERE user_id = $1`, user); err != nil {
		return err
	}
	if named, err := isNamed(tx, user); err != nil || !named {
		return err
	}
	erased, err := r.Writer.Apply(tx, auth.SystemCaller(r.tenant),
		write.Request{Kind: record.Profiles, ID: user, Verb: record.Erase})
	if err != nil {
		return err
	}
	return tx.EraseUser(user, erased.Seq)
}

// forgetName erases a person's name, if no one has.
func (r *run) forgetName(tx *store.LogTx, person uuid.UUID) error {
	if named, err := isNamed(tx, person); err != nil || !named {
		return err
	}
	return r.Writer.EraseName(tx, person)
}

// isNamed reports whether a user or a person has a profile that is not erased.
func isNamed(tx *store.LogTx, id uuid.UUID) (bool, error) {
	profile, err := record.Get[*record.Profile](tx, id)
	if refusal.Of(err).Code == refusal.NotFound {
		return false, nil
	}
	return err == nil && !profile.Erased, err
}

func (r *run) prune(p Plan) error {
	cover := evidence.NoSeq
	for _, part := range p.covered {
		cover = max(cover, part.CoveredBy)
	}
	announce := p.due != nil
	for parts := range slices.Chunk(slices.Concat(p.covered, p.due), partsAtOnce) {
		err := r.step("parts", &r.done.Parts, func(tx *store.LogTx) (_ int, err error) {
			if announce {
				// The clock may have been put back since the plan.
				draft := store.LogEntry(evidence.ActionPrune, store.System, record.Facts{})
				draft.At = slices.MaxFunc([]time.Time{p.at, tx.Now()}, time.Time.Compare)
				if cover, err = tx.Append(draft); err != nil {
					return 0, err
				}
			}
			return len(parts), tx.Prune(cover, parts)
		})
		announce = false
		if err != nil {
			return err
		}
	}
	return nil
}
