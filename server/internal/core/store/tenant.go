package store

import (
	"context"
	"errors"
	"regexp"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgconn"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// TenantStatus is where a tenant stands with the operator.
type TenantStatus string

// The statuses of a tenant.
const (
	Active     TenantStatus = "active"
	Suspended  TenantStatus = "suspended"
	Terminated TenantStatus = "terminated"
)

var (
	slugPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,62}$`)
	errBadSlug  = refusal.Field("slug", "A slug is up to 63 lower-case letters, digits and hyphens, such as example-network.")
)

// TenantBySlug returns the zero UUID if no tenant has the slug.
func (s *Store) TenantBySlug(ctx context.Context, slug string) (uuid.UUID, error) {
	var id uuid.NullUUID
	if !slugPattern.MatchString(slug) {
		return uuid.Nil, nil
	}
	err := s.pool.QueryRow(ctx, `SELECT tenant_by_slug($1)`, slug).Scan(&id)
	return id.UUID, err
}

// Tenants returns those that are not terminated.
func (s *Store) Tenants(ctx context.Context) (ids []uuid.UUID, err error) {
	err = s.pool.QueryRow(ctx, `SELECT tenant_ids()`).Scan(&ids)
	return ids, err
}

// AllTenants includes those that are terminated.
func (s *Store) AllTenants(ctx context.Context) (ids []uuid.UUID, err error) {
	err = s.pool.QueryRow(ctx, `SELECT every_tenant()`).Scan(&ids)
	return ids, err
}

// CreateTenant makes a tenant with a new signing key, and has fn write its first entries.
func (s *Store) CreateTenant(ctx context.Context, slug string, fn func(*LogTx) error) error {
	if !slugPattern.MatchString(slug) {
		return errBadSlug
	}
	tenant := uuid.Must(uuid.NewV7())
	return s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		_, err := tx.Exec(`INSERT INTO tenants (tenant_id, slug) VALUES ($1, $2)`, tenant, slug)
		if violates(err, "tenants_slug_key") {
			return refusal.Field("slug", "There is already a firm with the slug %q.", slug)
		} else if err != nil {
			return err
		}
		key, err := s.Keys.NewSigner(evidence.Origin(tenant))
		if err != nil {
			return err
		}
		_, err = tx.Exec(`INSERT INTO log_heads VALUES ($1, 0, '', $2, '', $3, '')`, tenant, time.Time{}, key.String())
		if err != nil {
			return err
		}
		return s.appendWith(tx, Head{Chain: evidence.Chain{Tenant: tenant}, Key: key, Status: Active}, fn)
	})
}

func violates(err error, constraint string) bool {
	violation, ok := errors.AsType[*pgconn.PgError](err)
	return ok && violation.ConstraintName == constraint
}
