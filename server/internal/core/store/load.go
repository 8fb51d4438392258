package store

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"
)

var errNotEmpty = errors.New("this database is in use, and a backup goes only into an empty one: " +
	"make another with createdb")

// PrepareLoad gives an empty database the tables of the version at which a dump was made.
func PrepareLoad(ctx context.Context, ownerURL, appRole string, version int) error {
	if version < 1 || version > SchemaVersion() {
		return fmt.Errorf("the backup's database is at version %d, and this program knows only 1 to %d",
			version, SchemaVersion())
	}
	conn, err := connectOwner(ctx, ownerURL)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	var migrated, inUse bool
	var present int
	if err := conn.QueryRow(ctx, `SELECT to_regclass('tenants') IS NOT NULL`).Scan(&migrated); err != nil {
		return err
	}
	if migrated {
		err = conn.QueryRow(ctx, `SELECT EXISTS (SELECT FROM tenants), max(version_id) FROM goose_db_version`).
			Scan(&inUse, &present)
	}
	switch {
	case err != nil:
		return err
	case inUse:
		return errNotEmpty
	case present > version:
		return errors.New("this database has been migrated beyond the backup's version: " +
			"make another with createdb, and do not migrate it")
	}
	_, err = migrate(ctx, ownerURL, appRole, version)
	return err
}

// Load fills the tables that [PrepareLoad] made, in one transaction. Every firm arrives with its writes stopped, and
// with no sessions: the dump cannot show what was written, or who was signed out, after it was made.
func Load(ctx context.Context, ownerURL string, open func(table string) (io.ReadCloser, error)) error {
	conn, err := connectOwner(ctx, ownerURL)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	const begin = `BEGIN; SET LOCAL statement_timeout = 0`
	return pgx.BeginTxFunc(ctx, conn, pgx.TxOptions{BeginQuery: begin}, func(tx pgx.Tx) error {
		tables, err := dumpedTables(ctx, tx)
		if err != nil {
			return err
		}
		var lift, replace string
		if err := tx.QueryRow(ctx, selectGuards).Scan(&lift, &replace); err != nil {
			return err
		}
		if _, err := tx.Exec(ctx, lift); err != nil {
			return err
		}
		for _, table := range tables {
			if err := copyIn(ctx, tx, table, open); err != nil {
				return fmt.Errorf("load %s: %w", table.Name, err)
			}
		}
		_, err = tx.Exec(ctx, replace)
		return err
	})
}

// selectGuards gives the statements that lift what would stand in COPY's way, and those that finish the load and put
// it back. That is row-level security, which binds the owner too, and the foreign keys, which are checked on their return.
const selectGuards = `
WITH forced AS (
	SELECT oid::regclass AS name FROM pg_class WHERE relforcerowsecurity AND relnamespace = 'public'::regnamespace
), foreign_keys AS (
	SELECT conrelid::regclass AS name, conname, pg_get_constraintdef(oid) AS definition FROM pg_constraint
	WHERE contype = 'f' AND connamespace IN ('public'::regnamespace, 'control'::regnamespace)
)
SELECT concat(
	(SELECT string_agg(format('ALTER TABLE %s NO FORCE ROW LEVEL SECURITY;', name), '') FROM forced),
	(SELECT string_agg(format('ALTER TABLE %s DROP CONSTRAINT %I;', name, conname), '') FROM foreign_keys)
), concat(
	(SELECT string_agg(format('ALTER TABLE %s ADD CONSTRAINT %I %s;', name, conname, definition), '') FROM foreign_keys),
	'DELETE FROM sessions; DELETE FROM stops WHERE size = 0;',
	'INSERT INTO stops (tenant_id, at) SELECT tenant_id, now() FROM tenants;',
	(SELECT string_agg(format('ALTER TABLE %1$s FORCE ROW LEVEL SECURITY; ANALYZE %1$s;', name), '') FROM forced)
)`

func copyIn(ctx context.Context, tx pgx.Tx, table dumpedTable, open func(table string) (io.ReadCloser, error)) error {
	var inUse bool
	if err := tx.QueryRow(ctx, `SELECT EXISTS (SELECT FROM `+table.Name+`)`).Scan(&inUse); err != nil {
		return err
	} else if inUse {
		return errNotEmpty
	}
	rows, err := open(table.Name)
	if err != nil {
		return err
	}
	defer rows.Close()
	_, err = tx.Conn().PgConn().CopyFrom(ctx, rows, `COPY `+table.Name+` (`+table.Columns+`) FROM STDIN`)
	return err
}
