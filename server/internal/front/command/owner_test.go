//go:build unix

package command_test

import (
	"encoding/pem"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
)

// runWith is [operator.run], with more variables.
func (o operator) runWith(variables []string, exitCode int, says string, args ...string) {
	o.t.Helper()
	cmd := o.command(args...)
	cmd.Env = append(cmd.Env, variables...)
	if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitCode || !strings.Contains(string(output), says) {
		o.t.Errorf("%v: got %v, want exit status %d and %q:\n%s", args, cmd.ProcessState, exitCode, says, output)
	}
}

func TestTheOwnersPasswordIsGivenApartFromTheApps(t *testing.T) {
	t.Parallel()
	database, _ := ownPostgres(t)
	const password = `an owner's + \ & = password`
	o := operator{database, t}
	key, _ := o.createTenant()
	o.run(0, "intact", "check")
	harness.Exec(t, o.SuperuserURL, `ALTER ROLE counterfoil_owner PASSWORD $$`+password+`$$`)

	address, err := url.Parse(o.Config.DatabaseURL)
	check(t, err)
	appPassword, _ := address.User.Password()
	file := filepath.Join(t.TempDir(), "pgpass")
	check(t, os.WriteFile(file, []byte("*:*:*:counterfoil_app:"+appPassword+"\n"), 0o600))
	o.Config.DatabaseURL = "postgres://counterfoil_app@" + address.Host + "/example"
	o.OwnerURL = "postgres://counterfoil_owner@" + address.Host + "/example"
	inFile, restore := "PGPASSFILE="+file, []string{"restore", "example", "--key", key.String()}

	o.runWith([]string{inFile}, 2, "set COUNTERFOIL_OWNER_PASSWORD to the password of counterfoil_owner", "migrate")
	o.runWith([]string{inFile, "PGPASSWORD=" + password}, 0, "Restored", restore...)
	o.runWith([]string{"PGPASSWORD=" + appPassword, "COUNTERFOIL_OWNER_PASSWORD=" + password}, 0, "Restored", restore...)
	o.runWith([]string{"COUNTERFOIL_OWNER_PASSWORD=" + password}, 0, "up to date", "migrate", "--owner-url",
		"host=127.0.0.1 dbname=example user=counterfoil_owner password=stale port="+address.Port())

	harness.Exec(t, o.SuperuserURL, `ALTER SCHEMA public OWNER TO postgres`)
	o.runWith([]string{"COUNTERFOIL_OWNER_PASSWORD=" + password}, 2, "ALTER SCHEMA public OWNER TO counterfoil_owner", "migrate")
}

func TestACertificateThatIsNotTrustedIsNamedAsTheCause(t *testing.T) {
	t.Parallel()
	o, token := operator{new(harness.Database), t}, []string{"COUNTERFOIL_OPERATOR_TOKEN=example"}
	private, plain := httptest.NewTLSServer(nil), httptest.NewServer(nil)
	defer private.Close()
	defer plain.Close()
	list := func(says, address string, more ...string) {
		t.Helper()
		o.runWith(token, 2, says, append([]string{"tenant", "list", "--control-url", address}, more...)...)
	}
	authority := filepath.Join(t.TempDir(), "authority.pem")
	check(t, os.WriteFile(authority, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: private.Certificate().Raw}), 0o600))

	list("give its authority's file with --control-ca", private.URL)
	list("answered 404", private.URL, "--control-ca", authority)
	list("that the server's certificate covers", strings.Replace(private.URL, "127.0.0.1", "localhost", 1), "--control-ca", authority)
	list("holds no certificate", private.URL, "--control-ca", os.DevNull)
	list("must begin with http://", strings.Replace(plain.URL, "http", "https", 1))
}
