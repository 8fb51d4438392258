package store

import (
	"context"

	"github.com/google/uuid"
)

// Upkeep runs fn once no server is sweeping or checking the tenant. A check beside
// a sweep would miss files that its own snapshot of the log still lists. Writes go on.
func (s *Store) Upkeep(ctx context.Context, tenant uuid.UUID, fn func() error) error {
	return s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		if _, err := tx.Exec(`SELECT pg_advisory_xact_lock(hashtextextended($1, 0))`, "upkeep "+tenant.String()); err != nil {
			return err
		}
		return fn()
	})
}
