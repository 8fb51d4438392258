// Package store is the server's Postgres: transactions under row-level security,
// the records' tables, and the log.
//
// No query runs outside a [Scope], and no record is saved but by [LogTx.Append],
// which writes the record and its entry together.
package store

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A Store is a pool of connections as the app's role.
type Store struct {
	Keys *keys.Ring
	// Now is the server's clock.
	Now func() time.Time
	// OnAppend, if set, hears of each tenant whose log has just grown.
	OnAppend func(tenant uuid.UUID)
	// Copied, if set, returns the durable copy's newest checkpoint, unless that is short of the head.
	Copied func(context.Context, *Head) (evidence.Checkpoint, error)

	pool      *pgxpool.Pool
	realClock bool
	verified  verifiedRows
	upToDate  sync.Map // of tenant ids
	askCopyAt sync.Map // of tenant id to time.Time
	turns     sync.Map // of lane to chan struct{}
}

// Open connects, and refuses a database whose isolation is not whole. now is nil
// for the real clock, which must then agree with Postgres's.
func Open(ctx context.Context, url string, ring *keys.Ring, now func() time.Time) (*Store, error) {
	route, err := FindRoute(ctx, url)
	if err != nil {
		return nil, err
	}
	pool, err := pgxpool.NewWithConfig(ctx, route.Config)
	if err != nil {
		return nil, err
	}
	if err := checkDatabase(ctx, pool); err != nil {
		pool.Close()
		return nil, err
	}
	s := &Store{Keys: ring, Now: now, pool: pool, realClock: now == nil}
	if s.realClock {
		s.Now = time.Now
	}
	return s, nil
}

// Close waits for transactions to end, and disconnects.
func (s *Store) Close() { s.pool.Close() }

// Connections returns the size of the pool.
func (s *Store) Connections() int { return int(s.pool.Config().MaxConns) }

// Ping reports whether the database answers.
func (s *Store) Ping(ctx context.Context) error { return s.pool.Ping(ctx) }

// A Scope is what a transaction can see: one tenant, and within it one AR or,
// for the zero UUID, the whole firm.
type Scope struct{ Tenant, AR uuid.UUID }

// Firm returns the scope of a whole tenant.
func Firm(tenant uuid.UUID) Scope { return Scope{Tenant: tenant} }

// A Tx is a transaction within a scope. It is a [record.Source].
type Tx struct {
	Scope Scope
	ctx   context.Context
	tx    querier
}

// A querier is a pgx.Tx, or a connection on which a transaction has been begun by hand.
type querier interface {
	Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error)
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
	SendBatch(ctx context.Context, batch *pgx.Batch) pgx.BatchResults
}

// Run commits fn's work if it returns nil. It is for reading, and for the tables
// that are not evidence.
func (s *Store) Run(ctx context.Context, scope Scope, fn func(*Tx) error) error {
	return s.transact(ctx, scope, "BEGIN", fn)
}

// Snapshot runs fn on the database as it stood at one moment.
func (s *Store) Snapshot(ctx context.Context, scope Scope, fn func(*Tx) error) error {
	return s.transact(ctx, scope, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", fn)
}

func (s *Store) transact(ctx context.Context, scope Scope, begin string, fn func(*Tx) error) error {
	// The scope travels with BEGIN, to save a round trip. A UUID needs no quoting.
	begin += fmt.Sprintf("; SET LOCAL app.tenant_id = '%s'; SET LOCAL app.ar_id = '%s'", scope.Tenant, arSetting(scope.AR))
	return pgx.BeginTxFunc(ctx, s.pool, pgx.TxOptions{BeginQuery: begin}, func(tx pgx.Tx) error {
		return fn(&Tx{Scope: scope, ctx: ctx, tx: tx})
	})
}

// QueryOnce runs a query for one row as a transaction of its own, in one round trip.
func (s *Store) QueryOnce(ctx context.Context, scope Scope, scan func(pgx.Row) error, sql string, args ...any) error {
	// A batch is one transaction, so the scope ends with it.
	var batch pgx.Batch
	scope.queue(&batch)
	batch.Queue(sql, args...)
	results := s.pool.SendBatch(ctx, &batch)
	_, err := results.Exec()
	if err == nil {
		// The row is scanned here and not in a callback of the batch, since any error
		// from a callback makes pgx prepare the statements again.
		err = scan(results.QueryRow())
	}
	return cmp.Or(err, results.Close())
}

func (s Scope) queue(batch *pgx.Batch) {
	batch.Queue(`SELECT set_config('app.tenant_id', $1, true), set_config('app.ar_id', $2, true)`,
		s.Tenant.String(), arSetting(s.AR))
}

func arSetting(ar uuid.UUID) string {
	if ar == uuid.Nil {
		return ""
	}
	return ar.String()
}

// Exec runs a statement, and returns how many rows it touched.
func (t *Tx) Exec(sql string, args ...any) (int64, error) {
	tag, err := t.tx.Exec(t.ctx, sql, args...)
	return tag.RowsAffected(), err
}

// Query runs a query. Its error, if any, comes from the rows.
func (t *Tx) Query(sql string, args ...any) pgx.Rows {
	rows, _ := t.tx.Query(t.ctx, sql, args...)
	return rows
}

// QueryRow runs a query for one row.
func (t *Tx) QueryRow(sql string, args ...any) pgx.Row { return t.tx.QueryRow(t.ctx, sql, args...) }

// Null returns id as a column holds it, where the zero UUID is NULL.
func Null(id uuid.UUID) uuid.NullUUID { return uuid.NullUUID{UUID: id, Valid: id != uuid.Nil} }

var _ record.Source = (*Tx)(nil)
