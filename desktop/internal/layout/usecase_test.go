package layout

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

// guarded are the functions that give what a reviewer relies on. Package review calls
// them once the replica is verified. A front end that called one would go round that.
var guarded = []string{
	"checks.Run", "checks.RunOnVerified", "sample.Draw", "report.Review",
	"compare.Compare", "compare.OfReplica", "compare.OfPack",
	"Replica.Check", "Replica.Prove", "Replica.WritePack", "Papers.WriteFile",
}

func usesOfGuarded(t *testing.T, tree fs.FS, dir string) (found []string) {
	t.Helper()
	must(t, fs.WalkDir(tree, dir, func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(tree, name)
		must(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), name, source, 0)
		must(t, err)
		for node := range ast.Preorder(file) {
			selector, ok := node.(*ast.SelectorExpr)
			if !ok {
				continue
			}
			used := types.ExprString(selector)
			if slices.ContainsFunc(guarded, func(g string) bool { return strings.HasSuffix("."+used, "."+g) }) {
				found = append(found, name+" uses "+used)
			}
		}
		return nil
	}))
	return found
}

func TestTheFrontEndsLeaveUseCasesToTheReview(t *testing.T) {
	for _, frontEnd := range []string{"desktop/internal/cli", "desktop/internal/ui"} {
		for _, use := range usesOfGuarded(t, os.DirFS(root), frontEnd) {
			t.Errorf("%s: call a method of review.Verified instead", use)
		}
	}
	example := fstest.MapFS{"ui/save.go": {Data: []byte("package ui\nvar save = env.Review.Papers.WriteFile")}}
	if found := usesOfGuarded(t, example, "ui"); len(found) != 1 {
		t.Errorf("a front end that writes its own file gave %q", found)
	}
}
