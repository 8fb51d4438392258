package store

import (
	"errors"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/record"
)

// A Want is a read that a write can foresee. It is sent with the request for the head,
// and answered once that is held, in the write's scope.
type Want func(*LogTx, *pgx.Batch)

// Record wants what [LogTx.Get] would return.
func Record(kind *record.Kind, id uuid.UUID) Want {
	return func(t *LogTx, _ *pgx.Batch) { t.wanted = append(t.wanted, recordKey{kind, id}) }
}

// queueWanted asks for all the wanted records in one statement, since each costs Postgres
// more to start than to run. It keeps only genuine records, and leaves Get to refuse any other.
func (t *LogTx) queueWanted(batch *pgx.Batch) {
	if len(t.wanted) == 0 {
		return
	}
	selects, ids := make([]string, len(t.wanted)), make([]any, len(t.wanted))
	for i, key := range t.wanted {
		selects[i], ids[i] = selectOne(key.kind, i+1), column(key.id)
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

// Trail wants the place of an AR's next entry.
func Trail(ar uuid.UUID) Want {
	return func(t *LogTx, batch *pgx.Batch) {
		if !t.sees(ar) {
			return
		}
		batch.Queue(selectNextARSeq, column(ar)).QueryRow(func(row pgx.Row) error {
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

// RowIfAny wants a query's row, and leaves into as it is if there is none.
func RowIfAny(sql string, args []any, into ...any) Want {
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
