package store

import (
	"context"
	"errors"
	"time"

	"example.com/counterfoil/shared/refusal"
)

const standbyLimit = 10 * time.Second

// AwaitStandby returns once the database's synchronous standby, if it has one, holds the head.
//
// Postgres shows a commit that the standby lacks if the wait for it was cancelled, as when a client hangs up.
// To sign that would turn a failover into a loss. A later commit waits for all before it, so this makes one.
func (s *Store) AwaitStandby(ctx context.Context, h *Head) error {
	if !h.replicated {
		return nil
	}
	brief, cancel := context.WithTimeout(ctx, standbyLimit)
	defer cancel()
	err := s.Run(brief, Firm(h.Tenant), func(tx *Tx) error {
		// Locking a row is the least that gives a transaction something to commit.
		_, err := tx.Exec(`SELECT FROM log_heads FOR KEY SHARE`)
		return err
	})
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		return refusal.New(refusal.Unavailable, "The database's standby does not answer, so the newest entries "+
			"are not signed yet. Try again in a minute, and tell the server's operator if this lasts.")
	}
	return err
}
