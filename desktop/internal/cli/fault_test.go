//go:build unix

package cli_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

// A child is a command that is under way.
type child struct {
	*exec.Cmd
	said  strings.Builder
	ended chan struct{}
}

// command returns a child that has yet to start. Its words are split at spaces. If there is
// a script, sh runs that instead, with the whole command as its arguments.
func (s shell) command(script, words string) *child {
	self, err := os.Executable()
	must(s.t, err)
	args := append([]string{"-c", cmp.Or(script, `exec "$@"`), "sh", self}, strings.Fields(words)...)
	c := &child{Cmd: exec.CommandContext(s.t.Context(), "/bin/sh", args...), ended: make(chan struct{})}
	c.Dir, c.Env, c.Stdout, c.Stderr = s.dir, s.env, &c.said, &c.said
	return c
}

func (c *child) start(t *testing.T) *child {
	must(t, c.Start())
	go func() { _ = c.Wait(); close(c.ended) }()
	return c
}

func (s shell) start(words string) *child { return s.command("", words).start(s.t) }

// startSync begins the auditor's sync of "review", with all that a first one needs.
// It may write no file longer than limit, which is in the terms of ulimit -f.
func (f firm) startSync(s shell, limit string) *child {
	words := "sync --replica review --key " + f.Key.String() + f.account(f.Auditor)
	return s.as(f.Auditor, 1).command("ulimit -f "+limit+` && exec "$@"`, words).start(f.t)
}

// exit waits for the exit code, which is -1 after a kill.
func (c *child) exit() int {
	<-c.ended
	return c.ProcessState.ExitCode()
}

func (c *child) mustExit(t *testing.T, want int) {
	t.Helper()
	if got := c.exit(); got != want {
		t.Fatalf("exit %d, want %d: %s", got, want, &c.said)
	}
}

// mustSay stops the test unless the child has given one of the causes.
func (c *child) mustSay(t *testing.T, causes ...string) {
	t.Helper()
	c.exit()
	if !slices.ContainsFunc(causes, func(cause string) bool { return strings.Contains(c.said.String(), cause) }) {
		t.Fatalf("exit %d, with none of %q: %s", c.exit(), causes, &c.said)
	}
}

// killAfter kills the child a while after a file that fits the pattern appears, unless it ends first.
func (c *child) killAfter(pattern string, delay time.Duration) {
	for {
		if found, _ := filepath.Glob(pattern); found != nil {
			time.Sleep(delay)
			_ = c.Process.Kill() // It may have just ended.
			return
		}
		select {
		case <-c.ended:
			return
		case <-time.After(200 * time.Microsecond):
		}
	}
}

// arsPerImport is enough that storing them takes a sync some time.
const arsPerImport = 200

func (w writer) importARs(batch int) {
	file := api.Import{Source: "example.csv"}
	for i := range arsPerImport {
		file.Records = append(file.Records, jsontext.Value(fmt.Sprintf(`{"legalName":"Example %d-%d Ltd","type":"IAR"}`, batch, i)))
	}
	_, err := w.Import(w.t.Context(), w.by, record.ARs, file)
	must(w.t, err)
}

// shownARs counts the ARs that a replica shows, once it has passed its own check.
func shownARs(t *testing.T, w *review.Review) (n int) {
	t.Helper()
	must(t, w.Replica.Check(t.Context(), nil))
	equal(t, "status", w.Replica.State().Status, replica.Verified)
	for _, err := range w.Replica.Log().Entries(replica.Filter{SubjectType: record.ARs.Name}) {
		must(t, err)
		n++
	}
	return n
}

// shownARs unlocks "review" to count them. A folder with no replica shows none.
func (s shell) shownARs() int {
	s.t.Helper()
	if !vault.Exists(s.path("review")) {
		return 0
	}
	w, err := review.Open(s.path("review"), "example passphrase")
	must(s.t, err)
	defer w.Close()
	return shownARs(s.t, w)
}

func TestAKilledSyncShowsAllOrNothingAndNeedsNoRepair(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	admin, random := f.writer(f.Admin), rand.New(rand.NewPCG(3, 0))
	held, made := 0, 0
	for i, point := range []struct {
		file   string
		within time.Duration
	}{
		{"replica.db", 1}, // While the replica is made and migrated.
		{"replica.db-journal", 2 * time.Millisecond},
		{"papers.db", time.Millisecond},
		{"replica.db-journal", 10 * time.Millisecond}, // While entries are stored.
		{"replica.db-journal", 40 * time.Millisecond},
		{"replica.db-journal", 80 * time.Millisecond},
	} {
		if held == made {
			admin.importARs(i)
			made += arsPerImport
		}
		c := f.startSync(s, "unlimited")
		if c.killAfter(s.path("review/"+point.file), time.Duration(random.Int64N(int64(point.within)))); c.exit() > 0 {
			t.Fatalf("after %d kills: %s", i, &c.said)
		}
		shown := s.shownARs()
		if shown != held && shown != made {
			t.Fatalf("kill %d left %d ARs, want %d or %d", i, shown, held, made)
		}
		held = shown
	}
	f.startSync(s, "unlimited").mustExit(t, 0)
	equal(t, "ARs", s.shownARs(), made)
}

func TestASyncThatFillsTheDiskGoesOnOnceThereIsRoom(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	f.writer(f.Admin).importARs(0)
	for _, blocks := range []string{"16", "256"} { // Too few for an empty replica, and then for the entries.
		f.startSync(s, blocks).mustExit(t, 2)
		equal(t, "ARs within "+blocks+" blocks", s.shownARs(), 0)
	}
	f.startSync(s, "unlimited").mustExit(t, 0)
	equal(t, "ARs", s.shownARs(), arsPerImport)
}

func TestSeveralProcessesShareOneReplica(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	one, two := f.startSync(s, "unlimited"), f.startSync(s, "unlimited")
	if one.exit() != 0 && two.exit() != 0 || one.exit() == 1 || two.exit() == 1 {
		t.Fatalf("of two first syncs, one must make the replica:\n%s%s", &one.said, &two.said)
	}
	window, err := review.Open(s.path("review"), "example passphrase")
	must(t, err)
	defer window.Close()

	f.writer(f.Admin).importARs(0)
	one, two = f.startSync(s, "unlimited"), f.startSync(s, "unlimited")
	equal(t, "ARs before the window syncs", shownARs(t, window), 0)
	one.mustExit(t, 0)
	two.mustExit(t, 0)
	must(t, window.Sync(t.Context(), nil))
	equal(t, "ARs", shownARs(t, window), arsPerImport)
}
