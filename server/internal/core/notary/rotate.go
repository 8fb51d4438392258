package notary

import (
	"cmp"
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

// Revoke logs that a key vouches for nothing from an entry on, and signs the log with its
// successor. The zero key means the one in force, which is changed first.
func (n *Notary) Revoke(
	ctx context.Context, tenant uuid.UUID, key evidence.Key, from int64, reason string,
) (r evidence.Revocation, err error) {
	err = n.SignAfter(ctx, tenant, func(tx *store.LogTx) error {
		r, err = tx.Revoke(cmp.Or(key, tx.Head.Key), from, reason)
		return err
	}, nil)
	return r, err
}
