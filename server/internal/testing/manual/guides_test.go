//go:build linux

package manual

import (
	"errors"
	"io/fs"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/core/objects"
	"example.com/counterfoil/server/internal/core/objects/objectstest"
	"example.com/counterfoil/server/internal/upkeep/witness/witnesstest"
	"example.com/counterfoil/shared/logtest"
)

// aboutTheCheckout are the pages whose commands build, test and install the project, which a test cannot do to itself.
var aboutTheCheckout = []string{"README.md", "docs/install.md", "docs/architecture.md", "docs/performance.md"}

func TestTheManualsCommands(t *testing.T) {
	dependOnSources(t)
	bin := t.TempDir()
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", bin, "./server/cmd/counterfoil-server", "./desktop/cmd/counterfoil")
	build.Dir = root
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("build the programs: %v\n%s", err, output)
	}
	t.Run("work in order", func(t *testing.T) { follow(&reader{site: newSite(t, bin), pages: readManual(t)}) })
	check(t, errors.Join(os.Chmod(bin, 0o755), os.Chmod(filepath.Dir(bin), 0o711)))
	t.Run("work for a newcomer on managed PostgreSQL", func(t *testing.T) {
		n := newNewcomer(t, bin)
		n.installAndBackUp()
		n.restoreAndCatchUp()
		n.mendAForkEachWay()
	})
	t.Run("and on its newest release", func(t *testing.T) {
		useNewestPostgres(t)
		n := newNewcomer(t, bin)
		t.Log(n.do("psql -U example_admin --dbname postgres --tuples-only --command 'SELECT version()'"))
		n.installAndBackUp()
		n.restoreAndCatchUp()
	})
	t.Run("parse where they cannot run", func(t *testing.T) { rehearseTheRest(t, bin) })
	t.Run("fail when they are wrong", func(t *testing.T) { refuseMistakes(t, bin) })
}

// dependOnSources lists the programs' folders, so that go test repeats no cached result once they change.
func dependOnSources(t *testing.T) {
	for _, module := range []string{"shared", "migrations", "sync", "server", "desktop", "examples"} {
		check(t, fs.WalkDir(project(t), module, func(_ string, _ fs.DirEntry, err error) error { return err }))
	}
}

func (b *block) runs() bool { return !b.excused && !slices.Contains(aboutTheCheckout, b.page) }

// A reader works through the pages, and remembers which blocks they have run.
type reader struct {
	*site
	pages map[string]*page
	// printed is the output of the blocks that were last read.
	printed string
}

// under returns the blocks under some of a page's headings or, given none, all those that are not yet done.
func (r *reader) under(name string, headings ...string) (blocks []*block) {
	r.t.Helper()
	p := r.pages["docs/"+name]
	if headings == nil {
		return slices.DeleteFunc(slices.Clone(p.blocks), func(b *block) bool { return b.done })
	}
	for _, heading := range headings {
		found := slices.DeleteFunc(slices.Clone(p.blocks), func(b *block) bool { return b.heading != heading })
		if len(found) == 0 {
			r.t.Fatalf("there are no commands under %s#%s", name, heading)
		}
		blocks = append(blocks, found...)
	}
	return blocks
}

// read runs the blocks that [reader.under] gives.
func (r *reader) read(name string, headings ...string) *reader {
	r.t.Helper()
	r.printed = ""
	for _, b := range r.under(name, headings...) {
		if !b.runs() {
			continue
		}
		b.done = true
		output, err := r.try(b.text, r.note)
		r.printed += output
		if err != nil {
			r.t.Fatalf("%s:%d: %v", b.page, b.line, err)
		}
	}
	return r
}

func (r *reader) sees(texts ...string) {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.printed, text) {
			r.t.Errorf("%q is not in:\n%s", text, r.printed)
		}
	}
}

// follow is one firm's life, from an empty PostgreSQL to the end of its service.
func follow(r *reader) {
	s3, witness := objectstest.Start(r.t), witnesstest.Start(r.t)
	r.localise(s3.Endpoint)
	for _, b := range r.under("recovery.md", newcomersSections...) {
		b.done = true
	}

	r.read("operators.md", "roles-and-database", "tables-and-keys", "serve", "the-first-operator-and-firm")
	r.do("cp example.key firm.key")
	admin := r.accept()
	r.read("operators.md", "the-onboarding-checklist").sees("example: intact")

	auditor, arUser := r.populate(admin)
	r.user = admin
	r.read("imports.md")
	r.user = auditor
	r.read("cli.md").sees("Fee not disclosed", "Breaches are notified late", "the same")
	r.download(arUser, "evidence.zip")
	r.read("staff.md")

	r.read("operators.md", "manage-firms-and-operators").sees("Example Cover Ltd", "Example Mortgages")
	r.read("operators.md", "monitor").sees("counterfoil_requests_total")
	r.stopServer()
	r.read("operators.md", "upgrade", "serve").sees("0 migrations applied")

	check(r.t, os.Symlink(witness.DB, r.path("litewitness.db")))
	r.write("witness.key", witness.Key.String())
	r.export("WITNESS_URL", witness.URL.String(), "WITNESS_KEY", witness.Key.String())
	authority := logtest.NewAuthority(r.t, "Example TSA")
	stamping := httptest.NewServer(authority)
	defer stamping.Close()
	r.write("tsa.pem", string(authority.RootPEM))
	r.export("TSA_URL", stamping.URL)
	r.read("operators.md", "timestamps-and-witnesses").sees("Witnessed by witness.example.com", "could have been backdated")
	r.read("operators.md", "change-or-revoke-a-key", "retention-and-legal-holds").sees("revoked the key")

	r.export("S3_ID", s3.AccessKey, "S3_SECRET", os.Getenv(objects.SecretVariable))
	r.stopServer()
	r.read("recovery.md", "move-the-durable-copy")
	r.do(`dropdb -U postgres counterfoil; createdb -U postgres --owner counterfoil_owner counterfoil`)
	r.operatorSecret = ""
	r.read("recovery.md", "restore-a-firm").sees("Restored example", "Links made: 3")
	r.loseAnEntry()
	r.read("recovery.md", "a-loss").sees("Nothing was written", "Admitted in entry")

	r.read("operators.md", "serve").do("counterfoil-server operator bootstrap example-root")
	r.read("operators.md", "end-a-firms-service").sees("terminated")

	example, err := filepath.Abs(root + "/shared/evidence/testdata/example")
	check(r.t, err)
	r.export("EXAMPLE", example)
	r.do(`cp "$EXAMPLE"/* .`)
	r.read("format.md").sees("WDy7FsWbAi8Ilo60XSgQrET+/hP36XPSyTZ+W2cfuUQ=", "dc4abc3f48e38cede9a923886968c816", "Signature Verified")

	examples, err := filepath.Abs(root + "/examples")
	check(r.t, err)
	check(r.t, os.Symlink(examples, r.path("examples")))
	r.read("reviewers.md").sees("Sealed by you", "13 days after the FCA was told")
	r.findAFirstFinding()

	for name, p := range r.pages {
		if slices.ContainsFunc(p.blocks, (*block).runs) {
			r.read(filepath.Base(name))
		}
	}
}

// findAFirstFinding follows the README from its spreadsheets to the report, with the programs that are already built.
func (r *reader) findAFirstFinding() {
	blocks := r.pages["README.md"].blocks
	at := slices.IndexFunc(blocks, func(b *block) bool { return b.heading == "from-spreadsheets-to-a-first-finding" })
	if at < 0 {
		r.t.Fatal("the README leads to no first finding")
	}
	r.printed = r.do(strings.NewReplacer("make commands", "", "bin/", "").Replace(blocks[at].text))
	r.sees("In a finding, appointment-notice", "13 days after the FCA was told", "Wrote "+r.path("report.pdf"))
}

// loseAnEntry has the server sign an entry that neither the database nor the durable copy keeps.
func (s *site) loseAnEntry() {
	s.t.Helper()
	s.do(`createdb -U postgres --template counterfoil earlier
		counterfoil-server hold set example --reason Lost
		dropdb -U postgres counterfoil
		createdb -U postgres --owner counterfoil_owner --template earlier counterfoil`)
}

func rehearseTheRest(t *testing.T, bin string) {
	s := newShell(t, t.TempDir(), bin)
	for _, p := range readManual(t) {
		for _, b := range slices.DeleteFunc(p.blocks, (*block).runs) {
			if err := s.rehearse(b.text, bin); err != nil {
				t.Errorf("%s:%d: %v", b.page, b.line, err)
			}
		}
	}
}

func refuseMistakes(t *testing.T, bin string) {
	for _, text := range []string{
		"counterfoil synk", "sudo counterfoil-admin migrate --owner x",
		"./counterfoil list ars --replika x", "make nothing",
	} {
		if newShell(t, t.TempDir(), bin).rehearse(text, bin) == nil {
			t.Errorf("%q parsed", text)
		}
	}
	for text, want := range map[string]string{
		"counterfoil status --replica none\necho on":  "exit status 2",
		"counterfoil status --replica none | cut -f1": "exit status 2",
		`echo "$NEVER_SET"`:                           "unbound variable",
		"no-such-program":                             "mark the block",
		"counterfoil --help https://other.invalid":    "nothing to stand in",
	} {
		_, err := newShell(t, t.TempDir(), bin+":"+os.Getenv("PATH")).try(text, nil)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}
