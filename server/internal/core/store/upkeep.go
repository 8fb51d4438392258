package store

import (
	"context"

	"github.com/google/uuid"
)

// Upkeep runs fn under a lock that keeps a tenant's sweeps and integrity checks from overlapping, on any server. A
// check would otherwise find files missing that its snapshot of the log still lists. Writes do not wait for it.
func (s *Store) Upkeep(ctx context.Context, tenant uuid.UUID, fn func() error) error {
	return s.lockUpkeep(ctx, []uuid.UUID{tenant}, fn)
}

// PauseUpkeep runs fn while no tenant's sweep can delete a file.
func (s *Store) PauseUpkeep(ctx context.Context, fn func() error) error {
	tenants, err := s.AllTenants(ctx)
	if err != nil {
		return err
	}
	return s.lockUpkeep(ctx, tenants, fn)
}

func (s *Store) lockUpkeep(ctx context.Context, tenants []uuid.UUID, fn func() error) error {
	return s.Run(ctx, Scope{}, func(tx *Tx) error {
		for _, tenant := range tenants {
			_, err := tx.Exec(`SELECT pg_advisory_xact_lock(hashtextextended($1, 0))`, "upkeep "+tenant.String())
			if err != nil {
				return err
			}
		}
		return fn()
	})
}
