// Package tools finds the programs that .ci/setup puts in the checkout's .tools folder.
package tools

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of a program. If it is not there, the test is skipped,
// and told which group of .ci/setup installs it.
func Path(t testing.TB, program, group string) string {
	t.Helper()
	path := filepath.Join(folder, program)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("there is no %s in .tools: run .ci/setup %s", program, group)
	}
	return path
}

// folder is found before any test can change the working directory.
var folder = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.work")); err == nil {
			break
		}
	}
	return filepath.Join(dir, ".tools")
}()
