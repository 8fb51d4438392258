package recovery

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/inventory"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/upkeep/durable"
	"example.com/counterfoil/shared/evidence"
)

// ownCheckpoints returns the newest checkpoints in the key folder and the durable copy, and that copy if it has any.
func ownCheckpoints(
	ctx context.Context, db *store.Store, copied *durable.Copy, tenant uuid.UUID,
) ([]evidence.Checkpoint, *durable.Log, error) {
	known, err := db.Keys.AllSigned(tenant)
	if err != nil {
		return nil, nil, err
	}
	log, err := copied.Read(ctx, tenant)
	if errors.Is(err, durable.ErrEmpty) {
		return known, nil, nil
	} else if err != nil {
		return nil, nil, fmt.Errorf("the durable copy may hold what is missing, and cannot be read: %w", err)
	}
	checkpoint, err := log.Checkpoint()
	return append(known, checkpoint), log, err
}

// shownCheckpoints returns those that stopped the firm. They come from the database, so each is verified again.
func shownCheckpoints(db *store.Store, tx *store.LogTx) (shown []evidence.Checkpoint, err error) {
	stops, err := tx.Stops()
	for _, stop := range stops {
		if ours, err := db.Keys.Signed(tx.Scope.Tenant, stop.Checkpoint); err != nil {
			return nil, err
		} else if ours {
			shown = append(shown, stop.Checkpoint)
		}
	}
	return shown, err
}

// longestLacked returns the newest of the checkpoints that the log lacks, or the zero one if it lacks none.
func longestLacked(tx *store.LogTx, known []evidence.Checkpoint) (none evidence.Checkpoint, err error) {
	slices.SortFunc(known, func(a, b evidence.Checkpoint) int {
		byOrigin := cmp.Compare(evidence.Generation(a.Origin), evidence.Generation(b.Origin))
		return cmp.Or(byOrigin, cmp.Compare(a.Size, b.Size))
	})
	for _, checkpoint := range slices.Backward(known) {
		if lacked, err := tx.Lacks(&tx.Head, checkpoint); err != nil || lacked {
			return checkpoint, err
		}
	}
	return none, nil
}

// refuseIfRestorable refuses to give up entries that the durable copy could add to the log as it stands.
func refuseIfRestorable(log *durable.Log, tx *store.LogTx) error {
	checkpoint, err := log.Checkpoint()
	if err != nil || !tx.Head.Behind(checkpoint) {
		return err
	}
	continues := checkpoint.Origin != tx.Head.Key.Name()
	_, err = log.Inventory(tx.Head.Key, inventory.Options{Now: tx.Now(), Each: func(c *evidence.Checked) error {
		continues = continues || c.Hash == tx.Head.Last
		return nil
	}})
	if verifies := err == nil; verifies && continues {
		return fmt.Errorf("the durable copy holds %s entries, and they verify: restore from it first",
			evidence.Number(checkpoint.Size))
	}
	return nil
}
