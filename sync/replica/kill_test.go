package replica

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"
	"time"

	"example.com/counterfoil/sync/internal/index"
	"example.com/counterfoil/sync/vault"
)

const upgradeVariable = "COUNTERFOIL_TEST_UPGRADE"

// upgradeForEver has the replica's index made again and again, as a new release's first opening does.
func upgradeForEver(t *testing.T, dir string) {
	v, err := vault.Open(dir, passphrase)
	check(t, err)
	for {
		r, err := Open(v)
		check(t, err)
		check(t, r.write(t.Context(), func(w *writer) error {
			state := w.saved
			state.Edition = "another"
			return w.commit(state, nil)
		}))
		check(t, r.Close())
		fmt.Println("upgrading")
	}
}

func TestAnUpgradeKilledAtAnyPointIsFinishedByTheNextOpening(t *testing.T) {
	if dir := os.Getenv(upgradeVariable); dir != "" {
		upgradeForEver(t, dir)
	}
	c := newCrowd(t)
	c.write(2*index.MaxEntries + 50)
	r := synced(t, c.server, Settings{})
	random := rand.New(rand.NewPCG(3, 4))
	for range 5 {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), upgradeVariable+"="+r.vault.Dir())
		said, err := child.StdoutPipe()
		check(t, err)
		check(t, child.Start())
		if line, err := bufio.NewReader(said).ReadString('\n'); line != "upgrading\n" {
			t.Fatalf("the child said %q: %v", line, err)
		}
		time.Sleep(time.Duration(random.IntN(80_000)) * time.Microsecond)
		check(t, child.Process.Kill())
		_ = child.Wait() // It was killed.

		again := reopen(t, r)
		check(t, again.Check(t.Context(), nil))
		if stored, err := spans(again.reader, `true`); len(stored) != 2 {
			t.Fatalf("segments %v, %v", stored, err)
		}
		c.agrees(t, again.Log())
	}
}
