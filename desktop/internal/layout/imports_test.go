package layout

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
)

const (
	ours = "example.com/counterfoil/"
	root = "../../.."
)

// modules are in the order of docs/architecture.md.
var modules = []string{"shared", "migrations", "sync", "server", "desktop"}

// An edge is one import in one file. Our own packages go without their prefix.
type edge struct {
	from, to string
	inTest   bool
}

// under reports whether pkg is one of the roots, or below one.
func under(pkg string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(pkg+"/", root+"/") })
}

func rank(pkg string) int {
	return slices.IndexFunc(modules, func(module string) bool { return under(pkg, module) })
}

// supportsTests reports whether pkg is one of ours that exists for tests alone.
func supportsTests(pkg string) bool {
	return rank(pkg) >= 0 && strings.HasSuffix(pkg, "test") || pkg == "server/internal/testing/harness"
}

func (e edge) shipped() bool { return !e.inTest && !supportsTests(e.from) }

var window = []string{"desktop/internal/ui", "desktop/cmd/counterfoil-desktop"}

var rules = []struct {
	says     string
	brokenBy func(edge) bool
	// example is a file, and an import in it that breaks this rule and no other.
	example [2]string
}{
	{
		"imports point only up the table of modules",
		func(e edge) bool { return rank(e.to) > rank(e.from) },
		[2]string{"sync/pack/pack_test.go", ours + "server/servertest"},
	},
	{
		"migrations import nothing of ours",
		func(e edge) bool { return under(e.from, "migrations") && under(e.to, "shared") },
		[2]string{"migrations/migrations.go", ours + "shared/record"},
	},
	{
		"shared does no I/O of its own",
		func(e edge) bool {
			opens := e.to == "net" || under(e.to, "net/http", "net/smtp", "os", "io/ioutil", "syscall", "database")
			return under(e.from, "shared") && e.shipped() && opens
		},
		[2]string{"shared/evidence/verifier.go", "os/exec"},
	},
	{
		// That keeps it from reaching the server by way of another package of sync, too.
		"only the desktop imports the replica",
		func(e edge) bool { return under(e.to, "sync/replica") && !under(e.from, "desktop", "sync/replica") },
		[2]string{"server/internal/core/write/write_test.go", ours + "sync/replica"},
	},
	{
		"the desktop imports the server in tests only",
		func(e edge) bool { return under(e.from, "desktop") && under(e.to, "server") && e.shipped() },
		[2]string{"desktop/internal/cli/cli.go", ours + "server/other"},
	},
	{
		"only the window imports Fyne",
		func(e edge) bool { return under(e.to, "fyne.io") && !under(e.from, window...) },
		[2]string{"desktop/internal/view/tone_windows.go", "fyne.io/fyne/v2/theme"},
	},
	{
		"only the window imports its own packages, which bring Fyne with them",
		func(e edge) bool { return under(e.to, window...) && !under(e.from, window...) },
		[2]string{"desktop/internal/cli/cli.go", ours + "desktop/internal/ui/widget"},
	},
	{
		"what supports tests is in no program",
		func(e edge) bool { return supportsTests(e.to) && e.shipped() },
		[2]string{"sync/pack/pack.go", ours + "shared/logtest"},
	},
}

// A breach is a file's import that a rule forbids.
type breach struct{ file, imports, rule string }

// breaches reads the source itself, so that it sees the files of every operating system.
func breaches(t *testing.T, tree fs.FS) (found []breach, files int) {
	t.Helper()
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (rank(name) < 0 || entry.Name() == "testdata"):
			return fs.SkipDir
		case path.Ext(name) != ".go":
			return nil
		}
		files++
		for _, imported := range importsOf(t, tree, name) {
			e := edge{path.Dir(name), imported, strings.HasSuffix(name, "_test.go")}
			for _, rule := range rules {
				if rule.brokenBy(e) {
					found = append(found, breach{name, imported, rule.says})
				}
			}
		}
		return nil
	})
	must(t, err)
	return found, files
}

func importsOf(t *testing.T, tree fs.FS, name string) (imports []string) {
	t.Helper()
	source, err := fs.ReadFile(tree, name)
	must(t, err)
	file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
	must(t, err)
	for _, spec := range file.Imports {
		imported, err := strconv.Unquote(spec.Path.Value)
		must(t, err)
		// The standard library's sync is not the module of that name.
		if !under(imported, "sync") {
			imports = append(imports, strings.TrimPrefix(imported, ours))
		}
	}
	return imports
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestImportsFollowTheArchitecture(t *testing.T) {
	found, files := breaches(t, os.DirFS(root))
	if files == 0 {
		t.Fatal("no source was found")
	}
	for _, b := range found {
		t.Errorf("%s imports %s, but %s", b.file, b.imports, b.rule)
	}
}

func TestEachRuleCatchesItsBreach(t *testing.T) {
	for _, rule := range rules {
		file, imported := rule.example[0], rule.example[1]
		found, _ := breaches(t, fstest.MapFS{file: {Data: []byte("package p\nimport " + strconv.Quote(imported))}})
		if len(found) != 1 || found[0].rule != rule.says {
			t.Errorf("%s importing %s gave %v, want only that %s", file, imported, found, rule.says)
		}
	}
}
