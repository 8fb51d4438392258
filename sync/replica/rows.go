package replica

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/shared/evidence"
)

// A querier is a database or a transaction.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
	QueryRow(query string, args ...any) *sql.Row
}

// queryAll runs a query to its end, so that no lock outlives it.
func queryAll[T any](db querier, scan func(*sql.Rows) (T, error), query string, args ...any) (all []T, err error) {
	rows, err := db.Query(query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		one, err := scan(rows)
		if err != nil {
			return nil, damage("a row cannot be read: %v", err)
		}
		all = append(all, one)
	}
	return all, rows.Err()
}

// pageSize keeps each read short, so that it does not hold up a sync.
const pageSize = 512

// A row is a stored entry whose event has been hashed again.
type row struct {
	seq int64
	evidence.Entry
}

// A column keeps the driver's own copy of a value, which package sql would copy again. The driver makes a new
// one for each row. If it ever reused one, the entries read earlier would no longer match their hashes.
type column []byte

func (b *column) Scan(value any) error {
	switch value := value.(type) {
	case nil:
		*b = nil
	case []byte:
		*b = value
	case string:
		*b = column(value)
	default:
		return fmt.Errorf("a %T is stored in place of a part of an entry", value)
	}
	return nil
}

// readRows returns exactly the entries asked for, in the order given.
func readRows(db querier, seqs []int64) ([]row, error) {
	query := `SELECT seq, hash, event, body, client FROM entries WHERE seq BETWEEN ? AND ? ORDER BY seq`
	args := []any{seqs[0], seqs[len(seqs)-1]}
	if seqs[len(seqs)-1]-seqs[0] != int64(len(seqs)-1) || !slices.IsSorted(seqs) {
		list, _ := json.Marshal(seqs) // Numbers cannot fail.
		query = `SELECT seq, hash, event, body, client FROM json_each(?) CROSS JOIN entries ON seq = value`
		args = []any{string(list)}
	}
	var seq int64
	var hash, event, body, client column
	rows, err := queryAll(db, func(rows *sql.Rows) (r row, err error) {
		err = rows.Scan(&seq, &hash, &event, &body, &client)
		r = row{seq, evidence.Entry{Event: event, Body: body, Client: client}}
		if sum := evidence.Sum(r.Event); !bytes.Equal(hash, sum[:]) {
			r.Event = nil
		}
		return r, err
	}, query, args...)
	for i := 0; err == nil && i < len(seqs); i++ {
		if i == len(rows) || rows[i].seq != seqs[i] {
			err = damage("entry %s is gone", evidence.Number(seqs[i]))
		} else if rows[i].Event == nil {
			err = changed(seqs[i])
		}
	}
	return rows, err
}

func changed(seq int64) error {
	return damage("entry %s is not as it was when it was verified", evidence.Number(seq))
}

// readEntries is [readRows], with each part checked against its event.
func readEntries(db querier, seqs []int64) ([]evidence.Checked, error) {
	rows, err := readRows(db, seqs)
	if err != nil {
		return nil, err
	}
	entries := make([]evidence.Checked, len(rows))
	for i, r := range rows {
		if entries[i], err = evidence.Inspect(r.seq, r.Entry); err != nil {
			return nil, changed(r.seq)
		}
	}
	return entries, nil
}

// storedEntries streams stored entries for a verifier, which checks their parts itself.
func storedEntries(ctx context.Context, db querier, from, below int64) evidence.Entries {
	return mapInOrder(pages(between(from, below)), func(seqs []int64) ([]evidence.Entry, error) {
		rows, err := readRows(db, seqs)
		entries := make([]evidence.Entry, len(rows))
		for i, r := range rows {
			entries[i] = r.Entry
		}
		return entries, errors.Join(err, ctx.Err())
	})
}
