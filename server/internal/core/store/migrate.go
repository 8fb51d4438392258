package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"

	"github.com/jackc/pgx/v5"
	_ "github.com/jackc/pgx/v5/stdlib" // goose speaks database/sql.
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	"example.com/counterfoil/migrations"
)

// Migrate brings the schema up to date as its owner, gives the app's role its
// privileges, and returns how many migrations it applied.
func Migrate(ctx context.Context, ownerURL, appRole string) (applied int, err error) {
	db, err := sql.Open("pgx", ownerURL)
	if err != nil {
		return 0, err
	}
	defer db.Close()
	if err := checkMigrator(ctx, db, appRole); err != nil {
		return 0, err
	}
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 300))
	if err != nil {
		return 0, err
	}
	provider, err := goose.NewProvider(goose.DialectPostgres, db, migrations.Postgres(), goose.WithSessionLocker(locker))
	if err != nil {
		return 0, err
	}
	results, err := provider.Up(ctx)
	if err != nil {
		return 0, fmt.Errorf("migrate: %w", err)
	}
	for _, grant := range privileges() {
		if _, err := db.ExecContext(ctx, "GRANT "+grant+" TO "+pgx.Identifier{appRole}.Sanitize()); err != nil {
			return 0, fmt.Errorf("grant %s: %w", grant, err)
		}
	}
	if err := migrateQueue(ctx, ownerURL, appRole); err != nil {
		return 0, fmt.Errorf("migrate the job queue: %w", err)
	}
	return len(results), nil
}

func checkMigrator(ctx context.Context, db *sql.DB, appRole string) error {
	var version int
	var exists, same bool
	err := db.QueryRowContext(ctx, `SELECT current_setting('server_version_num')::int,
		EXISTS (SELECT FROM pg_roles WHERE rolname = $1), current_user = $1`, appRole).Scan(&version, &exists, &same)
	switch {
	case err != nil:
		return fmt.Errorf("connect to the database: %w", err)
	case version < 150000:
		return errors.New("PostgreSQL 15 or later is needed")
	case !exists:
		return fmt.Errorf("the app's role, %s, does not exist: make it with CREATE ROLE %[1]s LOGIN PASSWORD '…'", appRole)
	case same:
		return fmt.Errorf("migrate must not run as the app's role, %s, which would then own the tables: "+
			"connect as their owner", appRole)
	}
	return nil
}

// schemaVersion is the version that this program's migrations lead to.
func schemaVersion() int {
	files, _ := fs.Glob(migrations.Postgres(), "*.sql")
	return len(files)
}
