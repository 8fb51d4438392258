package store

import (
	"context"

	"github.com/google/uuid"
)

// Upkeep runs fn under a lock that keeps a tenant's sweeps and integrity checks from overlapping, on any server. A
// check would otherwise find files missing that its snapshot of the log still lists. Writes do not wait for it.
func (s *Store) Upkeep(ctx context.Context, tenant uuid.UUID, fn func() error) error {
	return s.Run(ctx, Firm(tenant), func(tx *Tx) error {
		if _, err := tx.Exec(`SELECT pg_advisory_xact_lock(hashtextextended($1, 0))`, "upkeep "+tenant.String()); err != nil {
			return err
		}
		return fn()
	})
}
