package auth

import (
	"time"

	"example.com/counterfoil/server/internal/core/store"
)

// EndUnlogged ends every session, and forgets the replicas that enrolled since a stop began. The log has no
// entry for those, so their owners must sign in again now that it can take one.
func EndUnlogged(tx *store.Tx, since time.Time) error {
	if _, err := tx.Exec(`DELETE FROM sessions`); err != nil {
		return err
	}
	_, err := tx.Exec(`DELETE FROM replicas WHERE created_at > $1 AND NOT revoked`, since)
	return err
}
