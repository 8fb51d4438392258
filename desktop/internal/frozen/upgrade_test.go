package frozen

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/shared/record"
)

// A program is one release's server or command line, and the folder that it runs in.
type program struct {
	t         *testing.T
	path, dir string
	env       []string
}

func newProgram(t *testing.T, path, dir string) program {
	return program{t, path, dir, []string{asCommand + "=1", "SYSTEMROOT=" + os.Getenv("SYSTEMROOT"),
		"COUNTERFOIL_PASSPHRASE=" + passphrase, "COUNTERFOIL_FILE_PASSPHRASE=" + passphrase}}
}

func thisCommandLine(t *testing.T, dir string) program {
	self, err := os.Executable()
	check(t, err)
	return newProgram(t, self, dir)
}

// run returns what a command printed, and stops the test if it fails. Its words are split at spaces.
func (p program) run(words string, whole ...string) string {
	p.t.Helper()
	var stderr strings.Builder
	command := exec.CommandContext(p.t.Context(), p.path, append(strings.Fields(words), whole...)...)
	command.Dir, command.Env, command.Stderr = p.dir, p.env, &stderr
	stdout, err := command.Output()
	if err != nil {
		p.t.Fatalf("%s %s: %v\n%s%s", filepath.Base(p.path), words, err, stdout, &stderr)
	}
	return string(stdout)
}

func (p program) says(words string, texts ...string) {
	p.t.Helper()
	said := p.run(words)
	for _, text := range texts {
		if !strings.Contains(said, text) {
			p.t.Errorf("%s %s does not say %q:\n%s", filepath.Base(p.path), words, text, said)
		}
	}
}

// signedIn returns the program with an account's password and code, and the flags that go with them.
func (p program) signedIn(demo *demotest.Demo, role record.Role) (_ program, flags string) {
	firm := demo.Firms[0]
	account := firm.Account(role)
	typed := demo.Credentials(p.t, account)
	p.env = append([]string{"COUNTERFOIL_PASSWORD=" + typed.Password, "COUNTERFOIL_CODE=" + typed.Code}, p.env...)
	return p, " --server " + demo.URL + " --firm " + firm.Slug + " --email " + account.Email + " --key " + firm.Key.String()
}

// upgradeFromTheFirst has the first release's own programs begin a review, and then replaces first
// its server and then its command line.
func upgradeFromTheFirst(t *testing.T, demo *demotest.Demo) {
	dir, key := t.TempDir(), " --key "+demo.Firms[0].Key.String()
	first, now := newProgram(t, demotest.Released(t, firstRelease, "counterfoil"), dir), thisCommandLine(t, dir)
	officer, account := first.signedIn(demo, record.Officer)
	officer.run("sync --replica review" + account)
	first.run("papers note Remembered --replica review")
	first.run("papers backup papers.age --replica review")
	first.run("export --out first.zip --replica review")
	breaches := strings.Count(first.run("list breaches --json --replica review"), "\n")

	server := demotest.Build(t)
	demo.Upgrade(t, server)
	admin, account := now.signedIn(demo, record.Admin)
	admin.run("sync --replica admin" + account)
	newProgram(t, server, dir).says("check --dir "+demo.Dir(), "intact")
	first.says("sync --replica review", "Verified")
	now.run("export --out now.zip --replica admin")
	first.says("verify now.zip"+key, "Verified")

	now.says("verify --replica review", "Verified")
	now.says("sync --replica review", "Verified")
	now.says("papers list --replica review", "Remembered")
	now.run("open first.zip --replica fresh" + key)
	now.run("papers restore papers.age --replica fresh")
	now.says("papers list --replica fresh", "Remembered")
	for _, replica := range []string{"review", "fresh", "admin"} {
		if got := strings.Count(now.run("list breaches --json --replica "+replica), "\n"); got != breaches || got == 0 {
			t.Errorf("%s has %d breaches, and had %d", replica, got, breaches)
		}
	}
}
