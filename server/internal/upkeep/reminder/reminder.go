// Package reminder emails a firm's admins and officers a digest of its deadlines:
// one a day at most, and only on a day when something is overdue or nearly due.
package reminder

import (
	"context"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/core/write"
	"example.com/counterfoil/shared/day"
)

// morning is how far into London's day a digest waits.
const morning = 7 * time.Hour

// A Sender queues each tenant's digest in the server's outbox.
type Sender struct{ Writer *write.Writer }

// Run queues the tenant's digest, unless it has had today's or the server sends no email.
func (s Sender) Run(ctx context.Context, tenant uuid.UUID) error {
	db := s.Writer.Store
	today := day.Of(db.Now())
	if s.Writer.QueueLetter == nil || db.Now().Before(today.Start().Add(morning)) {
		return nil
	}
	// The records are read before the log is locked, so that no writer waits on that.
	var letter write.Letter
	err := db.Snapshot(ctx, store.Firm(tenant), func(tx *store.Tx) error {
		if sent, err := tx.Exec(`SELECT FROM reminders WHERE sent_on >= $1`, today); err != nil || sent > 0 {
			return err
		}
		b, err := readBooks(tx, today)
		if err == nil {
			letter = write.Letter{Purpose: write.Reminder, Firm: b.Firm().LegalName, Deadlines: b.digest()}
		}
		return err
	})
	if err != nil || len(letter.Deadlines) == 0 {
		return err
	}
	return db.Append(ctx, store.Firm(tenant), func(tx *store.LogTx) error { return s.post(tx, today, letter) })
}

func (s Sender) post(tx *store.LogTx, today day.Date, letter write.Letter) error {
	if tx.Head.Status != store.Active {
		return nil // It could do nothing about them.
	}
	first, err := tx.Exec(`INSERT INTO reminders VALUES ($1, NULL, $2)
		ON CONFLICT (tenant_id) DO UPDATE SET sent_on = $2 WHERE reminders.sent_on < $2`, tx.Scope.Tenant, today)
	if err != nil || first == 0 {
		return err
	}
	return s.Writer.PostToStaff(tx, letter, uuid.Nil)
}
