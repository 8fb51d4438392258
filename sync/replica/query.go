package replica

import (
	"context"
	"database/sql"
	"errors"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/evidence"
)

// collect runs a query to its end, so that no lock outlives it, and notes any damage.
func collect[T any](l Log, query string, args []any, scan func(*sql.Rows) (T, error)) ([]T, error) {
	if err := l.replica.State().usable(); err != nil {
		return nil, err
	}
	all, err := queryAll(l.db, query, args, scan)
	return all, l.replica.noteDamage(err)
}

func queryAll[T any](db *sql.DB, query string, args []any, scan func(*sql.Rows) (T, error)) (all []T, err error) {
	rows, err := db.Query(query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		one, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, rows.Err()
}

// jsonArray makes a list one parameter, for json_each.
func jsonArray[T string | int64](values []T) string {
	text, _ := json.Marshal(values) // Only invalid UTF-8 fails, and then nothing should match.
	return string(text)
}

// raw streams stored entries unchecked, for a verifier.
func raw(ctx context.Context, db *sql.DB, from, to int64) evidence.Entries {
	return func(yield func(evidence.Entry, error) bool) {
		for start := from; start < to; start += pageSize {
			page, err := queryAll(db, `SELECT event, body, client FROM entries WHERE seq >= ? AND seq < ? ORDER BY seq`, []any{start, min(start+pageSize, to)},
				func(rows *sql.Rows) (e evidence.Entry, err error) {
					err = rows.Scan(&e.Event, &e.Body, &e.Client)
					return e, err
				})
			if err = errors.Join(err, ctx.Err()); err != nil {
				yield(evidence.Entry{}, err)
				return
			}
			for _, entry := range page {
				if !yield(entry, nil) {
					return
				}
			}
		}
	}
}
