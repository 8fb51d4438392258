package harness

import (
	"context"
	"fmt"
	"net/url"
	"testing"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/app"
)

// template is the migrated database that each test's is a copy of.
const template = "migrated"

// A Database is one test's own.
type Database struct {
	// Config holds the settings for serving it, as the app's role.
	Config app.Config
	// SuperuserURL and OwnerURL reach it as the other two roles.
	SuperuserURL, OwnerURL string
}

// NewDatabase returns a migrated database with no tenants, and a key folder for it.
func NewDatabase(t testing.TB) *Database {
	t.Helper()
	name, d := copyOf(t, template)
	config, err := app.Provision(t.Context(), cluster.URL("postgres"), name, t.TempDir())
	check(t, err)
	config.DatabaseURL = d.Config.DatabaseURL
	d.Config = config
	return d
}

// EmptyDatabase returns a database that has its two roles and nothing else.
func EmptyDatabase(t testing.TB) *Database {
	t.Helper()
	_, d := copyOf(t, "template0")
	return d
}

func copyOf(t testing.TB, original string) (name string, d *Database) {
	t.Helper()
	if cluster == nil {
		t.Fatal("there is no cluster: call Main from TestMain")
	}
	name = fmt.Sprintf("test_%d", databases.Add(1))
	Exec(t, cluster.URL("postgres"), fmt.Sprintf("CREATE DATABASE %s OWNER %s TEMPLATE %s", name, app.OwnerRole, original))
	address, err := url.Parse(cluster.URL(name))
	check(t, err)
	password, _ := address.User.Password()
	as := func(role string) string {
		address.User = url.UserPassword(role, password)
		return address.String()
	}
	return name, &Database{
		SuperuserURL: cluster.URL(name), OwnerURL: as(app.OwnerRole),
		Config: app.Config{DatabaseURL: as(app.AppRole) + "&pool_max_conns=8"},
	}
}

// Connect opens a connection that lasts until the test ends.
func Connect(t testing.TB, url string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	check(t, err)
	t.Cleanup(func() { check(t, conn.Close(context.Background())) })
	return conn
}

// Exec runs SQL on a connection of its own.
func Exec(t testing.TB, url, sql string, args ...any) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	check(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), sql, args...)
	check(t, err)
}

// Column returns the one column that a query gives.
func Column[T any](t testing.TB, conn *pgx.Conn, sql string, args ...any) []T {
	t.Helper()
	rows, _ := conn.Query(t.Context(), sql, args...)
	values, err := pgx.CollectRows(rows, pgx.RowTo[T])
	check(t, err)
	return values
}

// TablesWith returns the tables that have a column of the given name.
func TablesWith(t testing.TB, conn *pgx.Conn, column string) []string {
	t.Helper()
	return Column[string](t, conn, `SELECT relname::text FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
		WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p') AND attname = $1 ORDER BY 1`, column)
}
