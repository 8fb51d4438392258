package harness

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/keys"
	"example.com/counterfoil/server/internal/localpg"
)

// template is the database, made by [app.Provision], that each test's is a copy of.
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
	d := copyOf(t, template)
	check(t, keys.Create(d.Config.Keys))
	return d
}

// EmptyDatabase returns a database that has its two roles and nothing else.
func EmptyDatabase(t testing.TB) *Database {
	t.Helper()
	return copyOf(t, "template0")
}

// OwnDatabase is like [NewDatabase], in a cluster that no other test uses. It does not need [Main].
func OwnDatabase(t testing.TB, o localpg.Options) (*Database, *localpg.Cluster) {
	t.Helper()
	own, err := localpg.Start(t.Context(), o)
	check(t, err)
	t.Cleanup(func() { _ = own.Stop() }) // The test may have killed it.
	config, err := app.Provision(t.Context(), own.URL("postgres"), "example", t.TempDir())
	check(t, err)
	return &Database{
		Config: config, SuperuserURL: own.URL("example"),
		OwnerURL: strings.Replace(config.DatabaseURL, app.AppRole, app.OwnerRole, 1),
	}, own
}

// Empty leaves the database of [OwnDatabase] with nothing in it.
func Empty(t testing.TB, own *localpg.Cluster) {
	t.Helper()
	Exec(t, own.URL("postgres"), "DROP DATABASE example WITH (FORCE)")
	Exec(t, own.URL("postgres"), "CREATE DATABASE example OWNER "+app.OwnerRole)
}

func copyOf(t testing.TB, original string) *Database {
	t.Helper()
	if cluster == nil {
		t.Fatal("there is no cluster: call Main from TestMain")
	}
	name := fmt.Sprintf("test_%d", databases.Add(1))
	Exec(t, cluster.URL("postgres"),
		fmt.Sprintf("CREATE DATABASE %s OWNER %s TEMPLATE %s STRATEGY FILE_COPY", name, app.OwnerRole, original))
	address, err := url.Parse(cluster.URL(name))
	check(t, err)
	password, _ := address.User.Password()
	as := func(role string) string {
		address.User = url.UserPassword(role, password)
		return address.String()
	}
	config, dir := app.Defaults(), t.TempDir()
	config.DatabaseURL, config.Instance = as(app.AppRole)+"&pool_max_conns=8", "local"
	config.Keys, config.Files = filepath.Join(dir, "keys"), filepath.Join(dir, "attachments")
	return &Database{Config: config, SuperuserURL: cluster.URL(name), OwnerURL: as(app.OwnerRole)}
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

// Await waits until a query gives true.
func Await(t testing.TB, url, sql string) {
	t.Helper()
	conn := Connect(t, url)
	for deadline := time.Now().Add(2 * time.Minute); !Column[bool](t, conn, sql)[0]; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never true: %s", sql)
		}
	}
}
