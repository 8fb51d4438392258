package replica

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/vault"
)

const slowSyncVariable = "COUNTERFOIL_TEST_SLOW_SYNC"

// A badLink gives an entry a second, by a clock of its own. After ten it says so, and hangs.
type badLink struct {
	Source
	now time.Time
}

func (b *badLink) Entries(
	ctx context.Context, from int64, read func(evidence.Checkpoint, evidence.Entries) error,
) error {
	return b.Source.Entries(ctx, from, func(checkpoint evidence.Checkpoint, entries evidence.Entries) error {
		return read(checkpoint, func(yield func(evidence.Entry, error) bool) {
			sent := 0
			for entry, err := range entries {
				if sent == 10 {
					fmt.Println("hanging")
					_, _ = io.Copy(io.Discard, os.Stdin) // It is killed here.
				}
				sent, b.now = sent+1, b.now.Add(time.Second)
				if !yield(entry, err) {
					return
				}
			}
		})
	})
}

func syncUntilKilled(t *testing.T, dir, packPath string) {
	v, err := vault.Open(dir, passphrase)
	check(t, err)
	r, err := Open(v)
	check(t, err)
	opened, err := pack.Open(packPath, pack.Unlock{})
	check(t, err)
	link := &badLink{FromPack(opened), time.Now()}
	r.Now = func() time.Time { return link.now }
	t.Fatal(r.Sync(t.Context(), link, nil))
}

func TestASyncThatIsKilledAgainAndAgainGainsGround(t *testing.T) {
	if paths := filepath.SplitList(os.Getenv(slowSyncVariable)); len(paths) == 2 {
		syncUntilKilled(t, paths[0], paths[1])
	}
	s := newServer(t, 0)
	r := synced(t, s, Settings{})
	for range 30 {
		s.breach(uuid.New(), `"title":"Staged"`)
	}
	paths := strings.Join([]string{r.vault.Dir(), s.Pack()}, string(filepath.ListSeparator))
	for range 2 {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), slowSyncVariable+"="+paths)
		_, err := child.StdinPipe()
		check(t, err)
		said, err := child.StdoutPipe()
		check(t, err)
		check(t, child.Start())
		if line, err := bufio.NewReader(said).ReadString('\n'); line != "hanging\n" {
			t.Fatalf("the child said %q: %v", line, err)
		}
		check(t, child.Process.Kill())
		_ = child.Wait() // It was killed.
	}
	if size := reopen(t, r).State().Size(); size != 1 {
		t.Fatalf("%d entries are shown before the checkpoint is reached", size)
	}
	wantStatus(t, r, s, Verified, 31)
	// Each kill can cost the two entries that were being stored.
	if from := s.asked[len(s.asked)-1]; from < 1+2*8 {
		t.Errorf("after two kills at ten entries each, the sync began at entry %d", from)
	}
}
