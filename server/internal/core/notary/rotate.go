package notary

import (
	"context"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
)

// Rotate has the tenant's key endorse a new one, and signs the log with that. It
// returns the new key, and the entry that brings it in.
func (n *Notary) Rotate(ctx context.Context, tenant uuid.UUID, reason string) (era evidence.Era, err error) {
	err = n.SignAfter(ctx, tenant, func(tx *store.LogTx) error {
		era.After, err = tx.Rotate(evidence.ActionRotateKey, store.System,
			tx.Head.Key.Name(), evidence.LogFacts{Reason: reason})
		era.Key = tx.Head.Key
		return err
	}, nil)
	return era, err
}
