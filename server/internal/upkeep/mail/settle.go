package mail

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/metrics"
	"example.com/counterfoil/server/internal/core/store"
)

var letters = metrics.Counter("letters_total", "Tries at sending an email, by result.", "result")

// A result is how one try ended.
type result string

const (
	sent        result = "sent"
	deferred    result = "deferred"
	refused     result = "refused"
	expired     result = "expired"
	alertFailed result = "alert-failed"
)

func (r result) count() { letters.WithLabelValues(string(r)).Inc() }

// settle tries a letter, and deletes it unless it is worth another try.
func (o *Outbox) settle(ctx context.Context, tenant uuid.UUID, c claim) error {
	outcome, reason := o.try(ctx, tenant, c)
	outcome.count()
	now := o.store.Now()
	return o.store.Run(ctx, store.Firm(tenant), func(tx *store.Tx) (err error) {
		if outcome == sent {
			_, err = tx.Exec(`DELETE FROM undelivered
				WHERE (user_id, purpose) IN (SELECT user_id, purpose FROM outbox WHERE id = $1)`, c.ID)
		} else {
			_, err = tx.Exec(`INSERT INTO undelivered (tenant_id, user_id, purpose, at, reason)
				SELECT tenant_id, user_id, purpose, $2, $3 FROM outbox WHERE id = $1
				ON CONFLICT (tenant_id, user_id, purpose) DO UPDATE SET at = $2, reason = $3`, c.ID, now, reason)
		}
		switch {
		case err != nil:
		case outcome == deferred:
			_, err = tx.Exec(`UPDATE outbox SET due_at = $2 WHERE id = $1`, c.ID, now.Add(backOff(c.Attempts)))
		default:
			_, err = tx.Exec(`DELETE FROM outbox WHERE id = $1`, c.ID)
		}
		return err
	})
}

// try sends a letter. If that fails it logs the cause for the operator, and returns a reason for the firm's admins.
func (o *Outbox) try(ctx context.Context, tenant uuid.UUID, c claim) (outcome result, reason string) {
	log := slog.With("tenant", tenant, "letter", c.ID, "attempt", c.Attempts)
	if o.store.Now().Sub(c.QueuedAt) >= auth.LinkLifetime {
		log.Error("a letter expired before it could be sent")
		return expired, "It could not be sent within a day. Tell the server's operator."
	}
	err := o.sendLetter(ctx, c)
	answer, answered := errors.AsType[rejection](err)
	switch {
	case err == nil:
		return sent, ""
	case answered && answer.final():
		log.Error("a letter was refused for good", "error", err)
		return refused, fmt.Sprintf("The mail relay refused it (%s). Check the address.", answer.code())
	}
	log.Warn("a letter was not sent, and will be tried again", "error", err)
	if answered && answer.status/100 == 4 {
		return deferred, fmt.Sprintf("The mail relay put it off (%s).", answer.code())
	}
	return deferred, "The server cannot use its mail relay. Tell the server's operator."
}

func backOff(attempts int) time.Duration { return min(firstWait<<min(attempts-1, 10), longestWait) }
