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

// A reader works through the pages. It takes each block off its page as it runs it.
type reader struct {
	*site
	pages map[string]*page
	// printed is the output of the blocks that were last read.
	printed string
}

// read runs a page's remaining blocks: up to a heading, as in "cli.md#values", or else to its end.
func (r *reader) read(upTo string) *reader {
	r.t.Helper()
	name, anchor, _ := strings.Cut(upTo, "#")
	p := r.pages["docs/"+name]
	last := len(p.anchors)
	if anchor != "" {
		last = slices.Index(p.anchors, anchor)
		if last < 0 {
			r.t.Fatalf("there is no %s", upTo)
		}
	}
	for r.printed = ""; len(p.blocks) > 0 && p.blocks[0].section <= last; p.blocks = p.blocks[1:] {
		if b := p.blocks[0]; b.runs() {
			output, err := r.try(b.text, r.note)
			r.printed += output
			if err != nil {
				r.t.Fatalf("%s:%d: %v", b.page, b.line, err)
			}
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
	delete(r.pages, "docs/backup.md") // A newcomer follows that.

	r.read("operators.md#tls-or-a-proxy")
	serve := r.pages["docs/operators.md"].blocks[0].text
	r.read("operators.md#the-first-operator-and-the-first-firm")
	r.do(serve) // Of the two ways to serve, the rest of the manual takes the first.
	r.read("operators.md#the-onboarding-checklist")
	r.read("recovery.md#the-integrity-check")
	r.do("cp example.key firm.key")
	admin := r.accept()
	r.read("operators.md#the-control-plane").sees("example: intact")

	auditor, arUser := r.populate(admin)
	r.user = admin
	r.read("imports.md")
	r.user = auditor
	r.read("cli.md").sees("Fee not disclosed", "Breaches are notified late", "the same")
	r.download(arUser, "evidence.zip")
	r.read("portal.md")

	r.read("operators.md#upgrade").sees("Example Cover Ltd", "Example Mortgages", "counterfoil_requests_total")
	r.stopServer()
	r.read("operators.md#ending-a-firms-service").sees("0 migrations applied")
	r.do(serve)

	check(r.t, os.Symlink(witness.DB, r.path("litewitness.db")))
	r.write("witness.key", witness.Key.String())
	r.export("WITNESS_URL", witness.URL.String(), "WITNESS_KEY", witness.Key.String())
	authority := logtest.NewAuthority(r.t, "Example TSA")
	stamping := httptest.NewServer(authority)
	defer stamping.Close()
	r.write("tsa.pem", string(authority.RootPEM))
	r.export("TSA_URL", stamping.URL)
	r.read("retention.md").sees("Witnessed by witness.example.com", "could have been backdated", "revoked the key")

	r.export("S3_ID", s3.AccessKey, "S3_SECRET", os.Getenv(objects.SecretVariable))
	r.stopServer()
	r.read("recovery.md#restore")
	r.do(`dropdb -U postgres counterfoil; createdb -U postgres --owner counterfoil_owner counterfoil`)
	r.operatorSecret = ""
	r.read("recovery.md#a-loss").sees("Restored example", "Links made: 3")
	r.loseAnEntry()
	r.read("recovery.md").sees("Nothing was written", "Admitted in entry")

	r.do(serve + "\ncounterfoil-server operator bootstrap example-root")
	r.read("operators.md").sees("terminated")

	example, err := filepath.Abs(root + "/shared/evidence/testdata/example")
	check(r.t, err)
	r.export("EXAMPLE", example)
	r.do(`cp "$EXAMPLE"/* .`)
	r.read("format.md").sees("WDy7FsWbAi8Ilo60XSgQrET+/hP36XPSyTZ+W2cfuUQ=", "dc4abc3f48e38cede9a923886968c816", "Signature Verified")

	examples, err := filepath.Abs(root + "/examples")
	check(r.t, err)
	check(r.t, os.Symlink(examples, r.path("examples")))
	r.read("intake.md").sees("Sealed by you", "13 days after the FCA was told")

	for name, p := range r.pages {
		if slices.ContainsFunc(p.blocks, (*block).runs) {
			r.read(filepath.Base(name))
		}
	}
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
