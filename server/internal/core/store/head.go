package store

import (
	"context"
	"crypto/hmac"
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/refusal"
)

// A Head is the end of a tenant's log, as this server left it.
type Head struct {
	evidence.Chain
	// Key is the key in force.
	Key    evidence.Key
	Status TenantStatus
	Gates  Gates
	// Horizon is the moment at which the head was read.
	Horizon Horizon

	databaseClock time.Time
	genuine       bool
	// stoppedBy is as [selectStop] gives it.
	stoppedBy *int64
	// nextWaiting is as [selectNextWaiting] gives it.
	nextWaiting int64
	// replicated means that the database has a synchronous standby.
	replicated bool
}

// MAC authenticates the head. Without the key folder, no one can make the row of
// a log that this server did not write, or change the tenant's status or gates.
func (h *Head) MAC(ring *keys.Ring) []byte {
	numbers := binary.BigEndian.AppendUint64(nil, uint64(h.Tree.Size))
	numbers = binary.BigEndian.AppendUint64(numbers, uint64(h.At.UnixMicro()))
	return ring.MAC("log head", h.Tenant[:], numbers, h.Last[:], h.Tree.EdgeBytes(), []byte(h.Key.String()), h.terms())
}

// Tampered is the refusal for a log that is not as this server left it.
func Tampered(tenant uuid.UUID, how string) error {
	slog.Error("log integrity failure", "tenant", tenant, "how", how)
	return refusal.New(refusal.LogIntegrity, "The server will not add to or sign this firm's log: %s. "+
		"Tell the server's operator, and keep your own copy.", how)
}

// Head reads the head, in the scope of the whole firm, and checks that it is genuine.
func (s *Store) Head(tx *Tx) (Head, error) { return s.readHead(tx, new(pgx.Batch), "", nil) }

// Genuine reports whether this server wrote the head, whatever has become of its entries.
func (h *Head) Genuine() bool { return h.genuine }

// readHead adds its queries to the batch, calls more to add any that must follow them, and sends it.
func (s *Store) readHead(tx *Tx, batch *pgx.Batch, locking string, more func()) (Head, error) {
	h := Head{Chain: evidence.Chain{Tenant: tx.Scope.Tenant}}
	var (
		size, newestSeq         int64
		last, edge, mac, newest []byte
		key                     string
	)
	batch.Queue(`SELECT size, last_hash, last_at, edge, key, mac FROM log_heads ` + locking).
		QueryRow(func(row pgx.Row) error { return row.Scan(&size, &last, &h.At, &edge, &key, &mac) })
	// This is a separate statement from the one that takes the lock, so that
	// it sees what the lock's last holder committed.
	batch.Queue(`SELECT status, withheld, jurisdictions, seq, event, clock_timestamp(),
			pg_snapshot_xmin(pg_current_snapshot())::xid,
			current_setting('synchronous_standby_names') <> '', ` + selectStop + `, ` + selectNextWaiting + `
		FROM tenants, (SELECT seq, event FROM audit_events
			ORDER BY seq DESC LIMIT 1) newest`).QueryRow(func(row pgx.Row) error {
		// pgx finds its way into other types than these by reflection, on every write.
		var stop pgtype.Int8
		err := row.Scan((*string)(&h.Status), (*pgtype.FlatArray[Capability])(&h.Gates.Withheld),
			(*pgtype.FlatArray[string])(&h.Gates.Jurisdictions),
			&newestSeq, &newest, &h.databaseClock, &h.Horizon.oldestRunning, &h.replicated, &stop, &h.nextWaiting)
		if stop.Valid {
			h.stoppedBy = &stop.Int64
		}
		return err
	})
	if more != nil {
		more()
	}
	if err := tx.tx.SendBatch(tx.ctx, batch).Close(); errors.Is(err, pgx.ErrNoRows) {
		return h, Tampered(h.Tenant, "its head or its entries are gone")
	} else if err != nil {
		return h, fmt.Errorf("read head: %w", err)
	}

	var treeErr, keyErr error
	h.Tree, treeErr = evidence.ParseTree(size, edge)
	h.Key, keyErr = evidence.ParseKey(key)
	h.At = h.At.UTC()
	copy(h.Last[:], last)
	h.genuine = treeErr == nil && keyErr == nil && hmac.Equal(mac, h.MAC(s.Keys))
	switch {
	case !h.genuine:
		return h, Tampered(h.Tenant, "its head was not written by this server, "+
			"or the firm's status or gates were changed behind its back, or the key folder is not this database's")
	case newestSeq != size-1 || evidence.Sum(newest) != h.Last:
		return h, Tampered(h.Tenant, "its newest entry is not the one that this server wrote")
	}
	return h, nil
}

// maxClockGap is how far apart the server's clock and Postgres's may be. A wrong
// time in the log is there for good, and no later event can be dated before it.
const maxClockGap = 5 * time.Minute

// checkAppendable refuses to extend a genuine head if it is behind a signed
// checkpoint, or if the server's clock is wrong.
func (s *Store) checkAppendable(ctx context.Context, h *Head) error {
	if gap := s.Now().Sub(h.databaseClock).Abs(); s.realClock && gap >= maxClockGap {
		return refusal.New(refusal.Unavailable, "The server's clock and its database's are %s apart, "+
			"so it records nothing. Tell the server's operator.", gap.Round(time.Minute))
	}
	return s.checkNotBehind(ctx, h)
}

// Key returns the key in force, as the database has it.
func (t *Tx) Key() (evidence.Key, error) {
	var key string
	if err := t.QueryRow(`SELECT key FROM log_heads`).Scan(&key); err != nil {
		return evidence.Key{}, fmt.Errorf("read key: %w", err)
	}
	return evidence.ParseKey(key)
}
