package store

import (
	"crypto/hmac"
	"fmt"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"example.com/counterfoil/shared/record"
)

// A Horizon is a moment in the database, given by the oldest transaction that was then running. Any row
// written later has an xmin no older than that, so the rows written since can be found.
type Horizon struct{ oldestRunning uint32 }

// A RowCheck asks for the MACs of the rows written since a horizon to be checked: those of one AR, or of all for
// the zero UUID. A caller that checked the rows at that horizon need not read them all again.
type RowCheck struct {
	Kinds []*record.Kind
	AR    uuid.UUID
	Since Horizon
}

// CheckRows refuses a row that this server did not write. It asks only once for each AR.
func (t *LogTx) CheckRows(c RowCheck) error {
	if t.checked[c.AR] || t.checked[uuid.Nil] {
		return nil
	}
	sql, args := c.query()
	kind, id, err := t.findForged(c, t.Query(sql, args...))
	if kind != nil {
		return t.forged(kind, id)
	}
	return err
}

// PrefetchRowCheck runs the query of [LogTx.CheckRows] early. If a row is
// forged, it is still CheckRows that returns the error.
func PrefetchRowCheck(c RowCheck) Prefetch {
	return func(t *LogTx, batch *pgx.Batch) {
		if !t.sees(c.AR) {
			return
		}
		sql, args := c.query()
		batch.Queue(sql, args...).Query(func(rows pgx.Rows) error {
			_, _, err := t.findForged(c, rows)
			return err
		})
	}
}

func (c RowCheck) query() (sql string, args []any) {
	var where conditions
	where.add(c.AR != uuid.Nil, "ar_id =", UUID(c.AR))
	where.args = append(where.args, c.Since.oldestRunning)
	where.tests = append(where.tests, fmt.Sprintf("age(xmin) <= age($%d::xid)", len(where.args)))
	selects, tail := make([]string, len(c.Kinds)), where.sql()
	for i, kind := range c.Kinds {
		selects[i] = `SELECT '` + kind.Name + `', id, record, seq, mac FROM ` + tableOf(kind).name + tail
	}
	return strings.Join(selects, " UNION ALL "), where.args
}

// findForged returns a nil kind, and notes that the check has passed, if every row is genuine.
func (t *LogTx) findForged(c RowCheck, rows pgx.Rows) (kind *record.Kind, forged uuid.UUID, err error) {
	var (
		name      string
		id        pgtype.UUID
		text, mac []byte
		seq       int64
	)
	_, err = pgx.ForEachRow(rows, []any{&name, &id, &text, &seq, &mac}, func() error {
		if !hmac.Equal(mac, RowMAC(t.store.Keys, t.Scope.Tenant, seq, text)) {
			kind, forged = record.Lookup(name), id.Bytes
		}
		return nil
	})
	t.checked[c.AR] = err == nil && kind == nil
	return kind, forged, err
}
