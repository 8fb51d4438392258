//go:build linux

package manual

import (
	"errors"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/testing/tools"
	"example.com/counterfoil/shared/record"
)

// A newcomer follows the manual with no more than it says that they need. They are not root, their
// PostgreSQL gives them no superuser, and nothing trusts their certificate until they say so.
type newcomer struct {
	*reader
	admin account
}

// newcomersSections are the parts of recovery.md that only a newcomer follows.
var newcomersSections = []string{
	"take-backups", "put-a-backup-back", "bring-it-up-to-date", "keeping-the-servers-history", "keeping-the-laptops-history",
}

func newNewcomer(t *testing.T, bin string) *newcomer {
	s := newSite(t, bin)
	// A managed service has an administrator who can make roles and databases, and keeps the public schema for itself.
	harness.Exec(t, s.cluster.URL("template1"), `CREATE ROLE service;
		CREATE ROLE example_admin LOGIN CREATEROLE CREATEDB IN ROLE service PASSWORD '`+rolePassword+`';
		ALTER SCHEMA public OWNER TO service`)
	s.administrator = "example_admin"
	s.write(".pgpass", "*:*:*:example_admin:"+rolePassword+"\n*:*:*:counterfoil_app:"+rolePassword+"\n")
	s.localise("")
	s.do("unset SSL_CERT_FILE")
	s.dropRoot()
	return &newcomer{reader: &reader{site: s, pages: readManual(t)}}
}

// dropRoot has the programs run as nobody, if the tests are run as root.
func (s *site) dropRoot() {
	if os.Geteuid() != 0 {
		return
	}
	nobody, err := user.Lookup("nobody")
	check(s.t, err)
	uid, _ := strconv.Atoi(nobody.Uid)
	gid, _ := strconv.Atoi(nobody.Gid)
	check(s.t, os.Chmod(filepath.Dir(s.dir), 0o711))
	for _, name := range []string{".", ".pgpass", "key.pem"} {
		check(s.t, os.Chown(s.path(name), uid, gid))
	}
	s.export("USER", nobody.Username)
	s.runAs = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

// useNewestPostgres puts the newest release first on PATH, where any account can reach it.
func useNewestPostgres(t *testing.T) {
	folder, err := filepath.EvalSymlinks(tools.Path(t, "postgresql", "newestpg"))
	check(t, err)
	if os.Geteuid() == 0 && !openToAll(folder) {
		copied := t.TempDir()
		check(t, exec.Command("cp", "-a", folder+"/.", copied).Run())
		check(t, errors.Join(os.Chmod(copied, 0o755), os.Chmod(filepath.Dir(copied), 0o711)))
		folder = copied
	}
	t.Setenv("PATH", filepath.Join(folder, "bin")+":"+os.Getenv("PATH"))
}

func openToAll(folder string) bool {
	info, err := os.Stat(folder)
	return err == nil && info.Mode()&0o001 != 0 && (folder == "/" || openToAll(filepath.Dir(folder)))
}

// fails runs a command that must fail, and say something.
func (n *newcomer) fails(command, says string) {
	n.t.Helper()
	if output, err := n.try(command, nil); err == nil || !strings.Contains(output, says) {
		n.t.Fatalf("%s gave %v, and not %q:\n%s", command, err, says, output)
	}
}

func (n *newcomer) addAR(name string) {
	n.t.Helper()
	c, by := n.stepUp(n.admin)
	_, err := c.Write(n.t.Context(), by, record.ARs.Action(record.Create), nil, []byte(`{"type":"AR","legalName":"`+name+`"}`))
	check(n.t, err)
}

// installAndBackUp ends with a laptop that holds more than the backup.
func (n *newcomer) installAndBackUp() {
	n.read("operators.md", "roles-and-database")
	n.fails("counterfoil-server migrate --keys /var/lib/counterfoil/keys --owner-url postgres://counterfoil_owner@127.0.0.1/counterfoil",
		"sudo install -d")
	n.read("operators.md", "tables-and-keys", "serve", "the-first-operator-and-firm")
	n.admin = n.accept()
	n.read("operators.md", "the-onboarding-checklist").sees("example: intact")

	n.read("recovery.md", "take-backups").sees("Firms: 1.")
	n.addAR("Example Newer Ltd")
	n.user = n.admin
	n.do(`counterfoil sync --replica review --server https://counterfoil.example.com:8443 --ca chain.pem \
		--firm example --email admin@example.com --key example.key`)
}

// loseTheMachine leaves only the backup, and installs afresh as far as the manual says to.
func (n *newcomer) loseTheMachine() {
	n.stopServer()
	check(n.t, n.asRoot(exec.Command("rm", "-r", n.path("lib/counterfoil"))))
	n.do(`dropdb counterfoil; psql --dbname postgres --command 'DROP ROLE counterfoil_owner, counterfoil_app'`)
	n.read("operators.md", "roles-and-database")
	folder, _, _ := strings.Cut(n.under("operators.md", "tables-and-keys")[0].text, "\n")
	n.operatorSecret = ""
	n.do(folder)
}

func (n *newcomer) restoreAndCatchUp() {
	n.loseTheMachine()
	n.read("recovery.md", "put-a-backup-back").sees("example: intact", "Writes are stopped")
	n.read("operators.md", "serve")
	n.fails("counterfoil sync --replica review", "export a pack")
	n.fails("counterfoil-server check", `a replica that calls itself "Counterfoil on`)
	n.fails("counterfoil-server resume-writes example", "writes stay stopped")
	n.read("recovery.md", "bring-it-up-to-date").sees("takes writes again")
	n.printed = n.do("counterfoil sync --replica review\ncounterfoil list ars --replica review")
	n.sees("Verified", "Example Newer Ltd")
	n.addAR("Example Later Ltd")
}

// fork serves the backup too soon, and then has the laptop sync.
func (n *newcomer) fork() {
	n.loseTheMachine()
	n.do("counterfoil-server restore-backup monday\ncounterfoil-server resume-writes example")
	n.read("operators.md", "serve")
	n.addAR("Example Forked Ltd")
	n.fails("counterfoil sync --replica review", "")
	n.fails("counterfoil-server restore example --key example.key --pack pack.zip", "two histories")
}

func (n *newcomer) mendAForkEachWay() {
	n.fork()
	n.read("recovery.md", "keeping-the-servers-history").sees("Admitted in entry", "example: intact")
	n.fails("counterfoil sync --replica review", "its operator has admitted it")
	n.fork()
	n.read("recovery.md", "keeping-the-laptops-history").sees("other history is discarded", "Admitted in entry", "example: intact")
}
