package command_test

import (
	"os"
	"os/exec"
	"path"
	"regexp"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/front/command"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
)

// asProgram makes the test binary the server's, so that tests can run it as an operator would.
const asProgram = "RUN_AS_COUNTERFOIL_SERVER"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		os.Exit(command.Main(os.Args[1:]))
	}
	harness.Main(m)
}

// An operator runs commands against one database.
type operator struct {
	*harness.Database
	t *testing.T
}

func (o operator) command(args ...string) *exec.Cmd {
	program, err := os.Executable()
	check(o.t, err)
	cmd := exec.CommandContext(o.t.Context(), program, args...)
	cmd.Env = []string{
		asProgram + "=1", "COUNTERFOIL_DATABASE_URL=" + o.Config.DatabaseURL, "COUNTERFOIL_OWNER_URL=" + o.OwnerURL,
		"COUNTERFOIL_KEYS=" + o.Config.Keys, "COUNTERFOIL_FILES=" + o.Config.Files, "COUNTERFOIL_INSTANCE=" + o.Config.Instance,
	}
	return cmd
}

// run returns what a command printed, which must include says.
func (o operator) run(exitCode int, says string, args ...string) string {
	o.t.Helper()
	cmd := o.command(args...)
	output, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != exitCode || !strings.Contains(string(output), says) {
		o.t.Fatalf("%v: got %v, want exit status %d and %q:\n%s", args, cmd.ProcessState, exitCode, says, output)
	}
	return string(output)
}

func creating(slug, frn string) []string {
	return []string{
		"tenant", "create", slug, "--name", "Example Principal Ltd", "--frn", frn, "--admin-name",
		"Example Admin", "--admin-email", "admin@example.com",
	}
}

// createTenant returns the new log's key, and the token of its admin's invitation.
func (o operator) createTenant() (evidence.Key, string) {
	o.t.Helper()
	output := o.run(0, "Created example.", creating("example", "990001")...)
	key, err := evidence.FindKey([]byte(output))
	check(o.t, err)
	return key, path.Base(regexp.MustCompile(`http\S+`).FindString(output))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAnOperatorGoesFromAnEmptyDatabaseToAFirm(t *testing.T) {
	t.Parallel()
	o := operator{harness.EmptyDatabase(t), t}
	o.run(2, "run migrate", creating("example", "990001")...)
	o.run(0, "up to date", "migrate")
	key, token := o.createTenant()
	o.run(0, "(0 migrations applied)", "migrate")
	o.run(0, key.Fingerprint(), "tenant", "key", "example")
	output := o.run(0, "/portal/link/", "tenant", "recover", "example", "admin@example.com", "--lost", "invitation")
	if strings.Contains(output, token) {
		t.Error("the lost link was given again")
	}

	o.run(2, "already a firm", creating("example", "990002")...)
	o.run(2, "lower-case letters", creating("Not A Slug", "990002")...)
	o.run(2, "6 or 7 digits", creating("second", "12")...)
	o.run(2, "no firm", "tenant", "key", "second")
	o.run(2, "no user", "tenant", "recover", "example", "nobody@example.com", "--lost", "password")
	o.run(2, "--help", "tenant", "create")
}

func TestAnArgumentThatIsNotUTF8IsRefusedAndNotAltered(t *testing.T) {
	operator{harness.NewDatabase(t), t}.run(2, `"caf\xe9" is not UTF-8`, creating("caf\xe9", "990001")...)
}

func TestATamperedLogIsExitStatusOne(t *testing.T) {
	t.Parallel()
	o := operator{harness.NewDatabase(t), t}
	o.createTenant()
	harness.Exec(t, o.SuperuserURL, `UPDATE log_heads SET size = size + 1`)
	o.run(1, "will not add to or sign", "tenant", "key", "example")
}

func TestServeRefusesAnUnsafeSetUp(t *testing.T) {
	t.Parallel()
	o := operator{harness.NewDatabase(t), t}
	o.run(2, "plain HTTP is only for loopback", "serve", "--listen", ":0")
	o.run(2, "tenants would not be isolated", "serve", "--listen", "127.0.0.1:0", "--database-url", o.OwnerURL)
	o.run(2, "no master.key", "serve", "--listen", "127.0.0.1:0", "--keys", t.TempDir())
}
