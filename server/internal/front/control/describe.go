package control

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/refusal"
)

// A Tenant is a firm's state and integrity, as an operator sees them.
type Tenant struct {
	ID            uuid.UUID          `json:"id"`
	Slug          string             `json:"slug"`
	Status        store.TenantStatus `json:"status" enum:"active,suspended,terminated"`
	Capabilities  []store.Capability `json:"capabilities"`
	Jurisdictions []string           `json:"jurisdictions" doc:"With none, any is permitted."`
	Entries       int64              `json:"entries"`
	Fault         string             `json:"fault,omitzero" doc:"What is wrong with the log's head, status or gates at this moment."`
	CheckedAt     *time.Time         `json:"checkedAt,omitzero" doc:"When the whole log was last checked."`
	Incident      string             `json:"incident,omitzero" doc:"What that check found, if it failed."`
}

// read runs fn on a snapshot of one tenant.
func (p *Plane) read(ctx context.Context, slug string, fn func(*store.Tx) error) error {
	tenant, err := p.find(ctx, slug)
	if err != nil {
		return err
	}
	return p.Writer.Store.Snapshot(ctx, store.Firm(tenant), fn)
}

// describe describes even a tenant whose log has been tampered with.
func (p *Plane) describe(tx *store.Tx) (Tenant, error) {
	t, gates := Tenant{ID: tx.Scope.Tenant}, store.Gates{}
	err := tx.QueryRow(`SELECT slug, status, withheld, jurisdictions,
			coalesce((SELECT size FROM log_heads), 0), (SELECT checked_at FROM integrity_checks),
			coalesce((SELECT summary FROM incidents WHERE closed_at IS NULL), '') FROM tenants`).
		Scan(&t.Slug, &t.Status, &gates.Withheld, &t.Jurisdictions, &t.Entries, &t.CheckedAt, &t.Incident)
	if err != nil {
		return t, fmt.Errorf("read the tenant: %w", err)
	}
	t.Capabilities = gates.Granted()
	head, err := p.Writer.Store.Head(tx)
	if refusal.Of(err).Code == refusal.LogIntegrity {
		t.Fault, err = err.Error(), nil
	} else if stopped := head.Stopped(); stopped != nil {
		t.Fault = stopped.Error()
	}
	return t, err
}

func (p *Plane) tenant(ctx context.Context, slug string) (t Tenant, err error) {
	err = p.read(ctx, slug, func(tx *store.Tx) error {
		t, err = p.describe(tx)
		return err
	})
	return t, err
}

func (p *Plane) tenants(ctx context.Context) ([]Tenant, error) {
	ids, err := p.Writer.Store.AllTenants(ctx)
	tenants := make([]Tenant, len(ids))
	for i := 0; i < len(ids) && err == nil; i++ {
		err = p.Writer.Store.Snapshot(ctx, store.Firm(ids[i]), func(tx *store.Tx) (err error) {
			tenants[i], err = p.describe(tx)
			return err
		})
	}
	return tenants, err
}
