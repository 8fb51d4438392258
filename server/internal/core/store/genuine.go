package store

import (
	"crypto/hmac"
	"errors"
	"fmt"
	"strconv"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/record"
)

// selectOne returns the query for one record, whose id is the numbered parameter. The kind is written into
// the SQL so that the planner can use the partial index audit_events_of_accounts.
func selectOne(kind *record.Kind, parameter int) string {
	id := "$" + strconv.Itoa(parameter)
	return `SELECT '` + kind.Name + `', record, seq, mac, (SELECT e.seq FROM audit_events e
			WHERE subject_id = ` + id + ` AND subject_type = '` + kind.Name + `' AND e.seq > r.seq LIMIT 1) IS NOT NULL
		FROM ` + tableOf(kind).name + ` r WHERE id = ` + id
}

// scanOne reads what selectOne gives. A row is genuine if it is the record of its subject's last entry.
func (t *LogTx) scanOne(row pgx.Row) (r record.Record, genuine bool, err error) {
	var kind string
	var text, mac []byte
	var seq int64
	var superseded bool
	if err := row.Scan(&kind, &text, &seq, &mac, &superseded); err != nil {
		return nil, false, fmt.Errorf("read a record: %w", err)
	}
	if superseded {
		return nil, false, nil
	}
	r, err = t.store.openRow(rowVersion{t.Scope.Tenant, record.Lookup(kind), seq}, text, mac)
	return r, r != nil, err
}

// getGenuine is [Tx.Get], but refuses a row that is not genuine.
func (t *LogTx) getGenuine(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	r, genuine, err := t.scanOne(t.QueryRow(selectOne(kind, 1), UUID(id)))
	switch {
	case errors.Is(err, pgx.ErrNoRows):
		return nil, NotFound(kind)
	case err == nil && !genuine:
		return nil, t.forged(kind, id)
	}
	return r, err
}

// listGenuine is [Tx.List], but refuses a row that this server did not write. What
// is listed goes into annual reviews, and so is signed too.
func (t *LogTx) listGenuine(kind *record.Kind, ar uuid.UUID) (records []record.Record, err error) {
	err = t.store.eachGenuine(t.Tx, kind, Filter{AR: ar}.conditions(kind), func(r record.Record) {
		records = append(records, r)
	})
	return records, err
}

// EachGenuine streams some ARs' records, or everyone's for none, oldest first, and
// refuses a row that this server did not write.
func (s *Store) EachGenuine(tx *Tx, kind *record.Kind, ars []uuid.UUID, take func(record.Record)) error {
	return s.eachGenuine(tx, kind, among(ars), take)
}

// IDs returns those of some ARs' records, or of everyone's for none, oldest first.
func (t *Tx) IDs(kind *record.Kind, ars []uuid.UUID) ([]uuid.UUID, error) {
	where := among(ars)
	return pgx.CollectRows(t.Query(`SELECT id FROM `+tableOf(kind).name+where.sql()+oldestFirst, where.args...),
		pgx.RowTo[uuid.UUID])
}

// ListByID returns the records with the given ids, oldest first, and refuses a row that this server did not write.
// Unlike [LogTx.List], it keeps none of them, and sees only what has been flushed.
func (t *LogTx) ListByID(kind *record.Kind, ids []uuid.UUID) (records []record.Record, err error) {
	where := &conditions{tests: []string{"id = ANY ($1)"}, args: []any{ids}}
	err = t.store.eachGenuine(t.Tx, kind, where, func(r record.Record) { records = append(records, r) })
	return records, err
}

func (s *Store) eachGenuine(tx *Tx, kind *record.Kind, where *conditions, take func(record.Record)) error {
	var id uuid.UUID
	var text, mac []byte
	var seq int64
	rows := tx.Query(`SELECT id, record, seq, mac FROM `+tableOf(kind).name+where.sql()+oldestFirst, where.args...)
	_, err := pgx.ForEachRow(rows, []any{&id, &text, &seq, &mac}, func() error {
		if !hmac.Equal(mac, RowMAC(s.Keys, tx.Scope.Tenant, seq, text)) {
			return tx.forged(kind, id)
		}
		r, err := kind.Decode(text)
		if err == nil {
			take(r)
		}
		return err
	})
	return err
}

func (t *Tx) forged(kind *record.Kind, id uuid.UUID) error {
	return Tampered(t.Scope.Tenant, fmt.Sprintf("the %s %s is not as its last entry left it", kind.Noun(), id))
}
