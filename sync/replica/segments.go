package replica

import (
	"database/sql"
	"errors"

	"example.com/counterfoil/sync/internal/index"
	"example.com/counterfoil/sync/vault"
)

// A span is the entries from first up to, but not including, below.
type span struct{ first, below int64 }

// spans returns, in order, those of the stored segments that pass a test.
func spans(db querier, where string, args ...any) ([]span, error) {
	return queryAll(db, func(rows *sql.Rows) (s span, err error) {
		err = rows.Scan(&s.first, &s.below)
		return s, err
	}, `SELECT first, below FROM segments WHERE `+where+` ORDER BY first`, args...)
}

// derive indexes a span's entries, or as many of them as fill a segment.
func derive(db querier, s span) (*index.Builder, error) {
	builder := index.NewBuilder(s.first)
	for page := range pages(between(s.first, min(s.below, s.first+index.MaxEntries))) {
		entries, err := readEntries(db, page)
		if err != nil {
			return nil, err
		}
		for i := range entries {
			builder.Add(&entries[i])
			if builder.Full() {
				return builder, nil
			}
		}
	}
	return builder, nil
}

func storeSegment(tx *sql.Tx, s index.Stored) error {
	_, err1 := tx.Exec(`INSERT OR REPLACE INTO segments VALUES (?, ?, ?)`, s.First, s.Below, s.Directory)
	_, err2 := tx.Exec(`INSERT OR REPLACE INTO words VALUES (?, ?)`, s.First, s.Words)
	return errors.Join(err1, err2)
}

// indexedBelow returns the first entry that is in no stored segment.
func indexedBelow(tx *sql.Tx) (seq int64, err error) {
	err = tx.QueryRow(`SELECT coalesce((SELECT below FROM segments ORDER BY first DESC LIMIT 1), 0)`).Scan(&seq)
	return seq, err
}

// extendIndex stores segments until too few of the entries below a seq are left for another.
func extendIndex(tx *sql.Tx, below int64) error {
	first, err := indexedBelow(tx)
	if err != nil {
		return err
	}
	for below-first >= index.MaxEntries {
		builder, err := derive(tx, span{first, below})
		if err == nil {
			first, err = builder.Below(), storeSegment(tx, builder.Finish())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// reindex makes again each stored segment that has one of the entries.
func reindex(tx *sql.Tx, seqs []int64) error {
	stale := map[span]bool{}
	for _, seq := range seqs {
		found, err := spans(tx, `first = (SELECT max(first) FROM segments WHERE first <= ?1) AND below > ?1`, seq)
		if err != nil {
			return err
		}
		for _, s := range found {
			stale[s] = true
		}
	}
	for s := range stale {
		builder, err := derive(tx, s)
		if err == nil {
			err = storeSegment(tx, builder.Finish())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// renewIndex replaces an index of another edition. If it is cut short, it starts again at the next opening.
func (w *writer) renewIndex() error {
	state := w.saved
	if state.Edition == index.Edition {
		return nil
	}
	state.Edition, state.Revision = "", state.Revision+1
	err := w.commit(state, func(tx *sql.Tx) error {
		_, err := tx.Exec(`DELETE FROM segments; DELETE FROM words`)
		return err
	})
	for below := int64(0); err == nil && below < state.Size(); {
		below = min(below+16*index.MaxEntries, state.Size())
		err = vault.Transact(w.db, func(tx *sql.Tx) error { return extendIndex(tx, below) })
	}
	state.Edition = index.Edition
	if err != nil {
		return err
	}
	return w.commit(state, nil)
}

// storedDirectory and storedWords return a segment's bytes, or none if it has gone.
func storedDirectory(db querier, first int64) ([]byte, error) {
	return blob(db.QueryRow(`SELECT directory FROM segments WHERE first = ?`, first))
}

func storedWords(db querier, first int64) ([]byte, error) {
	return blob(db.QueryRow(`SELECT words FROM words WHERE first = ?`, first))
}

func blob(row *sql.Row) (b []byte, err error) {
	if err = row.Scan(&b); errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return b, err
}
