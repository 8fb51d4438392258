package store

import (
	"context"
	"fmt"
	"io"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/shared/evidence"
)

// A dumpedTable is one that a dump holds, in the text form of COPY.
type dumpedTable struct {
	// Name and Columns are as SQL spells them.
	Name, Columns string
	// Isolated means that its rows are seen one tenant at a time.
	Isolated bool
}

// dumpedTables lists all but the job queue's, which fills itself again, and the record of migrations.
func dumpedTables(ctx context.Context, tx pgx.Tx) ([]dumpedTable, error) {
	rows, _ := tx.Query(ctx, `SELECT format('%s.%I', relnamespace::regnamespace, relname),
			string_agg(quote_ident(attname), ', ' ORDER BY attname), relrowsecurity
		FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
		WHERE relkind = 'r' AND relnamespace IN ('public'::regnamespace, 'control'::regnamespace)
			AND relowner = (SELECT relowner FROM pg_class WHERE oid = 'tenants'::regclass) AND relname <> 'goose_db_version'
		GROUP BY 1, 3 ORDER BY 1`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[dumpedTable])
}

// Dump writes every table as it stood at one moment, each to the writer that create gives for its name. It then
// calls each for every tenant, on the same snapshot. It goes tenant by tenant, and so needs only the app's role.
func (s *Store) Dump(ctx context.Context, create func(table string) (io.Writer, error), each func(*Tx) error) error {
	const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
		SET LOCAL DateStyle = ISO; SET LOCAL statement_timeout = 0`
	return pgx.BeginTxFunc(ctx, s.pool, pgx.TxOptions{BeginQuery: begin}, func(tx pgx.Tx) error {
		d := dump{ctx: ctx, tx: tx}
		if err := tx.QueryRow(ctx, `SELECT every_tenant()`).Scan(&d.tenants); err != nil {
			return err
		}
		tables, err := dumpedTables(ctx, tx)
		if err != nil {
			return err
		}
		for _, table := range tables {
			out, err := create(table.Name)
			if err == nil {
				err = d.copyOut(table, out)
			}
			if err != nil {
				return fmt.Errorf("copy %s: %w", table.Name, err)
			}
		}
		return d.eachTenant(each)
	})
}

type dump struct {
	ctx     context.Context
	tx      pgx.Tx
	tenants []uuid.UUID
}

func (d dump) copyOut(table dumpedTable, out io.Writer) error {
	visibleRows := func(*Tx) error {
		_, err := d.tx.Conn().PgConn().CopyTo(d.ctx, out, `COPY (SELECT `+table.Columns+` FROM `+table.Name+`) TO STDOUT`)
		return err
	}
	if table.Isolated {
		return d.eachTenant(visibleRows)
	}
	return visibleRows(nil)
}

func (d dump) eachTenant(fn func(*Tx) error) error {
	for _, tenant := range d.tenants {
		if _, err := d.tx.Exec(d.ctx, `SELECT set_config('app.tenant_id', $1, true)`, tenant.String()); err != nil {
			return err
		}
		if err := fn(&Tx{Scope: Firm(tenant), ctx: d.ctx, tx: d.tx}); err != nil {
			return err
		}
	}
	return nil
}

// ClaimedFiles is like [Tx.ListedFiles], but passes over a body that was tampered with.
// One damaged entry must not keep every firm from being backed up.
func (t *Tx) ClaimedFiles() (map[evidence.Hash]bool, error) {
	files := map[evidence.Hash]bool{}
	for entry, err := range t.entries(listsFiles + `true`) {
		if err != nil {
			return nil, err
		}
		event, _ := evidence.ParseEvent(entry.Event)
		checked, _ := evidence.Inspect(event.Seq, entry)
		for _, file := range checked.Attachments {
			files[file.SHA256] = true
		}
	}
	return files, nil
}
