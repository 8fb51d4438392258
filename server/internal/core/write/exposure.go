package write

import (
	"context"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
)

// Exposure returns the totals of the ledger entries that the caller may list.
func (w *Writer) Exposure(ctx context.Context, c *auth.Caller) (totals []record.Exposure, err error) {
	kind := record.LedgerEntries
	if !kind.Listers.Has(c.Role) {
		return nil, unreadable(kind)
	}
	err = w.Store.Run(ctx, c.Scope(), func(tx *store.Tx) error {
		totals, err = tx.Exposure()
		return err
	})
	if err != nil {
		return nil, err
	}
	return totals, w.logAuditor(ctx, c, record.Facts{Path: kind.Route + "/exposure"})
}
