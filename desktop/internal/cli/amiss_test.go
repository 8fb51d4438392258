package cli_test

import (
	"os"
	"strings"
	"testing"
)

func TestLostOrCopiedPapersAreWarnedOfUntilThatIsMended(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	f.enrol(s, f.Auditor, "review")
	quiet := func() {
		t.Helper()
		equal(t, "a warning", strings.Contains(s.run(0, "papers --replica review").stderr, "papers.db"), false)
	}
	s.run(0, "papers backup --replica review --out saved.age")
	quiet()

	for _, name := range []string{"papers (conflicted copy 2026-01-05).db", "papers-LAPTOP.db"} {
		s.write("review/"+name, s.read("review/papers.db"))
		s.run(0, "papers --replica review").warns(name, "cloud drive")
		must(t, os.Remove(s.path("review/"+name)))
	}
	for _, lose := range []func(string) error{os.Remove, func(path string) error { return os.Truncate(path, 0) }} {
		must(t, lose(s.path("review/papers.db")))
		s.run(0, "status --replica review").warns("papers.db, was missing or empty")
		s.run(0, "papers --replica review").warns("papers.db, was missing or empty")
		s.run(0, "papers restore saved.age --replica review")
		quiet()
	}
}
