//go:build unix

package cli_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestAJobIsDoneWholeOrNotAtAllWhateverBefallsIt(t *testing.T) {
	t.Parallel()
	for _, j := range jobs {
		t.Run(j.name, func(t *testing.T) {
			before := newShell(t).with("COUNTERFOIL_FILE_PASSPHRASE=example passphrase")
			j.prepare(before)
			before.cheapen("review")
			t.Run("killed", func(t *testing.T) { j.despiteKills(t, before) })
			t.Run("on a full disk", func(t *testing.T) { j.despiteAFullDisk(t, before) })
			t.Run("twice at once", func(t *testing.T) { j.twiceAtOnce(t, before) })
		})
	}
}

// copied returns a shell in a copy of the folder.
func (s shell) copied(t *testing.T) shell {
	other := shell{t, t.TempDir(), s.env}
	must(t, os.CopyFS(other.dir, os.DirFS(s.dir)))
	return other
}

// despiteKills has each attempt start from what the last one left, unless that one got to the end.
func (j job) despiteKills(t *testing.T, before shell) {
	s, random := before.copied(t), rand.New(rand.NewPCG(5, 0))
	for i, sign := range j.signs {
		c := s.start(j.command)
		if c.killAfter(s.path(sign), time.Duration(random.Int64N(int64(time.Millisecond)<<i))); c.exit() > 0 {
			t.Fatalf("after %d kills: %s", i, &c.said)
		}
		t.Logf("at %s: exit %d", sign, c.exit())
		if s.hasDone(j) {
			s = before.copied(t)
		}
	}
	s.ageLeftovers()
	s.run(0, j.command)
	equal(t, "done", s.hasDone(j), true)
	equal(t, "files left half written", s.ageLeftovers(), 0)
}

// ageLeftovers backdates the files that a killed command had not finished, and counts them.
func (s shell) ageLeftovers() int {
	left, err := filepath.Glob(s.path(".counterfoil-[0-9]*"))
	must(s.t, err)
	for _, path := range left {
		must(s.t, os.Chtimes(path, time.Time{}, time.Now().Add(-time.Hour)))
	}
	return len(left)
}

func (j job) despiteAFullDisk(t *testing.T, before shell) {
	s, random := before.copied(t), rand.New(rand.NewPCG(6, 0))
	for room := 0; ; room = 2*room + 32 + random.IntN(32) {
		c := s.startWithRoom(room, j.command)
		if c.exit() == 0 {
			equal(t, "it needed no room", room == 0, false)
			break
		}
		c.mustExit(t, 2)
		c.mustSay(t, "disk is full")
		if s.hasDone(j) {
			s = before.copied(t)
		}
	}
	equal(t, "done", s.hasDone(j), true)
	equal(t, "files left half written", s.ageLeftovers(), 0)
}

func (j job) twiceAtOnce(t *testing.T, before shell) {
	s := before.copied(t)
	for _, c := range []*child{s.start(j.command), s.start(j.command)} {
		if c.exit() != 0 {
			c.mustExit(t, 2)
			c.mustSay(t, j.busy...)
		}
	}
	equal(t, "done", s.hasDone(j), true)
}
