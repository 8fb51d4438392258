package store

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Append runs fn with the tenant's head locked, and commits if it returns nil.
// Every write to a tenant waits its turn here, which is what makes seq gapless.
// If fn reads only what is prefetched, the transaction takes two round trips.
func (s *Store) Append(ctx context.Context, scope Scope, fn func(*LogTx) error, prefetches ...Prefetch) error {
	return s.AppendEvenIfStopped(ctx, scope, unlessStopped(fn), prefetches...)
}

func unlessStopped(fn func(*LogTx) error) func(*LogTx) error {
	return func(log *LogTx) error {
		if err := log.Head.Stopped(); err != nil {
			return err
		}
		return fn(log)
	}
}

// AppendEvenIfStopped is like [Store.Append], but runs fn while the firm's writes are stopped too. [LogTx.Append] then
// adds nothing: it lets pass a sign-in, step-up, sync or export, as [evidence.NoSeq], and refuses all else.
func (s *Store) AppendEvenIfStopped(ctx context.Context, scope Scope, fn func(*LogTx) error, prefetches ...Prefetch) error {
	return s.inTurn(ctx, scope.Tenant, toWrite, func() error {
		return s.claimAndRun(ctx, scope, toWrite, fn, prefetches)
	})
}

func (s *Store) claimAndRun(
	ctx context.Context, scope Scope, c claim, fn func(*LogTx) error, prefetches []Prefetch,
) error {
	err := s.pool.AcquireFunc(ctx, func(conn *pgxpool.Conn) error {
		defer rollBackIfOpen(ctx, conn)
		log := s.newLogTx(&Tx{Scope: scope, ctx: ctx, tx: conn})
		log.claim = c
		if err := log.begin(prefetches); err != nil {
			return err
		}
		if err := fn(log); err != nil {
			return err
		}
		return log.commit()
	})
	if err == nil && s.OnAppend != nil {
		s.OnAppend(scope.Tenant)
	}
	s.RecheckIfTampered(ctx, scope.Tenant, err)
	return err
}

// A lane is a queue for a tenant's head. Access has its own, so that it does not queue behind an import.
type lane struct {
	tenant uuid.UUID
	access bool
}

// inTurn runs one of a lane's transactions at a time. If the rest queued
// on the head's lock instead, one busy firm would hold every connection in the pool.
func (s *Store) inTurn(ctx context.Context, tenant uuid.UUID, c claim, transact func() error) error {
	kept, _ := s.turns.LoadOrStore(lane{tenant, c == toAccess}, make(chan struct{}, 1))
	turn := kept.(chan struct{})
	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	return transact()
}

func rollBackIfOpen(ctx context.Context, conn *pgxpool.Conn) {
	const idle = 'I'
	if conn.Conn().PgConn().TxStatus() == idle {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	_, _ = conn.Exec(ctx, `ROLLBACK`) // If this fails, the pool closes the connection.
}

func (t *LogTx) begin(prefetches []Prefetch) (err error) {
	var batch pgx.Batch
	batch.Queue(`BEGIN`)
	// The head is read in the whole firm's scope, since the newest entry may be
	// hidden from an AR. The scope narrows afterwards.
	Firm(t.Scope.Tenant).queue(&batch)
	t.Head, err = t.store.readHead(t.Tx, &batch, t.queueLocks(&batch), func() {
		if t.Scope.AR != uuid.Nil {
			t.Scope.queue(&batch)
		}
		for _, prefetch := range prefetches {
			prefetch(t, &batch)
		}
		t.queueRecords(&batch)
	})
	if err != nil {
		return err
	}
	t.Start = t.Head.Mark()
	if err := t.store.checkAppendable(t.ctx, &t.Head); err != nil {
		return err
	}
	if t.Head.nextWaiting == 0 || t.besideImport || t.Head.stoppedBy != nil {
		return nil
	}
	return t.appendWaiting()
}

func (t *LogTx) commit() error {
	commit := &pgx.QueuedQuery{SQL: `COMMIT`}
	commit.Exec(func(tag pgconn.CommandTag) error {
		// If an earlier statement failed, Postgres answers COMMIT with ROLLBACK and no error.
		if tag.String() == "ROLLBACK" {
			return pgx.ErrTxCommitRollback
		}
		return nil
	})
	return t.flushBefore(commit)
}
