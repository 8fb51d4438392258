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

// Found writes the first entries of a new tenant's log: the firm, the edition of its rules, and its starter rubrics.
func (w *Writer) Found(tx *store.LogTx, firm *record.Firm) error {
	system := auth.SystemCaller(tx.Scope.Tenant)
	founding := Making(record.Found, firm)
	founding.newID = tx.Scope.Tenant
	if _, err := w.Apply(tx, system, founding); err != nil {
		return err
	}
	if _, err := tx.Append(store.UpgradeEntry(record.LatestEdition)); err != nil {
		return err
	}
	for _, rubric := range record.StarterRubrics() {
		if _, err := w.Apply(tx, system, Making(record.Create, rubric)); err != nil {
			return err
		}
	}
	return nil
}

// CreateTenant makes a firm and invites its first admin. It returns the log's
// key, and the invitation's link if that could not be posted.
func (w *Writer) CreateTenant(
	ctx context.Context, slug string, firm *record.Firm, admin *record.Profile,
) (key evidence.Key, link string, err error) {
	err = w.Store.CreateTenant(ctx, slug, func(tx *store.LogTx) error {
		if err := w.Found(tx, firm); err != nil {
			return err
		}
		result, err := w.Enrol(tx, auth.SystemCaller(tx.Scope.Tenant), Authority{},
			Inviting(&record.User{Role: record.Admin}, admin))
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
	if cache := w.scoreCaches.held(tenant); cache != nil {
		w.refresh(ctx, tenant, cache, keptFor-time.Hour) // Early, so that no user has to wait for it.
	}
	// Most runs find the work done, and must not load an idle firm's cache in place of a busy one's.
	var done bool
	err := w.Store.Snapshot(ctx, store.Firm(tenant), func(tx *store.Tx) (err error) {
		done, err = hasHeartbeat(tx, day.Of(w.Store.Now()))
		return err
	})
	if err != nil || done {
		return err
	}
	w.prepareToScore(ctx, tenant)
	return w.Store.Append(ctx, store.Firm(tenant), func(tx *store.LogTx) error {
		now := tx.Now()
		if done, err := hasHeartbeat(tx.Tx, day.Of(now)); err != nil || done {
			return err
		}
		if _, err := tx.Append(store.LogEntry(evidence.ActionHeartbeat, store.System, record.Facts{})); err != nil {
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

func hasHeartbeat(tx *store.Tx, since day.Date) (bool, error) {
	beats := store.LogFilter{Subject: tx.Scope.Tenant, Action: evidence.ActionHeartbeat, From: since.Start()}
	_, n, err := tx.LogPage(beats, 0, 0)
	return n > 0, err
}
