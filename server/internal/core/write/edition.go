package write

import (
	"context"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// upgrade puts this program's edition of the rules in force in a firm's log, before
// its first write there. It refuses a log that a newer server has already moved on.
func (w *Writer) upgrade(ctx context.Context, tenant uuid.UUID) error {
	if _, done := w.upgraded.Load(tenant); done {
		return nil
	}
	err := w.Store.Append(ctx, store.Firm(tenant), func(tx *store.LogTx) error {
		edition, err := tx.Edition()
		switch {
		case err != nil || edition == record.LatestEdition:
			return err
		case edition > record.LatestEdition:
			return refusal.New(refusal.TenantInactive, "This firm's log follows edition %d of the rules, and this server "+
				"knows only up to %d. Its operator must upgrade it before anything can be changed.",
				edition, record.LatestEdition)
		}
		_, err = tx.Append(store.UpgradeEntry(record.LatestEdition))
		return err
	})
	if err == nil {
		w.upgraded.Store(tenant, true)
	}
	return err
}
