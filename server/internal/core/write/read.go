package write

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// Get returns one record that the caller may read.
func (w *Writer) Get(ctx context.Context, c *auth.Caller, kind *record.Kind, id uuid.UUID) (r record.Record, err error) {
	ownAccount := id == c.ID && (kind == record.Users || kind == record.Profiles)
	if !kind.Readers.Has(c.Role) && !ownAccount {
		return nil, unreadable(kind)
	}
	err = w.Store.Run(ctx, scopeFor(c, kind), func(tx *store.Tx) error {
		if r, err = tx.Get(kind, id); err != nil {
			return err
		} else if !within(c, r) {
			return store.NotFound(kind)
		}
		return record.AddNames(tx, r)
	})
	if err != nil {
		return nil, err
	}
	return r, w.logAuditor(ctx, c, record.Facts{Path: kind.Route, SubjectID: id})
}

// List is like [store.Tx.Page], for what the caller may list.
func (w *Writer) List(
	ctx context.Context, c *auth.Caller, kind *record.Kind, f store.Filter, after uuid.UUID, limit int,
) (records []record.Record, total int64, err error) {
	if !kind.Listers.Has(c.Role) {
		return nil, 0, unreadable(kind)
	}
	if c.Role == record.ARUser && f.AR == uuid.Nil {
		f.AR = c.ARID
	}
	err = w.Store.Snapshot(ctx, c.Scope(), func(tx *store.Tx) error {
		if records, total, err = tx.Page(kind, f, after, limit); err != nil {
			return err
		}
		return record.AddNames(tx, records...)
	})
	if err != nil {
		return nil, 0, err
	}
	return records, total, w.logAuditor(ctx, c, record.Facts{Path: kind.Route, SubjectID: f.AR, Query: string(f.Status)})
}

func unreadable(kind *record.Kind) error {
	return refusal.New(refusal.Forbidden, "Your role does not allow reading /%s.", kind.Route)
}

// An auditor's read that cannot be logged is not answered.
func (w *Writer) logAuditor(ctx context.Context, c *auth.Caller, facts record.Facts) error {
	if c.Role != record.Auditor {
		return nil
	}
	return w.logAccess(ctx, c, record.ActionRead, facts)
}

// Audit logs the reading, with its query, and returns a page of the log, newest
// first. below is a seq, or 0 to begin at the end. An AR user gets its own trail.
func (w *Writer) Audit(
	ctx context.Context, c *auth.Caller, f store.LogFilter, below int64, limit int, query string,
) (items []api.AuditItem, total int64, err error) {
	if items, total, err = w.logPage(ctx, c, f, below, limit); err != nil {
		return nil, 0, err
	}
	return items, total, w.logAccess(ctx, c, record.ActionAuditRead, record.Facts{Query: query})
}

// Entries returns the newest few that a filter chooses, for a page to quote. That is not a reading of the log.
func (w *Writer) Entries(ctx context.Context, c *auth.Caller, f store.LogFilter, limit int) ([]api.AuditItem, error) {
	items, _, err := w.logPage(ctx, c, f, 0, limit)
	return items, err
}

// Versions returns those of some records that the caller's trail mentions, oldest first.
func (w *Writer) Versions(
	ctx context.Context, c *auth.Caller, kind *record.Kind, ids ...uuid.UUID,
) (versions []store.Version, err error) {
	err = w.Store.Run(ctx, scopeFor(c, kind), func(tx *store.Tx) error {
		versions, err = tx.Versions(kind, ids...)
		return err
	})
	return versions, err
}

func (w *Writer) logPage(
	ctx context.Context, c *auth.Caller, f store.LogFilter, below int64, limit int,
) (items []api.AuditItem, total int64, err error) {
	if below == 0 {
		below = math.MaxInt64
	}
	// Row-level security already limits an AR to its own entries, but only
	// this condition lets Postgres use the index.
	f.AR = cmp.Or(f.AR, c.ARID)
	var entries []evidence.Entry
	err = w.Store.Snapshot(ctx, c.Scope(), func(tx *store.Tx) error {
		entries, total, err = tx.LogPage(f, below, limit)
		return err
	})
	if err != nil {
		return nil, 0, err
	}
	items = make([]api.AuditItem, len(entries))
	for i, entry := range entries {
		if c.Role == record.ARUser {
			entry.Client = nil
		}
		if items[i], err = auditItem(entry); err != nil {
			return nil, 0, errors.Join(store.Tampered(c.Tenant, "one of its events cannot be read"), err)
		}
	}
	if len(items) == 0 {
		return items, total, nil
	}
	return items, total, w.nameActors(ctx, c, items)
}

func auditItem(entry evidence.Entry) (api.AuditItem, error) {
	e, err := evidence.ParseEvent(entry.Event)
	class := record.Classify(e.Action)
	return api.AuditItem{
		Seq: e.Seq, At: record.At(e.At), Action: e.Action, Category: class.Category, Severity: class.Severity,
		ActorRole: e.ActorRole, ActorUserID: e.ActorUserID,
		ARID: e.ARID, SubjectType: e.SubjectType, SubjectID: e.SubjectID,
		Hash: evidence.Sum(entry.Event), Event: entry.Event, Body: entry.Body, Client: entry.Client,
	}, err
}
