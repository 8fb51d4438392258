package localpg

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

const (
	oldestMajor = 15
	// noData stands for the version of a cluster that is yet to be created.
	noData = 0
)

// installPatterns are where packages put the server when they keep it off PATH.
var installPatterns = []string{
	"/usr/lib/postgresql/*/bin",         // Debian, Ubuntu
	"/usr/pgsql-*/bin",                  // RHEL, Fedora
	"/usr/libexec/postgresql*",          // Alpine
	"/opt/homebrew/opt/postgresql*/bin", // Homebrew on Apple silicon
	"/usr/local/opt/postgresql*/bin",    // Homebrew on Intel
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin",
	`C:\Program Files\PostgreSQL\*\bin`,
}

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// An installation is a folder that holds postgres and initdb.
type installation struct {
	dir   string
	major int
}

func (i installation) path(program string) string {
	return filepath.Join(i.dir, program)
}

// findInstallation prefers the server on PATH, then the newest that matches a
// pattern. Existing data can be read only by its own major version.
func findInstallation(ctx context.Context, patterns []string, dataMajor int) (installation, error) {
	suits := func(i installation) bool {
		return i.major >= oldestMajor && (dataMajor == noData || i.major == dataMajor)
	}
	if found, ok := inspect(ctx, "postgres"); ok && suits(found) {
		return found, nil
	}
	var suitable []installation
	for _, pattern := range patterns {
		dirs, _ := filepath.Glob(pattern) // fails only on a malformed pattern
		for _, dir := range dirs {
			if found, ok := inspect(ctx, filepath.Join(dir, "postgres")); ok && suits(found) {
				suitable = append(suitable, found)
			}
		}
	}
	if len(suitable) == 0 {
		return installation{}, cmp.Or(ctx.Err(), notInstalled(dataMajor))
	}
	return slices.MaxFunc(suitable, func(a, b installation) int { return cmp.Compare(a.major, b.major) }), nil
}

// inspect asks a postgres program for its version, and checks that its initdb
// is installed too.
func inspect(ctx context.Context, postgres string) (installation, bool) {
	path, err := exec.LookPath(postgres)
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err != nil {
		return installation{}, false
	}
	output, err := exec.CommandContext(ctx, path, "--version").Output()
	version := versionPattern.FindSubmatch(output)
	if err != nil || version == nil {
		return installation{}, false
	}
	found := installation{dir: filepath.Dir(path)}
	found.major, _ = strconv.Atoi(string(version[1]))
	_, err = exec.LookPath(found.path("initdb"))
	return found, err == nil
}

func notInstalled(dataMajor int) error {
	switch {
	case dataMajor == noData:
		return fmt.Errorf("PostgreSQL %d or later is not installed; install it (apt install postgresql, "+
			"dnf install postgresql-server or brew install postgresql@17), or put its bin folder on PATH", oldestMajor)
	case dataMajor < oldestMajor:
		return fmt.Errorf("the data is from PostgreSQL %d, and %d or later is needed; choose another folder",
			dataMajor, oldestMajor)
	default:
		return fmt.Errorf("the data is from PostgreSQL %[1]d, which is not installed; install it "+
			"(apt install postgresql-%[1]d or brew install postgresql@%[1]d), or choose another folder", dataMajor)
	}
}
