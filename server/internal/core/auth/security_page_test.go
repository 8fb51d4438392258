package auth_test

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestEveryTestThatTheSecurityPageCitesExists(t *testing.T) {
	project := os.DirFS("../../../..")
	page, err := fs.ReadFile(project, "docs/security.md")
	if err != nil {
		t.Fatal(err)
	}
	cited := regexp.MustCompile(`\b(?:Test|Fuzz)[A-Z]\w*`).FindAllString(string(page), -1)
	if len(cited) == 0 {
		t.Fatal("the page cites no test")
	}
	sources := testSources(t, project)
	for _, name := range cited {
		if !strings.Contains(sources, "\nfunc "+name+"(") {
			t.Errorf("docs/security.md cites %s, which does not exist", name)
		}
	}
}

func testSources(t *testing.T, project fs.FS) string {
	var all strings.Builder
	for _, module := range []string{"shared", "sync", "server", "desktop"} {
		err := fs.WalkDir(project, module, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, "_test.go") {
				return err
			}
			source, err := fs.ReadFile(project, path)
			all.Write(source)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return all.String()
}
