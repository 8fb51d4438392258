package store

import (
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/record"
)

// A Prefetch is a read that a write expects to need. It is sent in the same round trip as the request
// to lock the head, and runs once that lock is held, in the write's scope.
type Prefetch func(*LogTx, *pgx.Batch)

// PrefetchRecord fetches what [LogTx.Get] would return.
func PrefetchRecord(kind *record.Kind, id uuid.UUID) Prefetch {
	return func(t *LogTx, _ *pgx.Batch) {
		if key := (recordKey{kind, id}); !slices.Contains(t.toFetch, key) {
			t.toFetch = append(t.toFetch, key)
		}
	}
}

// queueRecords asks for all the prefetched records in one statement, since each costs Postgres
// more to start than to run. It keeps only genuine records, and leaves Get to refuse any other.
func (t *LogTx) queueRecords(batch *pgx.Batch) {
	if len(t.toFetch) == 0 {
		return
	}
	selects, ids := make([]string, len(t.toFetch)), make([]any, len(t.toFetch))
	for i, key := range t.toFetch {
		selects[i], ids[i] = selectOne(key.kind, i+1), UUID(key.id)
	}
	batch.Queue(strings.Join(selects, " UNION ALL "), ids...).Query(func(rows pgx.Rows) error {
		for rows.Next() {
			r, genuine, err := t.scanOne(rows)
			if err != nil {
				return err
			} else if genuine {
				t.cache.hold(r)
			}
		}
		return rows.Err()
	})
}

// PrefetchARSeq fetches the place of an AR's next entry.
func PrefetchARSeq(ar uuid.UUID) Prefetch {
	return func(t *LogTx, batch *pgx.Batch) {
		if !t.sees(ar) {
			return
		}
		batch.Queue(selectNextARSeq, UUID(ar)).QueryRow(func(row pgx.Row) error {
			var next int64
			err := row.Scan(&next)
			t.arSeqs[ar] = next
			return err
		})
	}
}

// sees reports whether an AR is in scope. One that is not would seem to have no rows,
// which must not be remembered, since the scope may yet widen.
func (t *LogTx) sees(ar uuid.UUID) bool { return t.Scope.AR == uuid.Nil || t.Scope.AR == ar }

// PrefetchRow fetches a query's row, and leaves into as it is if there is none.
func PrefetchRow(sql string, args []any, into ...any) Prefetch {
	return func(_ *LogTx, batch *pgx.Batch) {
		batch.Queue(sql, args...).QueryRow(func(row pgx.Row) error { return unlessNoRows(row.Scan(into...)) })
	}
}

func unlessNoRows(err error) error {
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	return err
}
