package replica

import (
	"context"
	"database/sql"
	"fmt"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"example.com/counterfoil/sync/vault"
)

// A writer is the one connection, among all processes, that may change the replica.
type writer struct {
	*Replica
	ctx   context.Context
	db    *sql.DB
	saved State
	// staged finds entries that readers may not yet see.
	staged indexCache
}

// write runs fn with the state as it is on disk, which another process may have moved on.
func (r *Replica) write(ctx context.Context, fn func(*writer) error) (err error) {
	if err := r.State().usable(); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(r.vault.Dir(), "sync.lock"))
	if _, err := lock.TryLockContext(ctx, 50*time.Millisecond); err != nil {
		return fmt.Errorf("wait for another sync of this replica: %w", err)
	}
	defer lock.Close()
	w := &writer{Replica: r, ctx: ctx, db: r.file.Writer()}
	defer w.db.Close()
	if w.saved, err = readState(w.db); err == nil {
		r.setState(w.saved)
		err = w.renewIndex()
	}
	if err == nil {
		err = fn(w)
	}
	return r.noteDamage(err)
}

// commit saves the state, together with whatever also does.
func (w *writer) commit(state State, also func(*sql.Tx) error) error {
	err := vault.Transact(w.db, func(tx *sql.Tx) error {
		if err := state.save(tx); err != nil || also == nil {
			return err
		}
		return also(tx)
	})
	if err == nil {
		w.saved = state
		w.setState(state)
	}
	return err
}

// Configure changes the settings.
func (r *Replica) Configure(ctx context.Context, change func(*Settings)) error {
	return r.write(ctx, func(w *writer) error {
		state := w.saved
		change(&state.Settings)
		return w.commit(state, nil)
	})
}
