package write

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// How long an undelivered letter is listed after its last try, and how many are listed at most.
const (
	undeliveredFor = 14 * 24 * time.Hour
	maxUndelivered = 1000
)

// Undelivered gives an admin the letters that lately failed to reach the firm's present users, newest first.
func (w *Writer) Undelivered(ctx context.Context, c *auth.Caller) (page api.Page[api.Undelivered], err error) {
	if c.Role != record.Admin {
		return page, refusal.New(refusal.Forbidden, "Only an admin can see which emails were not delivered.")
	}
	err = w.Store.Snapshot(ctx, c.Scope(), func(tx *store.Tx) error {
		rows := tx.Query(`SELECT d.user_id, d.purpose, d.at, d.reason, o.id IS NOT NULL, count(*) OVER ()
			FROM undelivered d LEFT JOIN outbox o USING (user_id, purpose) JOIN users u ON u.id = d.user_id
			WHERE d.at > $1 AND u.status IN ($2, $3) ORDER BY d.at DESC, d.user_id LIMIT $4`,
			w.Store.Now().Add(-undeliveredFor), record.Invited, record.Active, maxUndelivered)
		page.Items, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (letter api.Undelivered, err error) {
			var at time.Time
			err = row.Scan(&letter.UserID, &letter.Purpose, &at, &letter.Reason, &letter.Retrying, &page.Total)
			letter.At = record.At(at)
			return letter, err
		})
		return err
	})
	return page, err
}
