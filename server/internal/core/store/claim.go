package store

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// A claim is how a transaction locks its tenant's head. Postgres's modes of row lock do the work:
//
//	toWrite   FOR UPDATE         excludes all others
//	toImport  FOR NO KEY UPDATE  excludes all but toAccess, until it takes the access lock to commit
//	toAccess  FOR KEY SHARE      excludes toWrite; it then takes the access lock, and the head too if that is free
type claim int

const (
	toWrite claim = iota
	toImport
	toAccess
)

// lockAccess takes a lock that the tenant's access transactions hold one at a time, on any server.
const lockAccess = `SELECT pg_advisory_xact_lock(hashtextextended('access ' || current_tenant(), 0))`

// queueLocks adds any statements that come before the head is read, and returns the clause to read it with.
func (t *LogTx) queueLocks(batch *pgx.Batch) (locking string) {
	switch t.claim {
	case toImport:
		return "FOR NO KEY UPDATE"
	case toAccess:
		batch.Queue(`SELECT FROM log_heads FOR KEY SHARE`)
		batch.Queue(lockAccess)
		batch.Queue(`SELECT FROM log_heads FOR NO KEY UPDATE SKIP LOCKED`).Exec(func(tag pgconn.CommandTag) error {
			t.besideImport = tag.RowsAffected() == 0
			return nil
		})
		return ""
	default:
		return "FOR UPDATE"
	}
}

// AppendAccess is like [Store.AppendEvenIfStopped], but does not wait for an import. Beside one, [LogTx.Append] puts
// an access event aside, as [evidence.NoSeq], to follow the import in the log. If fn appends anything else, it is
// rolled back and run again once the import has ended. It must not change the head in any other way.
func (s *Store) AppendAccess(ctx context.Context, scope Scope, fn func(*LogTx) error) error {
	asked := s.Now()
	var needsHead bool
	asAsked := func(log *LogTx) error {
		log.Asked = asked
		err := fn(log)
		if needsHead = log.needsHead; needsHead {
			return errNeedsHead
		}
		return err
	}
	err := s.inTurn(ctx, scope.Tenant, toAccess, func() error {
		return s.claimAndRun(ctx, scope, toAccess, asAsked, nil)
	})
	if needsHead {
		return s.AppendEvenIfStopped(ctx, scope, asAsked)
	}
	return err
}

// AppendImport is like [Store.Append], for a transaction that may be long. It lets [Store.AppendAccess] go on beside
// it, so fn must change nothing that a sign-in rests on. Its entries all bear the time at which it began, so that
// those which wait for it keep their own. It keeps only the last few of them in memory.
func (s *Store) AppendImport(ctx context.Context, scope Scope, fn func(*LogTx) error, prefetches ...Prefetch) error {
	return s.inTurn(ctx, scope.Tenant, toImport, func() error {
		err := s.claimAndRun(ctx, scope, toImport, unlessStopped(func(log *LogTx) error {
			log.fixedTime = log.Now()
			if err := fn(log); err != nil {
				return err
			}
			if err := log.Flush(); err != nil {
				return err
			}
			if _, err := log.Exec(lockAccess); err != nil {
				return err
			}
			return log.appendWaiting()
		}), prefetches)
		if err != nil {
			s.logWaiting(ctx, scope.Tenant)
		}
		return err
	})
}

// logWaiting appends what waited for an import that has failed. If this fails too, the next append will do it.
func (s *Store) logWaiting(ctx context.Context, tenant uuid.UUID) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	_ = s.claimAndRun(ctx, Firm(tenant), toWrite, func(*LogTx) error { return nil }, nil)
}
