package store

import (
	"errors"
	"fmt"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// NotFound is the refusal for a record that does not exist, or is out of scope.
func NotFound(kind *record.Kind) error {
	return refusal.New(refusal.NotFound, "There is no such %s.", kind.Noun())
}

// Get implements [record.Source].
func (t *Tx) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	var text []byte
	err := t.QueryRow(`SELECT record FROM `+tableOf(kind).name+` WHERE id = $1`, id).Scan(&text)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, NotFound(kind)
	} else if err != nil {
		return nil, fmt.Errorf("read %s: %w", kind.Name, err)
	}
	return kind.Decode(text)
}

// List implements [record.Source].
func (t *Tx) List(kind *record.Kind, ar uuid.UUID) ([]record.Record, error) {
	where := Filter{AR: ar}.conditions(kind)
	return t.records(kind, where.sql()+oldestFirst, where.args...)
}

const oldestFirst = ` ORDER BY record ->> 'createdAt' COLLATE "C", id`

// A Filter chooses records. Its zero members choose all.
type Filter struct {
	AR     uuid.UUID
	Status record.Status
}

func (f Filter) conditions(kind *record.Kind) *conditions {
	var where conditions
	where.add(f.AR != uuid.Nil && !tableOf(kind).shared, "ar_id =", f.AR)
	where.add(f.Status != "", "status =", string(f.Status))
	return &where
}

// Page returns up to limit of the filter's records with ids after the given one,
// and how many it chooses in all.
func (t *Tx) Page(kind *record.Kind, f Filter, after uuid.UUID, limit int) (records []record.Record, total int64, err error) {
	where := f.conditions(kind)
	if err := t.QueryRow(`SELECT count(*) FROM `+tableOf(kind).name+where.sql(), where.args...).Scan(&total); err != nil {
		return nil, 0, fmt.Errorf("count %s: %w", kind.Route, err)
	}
	where.add(true, "id >", after)
	records, err = t.records(kind, fmt.Sprintf("%s ORDER BY id LIMIT %d", where.sql(), limit), where.args...)
	return records, total, err
}

// Newest returns each AR's newest record of a kind, or only the given ARs'.
func (t *Tx) Newest(kind *record.Kind, ars []uuid.UUID) ([]record.Record, error) {
	where := among(ars)
	return t.records(kind, ` WHERE id = ANY (ARRAY(SELECT DISTINCT ON (ar_id) id FROM `+
		tableOf(kind).name+where.sql()+` ORDER BY ar_id, seq DESC))`, where.args...)
}

// among chooses the rows of some ARs, or all rows for none.
func among(ars []uuid.UUID) *conditions {
	if len(ars) == 0 {
		return new(conditions)
	}
	return &conditions{tests: []string{"ar_id = ANY ($1)"}, args: []any{ars}}
}

func (t *Tx) records(kind *record.Kind, tail string, args ...any) ([]record.Record, error) {
	rows := t.Query(`SELECT record FROM `+tableOf(kind).name+tail, args...)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (record.Record, error) {
		var text []byte
		if err := row.Scan(&text); err != nil {
			return nil, err
		}
		return kind.Decode(text)
	})
}

// conditions builds a WHERE clause from those that apply.
type conditions struct {
	tests []string
	args  []any
}

func (c *conditions) add(applies bool, test string, arg any) {
	if applies {
		c.args = append(c.args, arg)
		c.tests = append(c.tests, fmt.Sprintf("%s $%d", test, len(c.args)))
	}
}

func (c *conditions) sql() string {
	if len(c.tests) == 0 {
		return ""
	}
	return " WHERE " + strings.Join(c.tests, " AND ")
}
