package retention

import (
	"fmt"
	"time"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func purgeDue(tx *store.Tx, now time.Time) (bool, error) {
	terminated, found, err := newest(tx, record.ActionTerminateService)
	return found && expired(terminated.At, now), err
}

// purge deletes the whole tenant. It commits last, so a run that fails is planned again.
func (r *run) purge() error {
	err := r.Writer.Store.Run(r.ctx, store.Firm(r.tenant), func(tx *store.Tx) error {
		if _, err := tx.Exec(`SELECT FROM log_heads FOR UPDATE`); err != nil {
			return err
		}
		if err := tx.RefuseOnHold(); err != nil {
			return err
		}
		if err := r.checkGenuine(tx); err != nil {
			return err
		}
		files, err := everyFile(tx)
		if err != nil {
			return err
		}
		if _, err := tx.Exec(`SELECT purge_tenant()`); err != nil {
			return fmt.Errorf("delete the tenant: %w", err)
		}
		for hash := range files {
			if err := r.Writer.Files.Delete(r.ctx, r.tenant, hash); err != nil {
				return err
			}
		}
		return r.Copy.Forget(r.ctx, r.tenant)
	})
	r.done.Purged = err == nil
	if r.done.Purged {
		deleted.WithLabelValues("tenants").Inc()
	}
	return err
}

func everyFile(tx *store.Tx) (map[evidence.Hash]bool, error) {
	files, err := tx.ListedFiles(0)
	if err != nil {
		return nil, err
	}
	released, err := releasedFiles(tx)
	for _, hash := range released {
		files[evidence.Hash(hash)] = true
	}
	return files, err
}

// checkGenuine hashes the whole log, so that an edit to the database alone cannot
// have the server delete what is kept outside it.
func (r *run) checkGenuine(tx *store.Tx) error {
	head, err := r.Writer.Store.Head(tx)
	if err != nil {
		return err
	}
	// A restored database may lack a legal hold.
	if err := head.Stopped(); err != nil {
		return err
	}
	var tree evidence.Tree
	for hash, err := range tx.Hashes(0, head.Tree.Size) {
		if err != nil {
			return err
		}
		tree.Append(hash)
	}
	if tree.Root() != head.Tree.Root() || head.Status != store.Terminated {
		return store.Tampered(r.tenant, "its termination is not one that this server recorded")
	}
	return nil
}
