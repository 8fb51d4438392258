package localpg

import (
	"context"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustStart(t *testing.T, dir string) *Cluster {
	t.Helper()
	cluster, err := Start(t.Context(), Options{Dir: dir, Throwaway: true})
	must(t, err)
	t.Cleanup(func() { _ = cluster.Stop() })
	return cluster
}

func wantRefusal(t *testing.T, dir, cause string) {
	t.Helper()
	cluster, err := Start(t.Context(), Options{Dir: dir, Throwaway: true})
	if err == nil {
		_ = cluster.Stop()
	}
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Fatalf("Start returned %v, want an error with %q", err, cause)
	}
}

// query returns the one value that a statement yields, or "" for none.
func query(t *testing.T, url, sql string) string {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	must(t, err)
	defer conn.Close(t.Context())
	var value string
	if err := conn.QueryRow(t.Context(), sql).Scan(&value); !errors.Is(err, pgx.ErrNoRows) {
		must(t, err)
	}
	return value
}

func writeNote(t *testing.T, url string) {
	t.Helper()
	query(t, url, "create table note as select 'café' as body")
}

func wantNote(t *testing.T, cluster *Cluster) {
	t.Helper()
	if got := query(t, cluster.URL("postgres"), "select body from note"); got != "café" {
		t.Errorf("the note reads %q", got)
	}
}

func TestNewClusterIsPrivate(t *testing.T) {
	t.Setenv("PGDATESTYLE", "German")
	dir := t.TempDir()
	cluster := mustStart(t, dir)
	must(t, os.Unsetenv("PGDATESTYLE"))
	url := cluster.URL("postgres")
	for setting, want := range map[string]string{
		"listen_addresses": "127.0.0.1", "unix_socket_directories": "", "server_encoding": "UTF8",
		"lc_messages": "C", "fsync": "off", "is_superuser": "on", "datestyle": "ISO, MDY",
	} {
		if got := query(t, url, "show "+setting); got != want {
			t.Errorf("%s is %q, want %q", setting, got, want)
		}
	}
	if got := query(t, url, "select string_agg(distinct auth_method, ',') from pg_hba_file_rules"); got != "scram-sha-256" {
		t.Errorf("clients are admitted by %s", got)
	}
	_, err := pgx.Connect(t.Context(), strings.Replace(url, cluster.password, "wrong", 1))
	if err == nil || !strings.Contains(err.Error(), "password authentication failed") {
		t.Errorf("a wrong password gave %v", err)
	}
	wantRefusal(t, dir, "already running")
	query(t, url, `create database "a b?é"`)
	if got := query(t, cluster.URL("a b?é"), "select current_database()::text"); got != "a b?é" {
		t.Errorf("connected to %q", got)
	}
}

func TestRestartKeepsDataAndPrefersItsPort(t *testing.T) {
	t.Chdir(t.TempDir())
	const dir = `données d'essai/[a] $b "c"`
	first := mustStart(t, dir)
	writeNote(t, first.URL("postgres"))
	idle, err := pgx.Connect(t.Context(), first.URL("postgres"))
	must(t, err)
	defer idle.Close(t.Context())
	must(t, first.Stop())
	must(t, first.Stop())

	ctx, cancel := context.WithCancel(t.Context())
	second, err := Start(ctx, Options{Dir: dir})
	cancel() // must not stop the server
	must(t, err)
	defer func() { must(t, second.Stop()) }()
	if got := query(t, first.URL("postgres"), "show fsync"); got != "on" {
		t.Errorf("fsync is %s for data that matters", got)
	}
	must(t, second.Stop())

	occupant, err := net.Listen("tcp4", loopbackAddress(first.port))
	must(t, err)
	defer occupant.Close()
	wantNote(t, mustStart(t, dir))
}

func TestUnfinishedInitdbIsRedone(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Start(ctx, Options{Dir: dir}); !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled start returned %v", err)
	}
	leftover := filepath.Join(dir, stagingPrefix+"1")
	must(t, os.Mkdir(leftover, 0o700))
	must(t, os.WriteFile(filepath.Join(leftover, "PG_VERSION"), []byte("15\n"), 0o600))
	must(t, os.WriteFile(folder(dir).password(), nil, 0o600))

	writeNote(t, mustStart(t, dir).URL("postgres"))
	if _, err := os.Stat(leftover); err == nil {
		t.Error("the unfinished folder is still there")
	}
}

func TestDamageIsNamedAndTheDataKept(t *testing.T) {
	dir := t.TempDir()
	cluster := mustStart(t, dir)
	writeNote(t, cluster.URL("postgres"))
	must(t, cluster.Stop())
	for _, damage := range []struct{ file, content, cause string }{
		{"pgdata/postgresql.auto.conf", "no_such_setting = 1", `unrecognized configuration parameter "no_such_setting"`},
		{"pgdata/PG_VERSION", "999", "apt install postgresql-999"},
		{"pgdata/PG_VERSION", "14", "15 or later is needed"},
		{"pgdata/PG_VERSION", "", "move it away"},
	} {
		path := filepath.Join(dir, damage.file)
		original, err := os.ReadFile(path)
		must(t, err)
		must(t, os.WriteFile(path, []byte(damage.content), 0o600))
		wantRefusal(t, dir, damage.cause)
		must(t, os.WriteFile(path, original, 0o600))
	}
	password := folder(dir).password()
	must(t, os.Rename(password, password+".lost"))
	wantRefusal(t, dir, "superuser's password")
	must(t, os.Rename(password+".lost", password))
	wantNote(t, mustStart(t, dir))
}

func TestStartNeedsAFolder(t *testing.T) {
	wantRefusal(t, "", "no folder")
	file := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(file, nil, 0o600))
	wantRefusal(t, file, file)
}

func TestQuotedLogIsShortAndPlain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	must(t, os.WriteFile(path, []byte(strings.Repeat("earlier\n", 1000)+"last\x1b[2J\n"), 0o600))
	quoted := quoteLog(path)
	if !strings.HasSuffix(quoted, "last [2J") || strings.Count(quoted, "\n") != quotedLines {
		t.Errorf("quoted %q", quoted)
	}
}
