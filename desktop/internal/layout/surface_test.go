package layout

import (
	"errors"
	"flag"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add what is newly exported to each surface.txt")

func TestThePublicSurfaceOnlyGrows(t *testing.T) {
	for _, module := range modules {
		list := filepath.Join(root, module, "surface.txt")
		text, err := os.ReadFile(list)
		if !errors.Is(err, os.ErrNotExist) {
			must(t, err)
		}
		promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\r' || r == '\n' })
		var actual []string
		for _, pkg := range publicPackages(t, module) {
			actual = append(actual, surfaceOf(pkg)...)
		}

		for _, line := range without(promised, actual) {
			t.Errorf("promised, but changed or gone: %s", line)
		}
		added := without(actual, promised)
		if *update && len(added) > 0 {
			all := slices.Sorted(slices.Values(slices.Concat(promised, added)))
			must(t, os.WriteFile(list, []byte(strings.Join(all, "\n")+"\n"), 0o644))
			continue
		}
		for _, line := range added {
			t.Errorf("new: unexport it, or promise it for good with -update: %s", line)
		}
	}
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

// publicPackages returns those that another program can import, from the compiler's own account of them.
func publicPackages(t *testing.T, module string) (packages []*types.Package) {
	t.Helper()
	paths := slices.DeleteFunc(goList(t, "-find", "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, "./"+module+"/..."), isInternal)
	if len(paths) == 0 {
		return nil
	}
	compiled := map[string]string{}
	for _, line := range goList(t, append([]string{"-export", "-f", "{{.ImportPath}} {{.Export}}"}, paths...)...) {
		path, file, _ := strings.Cut(line, " ")
		compiled[path] = file
	}
	reader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	for _, path := range paths {
		pkg, err := reader.Import(path)
		must(t, err)
		packages = append(packages, pkg)
	}
	return packages
}

func goList(t *testing.T, args ...string) (lines []string) {
	t.Helper()
	var complaints strings.Builder
	list := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...)
	list.Dir, list.Stderr = root, &complaints
	output, err := list.Output()
	if err != nil {
		t.Fatalf("go list: %v\n%s", err, &complaints)
	}
	return strings.FieldsFunc(string(output), func(r rune) bool { return r == '\n' })
}

func TestOnlyABreakingEditLosesALineOfTheSurface(t *testing.T) {
	const before = `
		const Limit = 10
		var Default Item
		type Item struct { Name string "json:\"name\" doc:\"Its name.\""; kept int }
		func (i Item) Size() int { return 0 }
		type Source interface { Get() Item }
		func Find[T any](name string, each func(item Item)) {}`
	for _, edit := range []struct {
		old, with string
		breaks    bool
	}{
		{"Limit = 10", "Limit = 11", true},
		{"Default Item", "Default *Item", true},
		{"Name string", "Name []byte", true},
		{`json:\"name`, `json:\"title`, true},
		{"(i Item)", "(i *Item)", true},
		{"Size", "size", true},
		{"Get() Item", "Get() Item; Put(Item)", true},
		{"[T any]", "[T comparable]", true},
		{"func(item Item)", "func(item ...Item)", true},
		{"(name string, each func(item", "(id string, visit func(found", false},
		{"Its name.", "What it is called.", false},
		{"kept int", "Added bool", false},
	} {
		lost := without(surfaceOfSource(t, before), surfaceOfSource(t, strings.Replace(before, edit.old, edit.with, 1)))
		if (len(lost) > 0) != edit.breaks {
			t.Errorf("changing %q to %q lost the lines %q", edit.old, edit.with, lost)
		}
	}
}

func surfaceOfSource(t *testing.T, source string) []string {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", "package p\n"+source, 0)
	must(t, err)
	pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
	must(t, err)
	return surfaceOf(pkg)
}
