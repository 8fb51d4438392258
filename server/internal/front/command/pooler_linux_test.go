package command_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
)

// Each transaction gets the connection that has waited longest, so whatever is left in a session is soon missed.
const poolerSettings = `[databases]
* = host=%s port=%s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
server_round_robin = 1
default_pool_size = 27
`

// behindPgBouncer makes both of the database's roles reach it through a transaction pooler.
func behindPgBouncer(t *testing.T, d *harness.Database) {
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	if err != nil {
		t.Skip("there is no pgbouncer: run .ci/setup pooler")
	}
	postgres, err := url.Parse(d.SuperuserURL)
	check(t, err)
	password, _ := postgres.User.Password()
	free, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	check(t, free.Close())
	pooler := exec.Command(program, "pgbouncer.ini")
	pooler.Dir = t.TempDir()
	check(t, os.Chmod(pooler.Dir, 0o755))
	for name, text := range map[string]string{
		"pgbouncer.ini": fmt.Sprintf(poolerSettings, postgres.Hostname(), postgres.Port(), free.Addr().(*net.TCPAddr).Port),
		"users.txt":     fmt.Sprintf("%q %q\n%q %[2]q\n", app.AppRole, password, app.OwnerRole),
	} {
		check(t, os.WriteFile(filepath.Join(pooler.Dir, name), []byte(text), 0o644))
	}
	if os.Geteuid() == 0 {
		pooler.Args = append(pooler.Args, "--user", "nobody") // It will not run as root.
	}
	log, err := pooler.StderrPipe()
	check(t, err)
	check(t, pooler.Start())
	t.Cleanup(func() { _, _ = pooler.Process.Kill(), pooler.Wait() })
	var said string
	for lines := bufio.NewScanner(log); !strings.Contains(said, "process up"); said += lines.Text() + "\n" {
		if !lines.Scan() {
			t.Fatalf("pgbouncer stopped:\n%s", said)
		}
	}
	go io.Copy(io.Discard, log) //nolint:errcheck // It ends with the process.
	d.Config.DatabaseURL = strings.Replace(d.Config.DatabaseURL, postgres.Host, free.Addr().String(), 1)
	d.OwnerURL = strings.Replace(d.OwnerURL, postgres.Host, free.Addr().String(), 1)
}

func TestEverythingWorksBehindATransactionPooler(t *testing.T) {
	t.Parallel()
	database, spare := harness.EmptyDatabase(t), harness.EmptyDatabase(t)
	behindPgBouncer(t, database)
	behindPgBouncer(t, spare)
	o := operator{database, t}
	o.run(0, "up to date", "migrate")
	s := harness.StartOn(t, database)
	firm := s.NewFirm("example")
	s.Advance(time.Since(s.Now()) - time.Minute) // The two codes that follow bring it up to the real clock.
	admin := firm.Admin.SignIn()
	stepUp := admin.StepUp()
	attachLetter(s, admin)

	server := o.serve("one")
	var writers sync.WaitGroup
	for i := range 8 {
		writers.Go(func() {
			admin.At(server.url).Do(http.MethodPost, "/api/ars", fmt.Sprintf(`{"legalName":"Example %d Ltd","type":"IAR"}`, i),
				api.HeaderStepUp, stepUp).Want(http.StatusCreated)
		})
	}
	writers.Wait()
	harness.Await(t, s.SuperuserURL, `SELECT coalesce(bool_and(state = 'completed'), false) FROM river.river_job`)
	s.Advance(time.Since(s.Now()))
	admin.At(server.url).Verified()
	if log := server.kill(); strings.Contains(log, `"level":"ERROR"`) || strings.Contains(log, `"level":"WARN"`) {
		t.Errorf("the server logged:\n%s", log)
	}

	o.run(0, "example: intact", "restore", "example", "--key", firm.Key.String())
	dir := filepath.Join(t.TempDir(), "pooled")
	o.run(0, "Attachments: 1.", "backup", dir)
	operator{spare, t}.run(0, "example: intact", "restore-backup", dir)
}

func TestTheUsualSettingsForAPoolerRaiseNoFalseAlarm(t *testing.T) {
	t.Parallel()
	o := operator{harness.NewDatabase(t), t}
	o.createTenant()
	for _, setting := range []string{
		"default_query_exec_mode=exec", "default_query_exec_mode=simple_protocol", "default_query_exec_mode=describe_exec",
		"statement_cache_capacity=0&description_cache_capacity=0",
	} {
		o.run(0, "example: intact", "check", "--database-url", o.Config.DatabaseURL+"&"+setting)
	}
}
