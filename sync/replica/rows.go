package replica

import (
	"bytes"
	"cmp"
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

// A row is a stored entry, with the hash that its event had when it was verified.
type row struct {
	seq  int64
	hash []byte
	evidence.Entry
}

// mustHave returns an error unless the row's event, which now has that hash, is as it was.
func (r *row) mustHave(hash evidence.Hash) error {
	if !bytes.Equal(r.hash, hash[:]) {
		return changed(r.seq)
	}
	return nil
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

// readRows returns exactly the entries asked for, in the order given. The caller must hash them again.
func readRows(db querier, seqs []int64) ([]row, error) {
	query := `SELECT seq, hash, event, body, client FROM entries WHERE seq BETWEEN ? AND ? ORDER BY seq`
	args := []any{seqs[0], seqs[len(seqs)-1]}
	if seqs[len(seqs)-1]-seqs[0] != int64(len(seqs)-1) || !slices.IsSorted(seqs) {
		list, _ := json.Marshal(seqs) // Numbers cannot fail.
		query = `SELECT seq, hash, event, body, client FROM json_each(?) CROSS JOIN entries ON seq = value`
		args = []any{string(list)}
	}
	found, err := db.Query(query, args...)
	if err != nil {
		return nil, err
	}
	defer found.Close()
	rows := make([]row, len(seqs))
	for i := range rows {
		r := &rows[i]
		if !found.Next() {
			return nil, cmp.Or(found.Err(), gone(seqs[i]))
		}
		err := found.Scan(&r.seq, (*column)(&r.hash), (*column)(&r.Event), (*column)(&r.Body), (*column)(&r.Client))
		if err != nil {
			return nil, damage("a row cannot be read: %v", err)
		} else if r.seq != seqs[i] {
			return nil, gone(seqs[i])
		}
	}
	return rows, nil
}

func gone(seq int64) error { return damage("entry %s is gone", evidence.Number(seq)) }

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
		entries[i], err = evidence.Inspect(r.seq, r.Entry)
		if err != nil || r.mustHave(entries[i].Hash) != nil {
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
			entries[i], err = r.Entry, cmp.Or(err, r.mustHave(evidence.Sum(r.Event)))
		}
		return entries, errors.Join(err, ctx.Err())
	})
}

// feedStored is [evidence.Verifier.Feed] of the first size stored entries. The verifier hashes
// each event anyway, so it is its hash that is held to the stored one.
func feedStored(ctx context.Context, db querier, size int64, v *evidence.Verifier, keep func(*evidence.Checked) error) error {
	rows := mapInOrder(pages(between(0, size)), func(seqs []int64) ([]row, error) {
		rows, err := readRows(db, seqs)
		return rows, errors.Join(err, ctx.Err())
	})
	// waiting are the stored hashes of the entries that the verifier has read, and has yet to hand back.
	var waiting [][]byte
	return v.Feed(func(yield func(evidence.Entry, error) bool) {
		for r, err := range rows {
			waiting = append(waiting, r.hash)
			if !yield(r.Entry, err) {
				return
			}
		}
	}, func(c *evidence.Checked) error {
		stored := row{seq: c.Parsed.Seq, hash: waiting[0]}
		waiting = waiting[1:]
		if err := stored.mustHave(c.Hash); err != nil {
			return err
		}
		return keep(c)
	})
}
