package write

import (
	"context"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// Making returns the request that makes a record like r by the given verb.
func Making(verb string, r record.Record) Request {
	kind := record.KindOf(r)
	return Request{Kind: kind, Verb: verb, Patch: kind.Action(verb).Patch(nil, r, record.Facts{})}
}

// Inviting returns the invitation for an account like the one given.
func Inviting(user *record.User, profile *record.Profile) api.Invitation {
	return api.Invitation{User: Making(record.Invite, user).Patch, Profile: Making(record.Create, profile).Patch}
}

// Found writes the first entries of a new tenant's log: the firm, and its starter rubrics.
func (w *Writer) Found(tx *store.LogTx, firm *record.Firm) error {
	requests := []Request{Making(record.Found, firm)}
	requests[0].newID = tx.Scope.Tenant
	for _, rubric := range record.StarterRubrics() {
		requests = append(requests, Making(record.Create, rubric))
	}
	for _, req := range requests {
		if _, err := w.Apply(tx, auth.SystemCaller(tx.Scope.Tenant), req); err != nil {
			return err
		}
	}
	return nil
}

// CreateTenant makes a firm and invites its first admin. It returns the log's
// key, and the invitation's link if that could not be posted.
func (w *Writer) CreateTenant(ctx context.Context, slug string, firm *record.Firm, admin *record.Profile) (key evidence.Key, link string, err error) {
	err = w.Store.CreateTenant(ctx, slug, func(tx *store.LogTx) error {
		if err := w.Found(tx, firm); err != nil {
			return err
		}
		result, err := w.Enrol(tx, auth.SystemCaller(tx.Scope.Tenant), Authority{}, Inviting(&record.User{Role: record.Admin}, admin))
		if err != nil {
			return err
		}
		key = tx.Head.Key
		link, err = w.followUp(tx, result)
		return err
	})
	if err != nil {
		return key, "", err
	}
	return key, link, w.Notary.Sign(ctx, key.Tenant(), nil)
}

// Daily does a tenant's nightly work, unless it has been done today: a heartbeat,
// so that an old checkpoint served as new shows as stale; fresh risk scores; and
// tidying. The head's lock makes that once, however many servers try.
func (w *Writer) Daily(ctx context.Context, tenant uuid.UUID) error {
	w.prepareToScore(ctx, tenant, keptFor-time.Hour) // Early, so that no user has to wait for it.
	return w.Store.Append(ctx, store.Firm(tenant), func(tx *store.LogTx) error {
		now := tx.Now()
		beats := store.LogFilter{Subject: tenant, Action: evidence.ActionHeartbeat, From: day.Of(now).Start()}
		if _, today, err := tx.LogPage(beats, 0, 0); err != nil || today > 0 {
			return err
		}
		if _, err := tx.Append(store.Draft{Action: evidence.ActionHeartbeat, Author: store.System}); err != nil {
			return err
		}
		if err := w.Rescore(tx, uuid.Nil, Nightly); err != nil {
			return err
		}
		if _, err := tx.Exec(`DELETE FROM idempotency_keys WHERE at < $1`, now.Add(-retryWindow-time.Hour)); err != nil {
			return err
		}
		return auth.Tidy(tx.Tx, now)
	})
}
