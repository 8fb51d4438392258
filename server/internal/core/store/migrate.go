package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"

	"example.com/counterfoil/migrations"
)

// Migrate brings the schema up to date as its owner, gives the app's role its
// privileges, and returns how many migrations it applied.
func Migrate(ctx context.Context, ownerURL, appRole string) (applied int, err error) {
	return migrate(ctx, ownerURL, appRole, SchemaVersion())
}

// migrate grants nothing on a schema that is short of this program's.
func migrate(ctx context.Context, ownerURL, appRole string, version int) (applied int, err error) {
	route, err := FindRoute(ctx, ownerURL)
	if err != nil {
		return 0, err
	}
	route.MaxConns = 4
	pool, err := pgxpool.NewWithConfig(ctx, route.Config)
	if err != nil {
		return 0, err
	}
	defer pool.Close()
	if err := checkMigrator(ctx, pool, appRole); err != nil {
		return 0, err
	}
	// Several servers may migrate as they start. The lock is a transaction's, since a pooler would lose a session's.
	err = pgx.BeginFunc(ctx, pool, func(lock pgx.Tx) error {
		if _, err := lock.Exec(ctx, `SELECT pg_advisory_xact_lock(hashtext('migrate'))`); err != nil {
			return err
		}
		if applied, err = migrateTables(ctx, pool, version); err != nil || version < SchemaVersion() {
			return err
		}
		for _, grant := range privileges() {
			if _, err := pool.Exec(ctx, "GRANT "+grant+" TO "+pgx.Identifier{appRole}.Sanitize()); err != nil {
				return fmt.Errorf("grant %s: %w", grant, err)
			}
		}
		if err := migrateQueue(ctx, pool, appRole); err != nil {
			return fmt.Errorf("migrate the job queue: %w", err)
		}
		return nil
	})
	return applied, err
}

func migrateTables(ctx context.Context, pool *pgxpool.Pool, version int) (applied int, err error) {
	db := stdlib.OpenDBFromPool(pool)
	defer db.Close()
	provider, err := goose.NewProvider(goose.DialectPostgres, db, migrations.Postgres())
	if err != nil {
		return 0, err
	}
	results, err := provider.UpTo(ctx, int64(version))
	if err != nil {
		return 0, fmt.Errorf("migrate: %w", err)
	}
	return len(results), nil
}

func checkMigrator(ctx context.Context, pool *pgxpool.Pool, appRole string) error {
	var version int
	var role string
	var exists, mayCreate bool
	err := pool.QueryRow(ctx, `SELECT current_setting('server_version_num')::int, current_user,
		EXISTS (SELECT FROM pg_roles WHERE rolname = $1), has_schema_privilege('public', 'CREATE')`, appRole).
		Scan(&version, &role, &exists, &mayCreate)
	switch {
	case err != nil:
		return fmt.Errorf("connect to the database: %w", err)
	case version < 150000:
		return errors.New("PostgreSQL 15 or later is needed")
	case !exists:
		return fmt.Errorf("the app's role, %s, does not exist: make it with CREATE ROLE %[1]s LOGIN PASSWORD '…'", appRole)
	case role == appRole:
		return fmt.Errorf("migrate must not run as the app's role, %s, which would then own the tables: "+
			"connect as their owner", appRole)
	case !mayCreate:
		return fmt.Errorf("%s may not make tables in this database: as its administrator, "+
			"connect to it and run ALTER SCHEMA public OWNER TO %[1]s", role)
	}
	return nil
}

// SchemaVersion is the version that this program's migrations lead to.
func SchemaVersion() int {
	files, _ := fs.Glob(migrations.Postgres(), "*.sql")
	return len(files)
}
