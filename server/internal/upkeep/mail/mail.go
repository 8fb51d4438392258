// Package mail emails invitations, resets and reminders.
//
// A letter is queued in the transaction that issues its link, so a write that is
// rolled back sends nothing. It is sealed, since the link is a secret, and its row
// hangs from the link's: using, withdrawing or erasing a link deletes the letter.
//
// A server claims a letter before it sends it, so however many run, one sends. Only
// a failure between the relay's acceptance and the row's deletion repeats a letter,
// and then under the same Message-ID.
package mail

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
)

const (
	// stall is how long the relay may take over a step, and lease how long a claim
	// lasts, which is longer than all the steps together.
	stall = 15 * time.Second
	lease = 5 * time.Minute

	firstWait   = 30 * time.Second
	longestWait = 30 * time.Minute
)

// An Outbox holds letters until the relay takes them.
type Outbox struct {
	*Relay
	store *store.Store
}

// Open checks the settings. It does not connect, since the relay may be down for now.
func Open(db *store.Store, config Config, publicURL string) (*Outbox, error) {
	relay, err := NewRelay(config, publicURL)
	return &Outbox{relay, db}, err
}

func sealContext(id uuid.UUID) string { return "letter " + id.String() }

// Post queues a letter, in place of any that waits with the link that this one replaces.
func (o *Outbox) Post(tx *store.LogTx, letter write.Letter) error {
	text, err := json.Marshal(letter)
	if err != nil {
		return fmt.Errorf("encode the letter: %w", err)
	}
	id := uuid.Must(uuid.NewV7())
	_, err = tx.Exec(`INSERT INTO outbox (tenant_id, user_id, purpose, id, sealed, queued_at, due_at)
		VALUES ($1, $2, $3, $4, $5, $6, $6)
		ON CONFLICT (tenant_id, user_id, purpose) DO UPDATE
			SET id = $4, sealed = $5, queued_at = $6, due_at = $6, attempts = 0`,
		tx.Scope.Tenant, letter.UserID, letter.Purpose, id, o.store.Keys.Seal(sealContext(id), text), o.store.Now())
	return err
}

// Run delivers letters as they fall due, until ctx ends.
func (o *Outbox) Run(ctx context.Context) {
	for {
		wait := time.Second
		if err := o.Deliver(ctx); err != nil && ctx.Err() == nil {
			slog.Error("the outbox cannot be read", "error", err)
			wait = firstWait
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// Deliver tries each letter that is due, once. Its error is the database's: a letter
// that the relay does not take is listed for the firm's admins, and may wait for another try.
func (o *Outbox) Deliver(ctx context.Context) error {
	var tenants []uuid.UUID
	err := o.store.Run(ctx, store.Scope{}, func(tx *store.Tx) error {
		return tx.QueryRow(`SELECT tenants_with_mail($1)`, o.store.Now()).Scan(&tenants)
	})
	for _, tenant := range tenants {
		err = errors.Join(err, o.drain(ctx, tenant))
	}
	return err
}

// A claim is a letter that this server alone may send, while its lease lasts.
type claim struct {
	ID       uuid.UUID
	Sealed   []byte
	Attempts int
	QueuedAt time.Time
}

func (o *Outbox) drain(ctx context.Context, tenant uuid.UUID) error {
	for began := o.store.Now(); ; {
		c, err := o.claim(ctx, tenant, began)
		if errors.Is(err, pgx.ErrNoRows) {
			return nil
		} else if err != nil {
			return err
		}
		// A letter that is being sent is finished even if the server is stopping.
		// Otherwise it would be sent again after the restart.
		if err := o.settle(context.WithoutCancel(ctx), tenant, c); err != nil {
			return err
		}
	}
}

// claim reserves a letter for a time, without locking its row. A write that replaces the letter
// has the tenant's head locked, and must never wait for the relay.
func (o *Outbox) claim(ctx context.Context, tenant uuid.UUID, dueBy time.Time) (c claim, err error) {
	err = o.store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		c, err = pgx.CollectOneRow(tx.Query(`UPDATE outbox SET due_at = $2, attempts = attempts + 1
			WHERE id = (SELECT id FROM outbox WHERE due_at <= $1 ORDER BY due_at, id LIMIT 1 FOR UPDATE SKIP LOCKED)
			RETURNING id, sealed, attempts, queued_at`, dueBy, o.store.Now().Add(lease)), pgx.RowToStructByPos[claim])
		return err
	})
	return c, err
}
