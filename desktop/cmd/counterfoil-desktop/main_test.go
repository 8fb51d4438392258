package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestFynesCacheIsShortenedBeforeFyneReadsTheSetting(t *testing.T) {
	self := exec.Command(os.Args[0], "-test.run=^$")
	self.Env = append(os.Environ(), "GODEBUG=inittrace=1")
	trace, err := self.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, trace)
	}
	_, after, found := strings.Cut(string(trace), "/shortcache ")
	if !found || !strings.Contains(after, "init fyne.io/fyne/v2/internal/cache ") {
		t.Errorf("shortcache is not initialised before Fyne's cache:\n%s", trace)
	}
}
