package pack

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

// A specimen is an honest pack, with the key that a reviewer would hold.
type specimen struct {
	files
	key evidence.Key
}

// onEachSpecimen runs a test on a pack from our writer, and on packs made without it.
func onEachSpecimen(t *testing.T, test func(*testing.T, specimen)) {
	t.Run("ours", func(t *testing.T) {
		l := exampleLog(t)
		test(t, specimen{filesOf(t, l), l.Key})
	})
	t.Run("independent", func(t *testing.T) { test(t, specimenOf(t, independentPack())) })
	t.Run("outside", func(t *testing.T) {
		test(t, specimenOf(t, filesIn(t, os.DirFS(logtest.Outside(t, "pack")))))
	})
}

func specimenOf(t *testing.T, f files) specimen {
	key, err := evidence.FindKey([]byte(f[keyFile]))
	check(t, err)
	return specimen{f, key}
}

func (s specimen) lines() []string { return slices.Collect(strings.Lines(s.files[entriesFile])) }

func (s specimen) refuses(t *testing.T, edited files, fault evidence.Fault, seq int) {
	t.Helper()
	for _, path := range edited.bothWays(t) {
		wantFailure(t, verify(t, path, s.key, Unlock{}), fault, int64(seq))
	}
}

func (s specimen) refusesLines(t *testing.T, lines []string, fault evidence.Fault, seq int) {
	t.Helper()
	s.refuses(t, s.with(entriesFile, strings.Join(lines, "")), fault, seq)
}

func TestHonestPackVerifiesAsFolderAndZip(t *testing.T) {
	onEachSpecimen(t, func(t *testing.T, s specimen) {
		for _, path := range s.bothWays(t) {
			result, err := opened(t, path).Verify(t.Context(), s.key, evidence.Options{}, nil)
			check(t, err)
			if want := int64(len(s.lines()) / 3); result.Tree.Size != want {
				t.Errorf("verified %d entries, want %d", result.Tree.Size, want)
			}
		}
	})
}

func TestChangeToAnyLineNamesItsEntry(t *testing.T) {
	onEachSpecimen(t, func(t *testing.T, s specimen) {
		for i := range s.lines() {
			lines := s.lines()
			if lines[i] = strings.Replace(lines[i], "{", `{"a":1,`, 1); lines[i] == "null\n" {
				lines[i] = "{}\n"
			}
			s.refusesLines(t, lines, evidence.Changed, i/3)
		}
	})
}

// The checkpoint's signature line is left out: base64 has spare bits, so a
// change there may spell the same signature.
func TestEveryChangedByteOfAPacksEntriesOrCheckpointTextFails(t *testing.T) {
	l := logtest.New(t, time.Date(2024, 5, 1, 9, 0, 0, 0, time.UTC))
	addReview(l, exampleAR, listMinutes(len(minutes)))
	honest := filesOf(t, l)
	verify := func(f files) error {
		_, err := (&Pack{f}).Verify(t.Context(), l.Key, evidence.Options{}, nil)
		return err
	}
	check(t, verify(honest))
	for name, length := range map[string]int{entriesFile: len(honest[entriesFile]), checkpointFile: strings.Index(honest[checkpointFile], "\n\n") + 2} {
		random := rand.New(rand.NewPCG(1, 2))
		for i, was := range []byte(honest[name][:length]) {
			for _, b := range []byte{was ^ 1, was ^ byte(1+random.IntN(255)), ' '} {
				changed := []byte(honest[name])
				changed[i] = b
				if _, failed := errors.AsType[*evidence.Failure](verify(honest.with(name, string(changed)))); failed == (b == was) {
					t.Fatalf("byte %d of %s, changed from %q to %q, failed: %t", i, name, was, b, failed)
				}
			}
		}
	}
}

func TestRemovalOfAnyEntryNamesIt(t *testing.T) {
	onEachSpecimen(t, func(t *testing.T, s specimen) {
		last := len(s.lines())/3 - 1
		for seq := range last {
			s.refusesLines(t, slices.Delete(s.lines(), 3*seq, 3*seq+3), evidence.OutOfOrder, seq)
		}
		s.refusesLines(t, s.lines()[:3*last], evidence.Truncated, last)
		s.refusesLines(t, s.lines()[:3*last+1], evidence.Truncated, last)
		s.refusesLines(t, append(s.lines(), s.lines()[:3]...), evidence.Unsigned, last+1)
	})
}

func TestSwapOfAnyTwoEntriesNamesTheFirst(t *testing.T) {
	onEachSpecimen(t, func(t *testing.T, s specimen) {
		for i, lines := 0, s.lines(); i+6 <= len(lines); i += 3 {
			s.refusesLines(t, slices.Concat(lines[:i], lines[i+3:i+6], lines[i:i+3], lines[i+6:]), evidence.OutOfOrder, i/3)
		}
	})
}

func TestWithholdingAnyPartNamesItsEntry(t *testing.T) {
	onEachSpecimen(t, func(t *testing.T, s specimen) {
		for i, line := range s.lines() {
			if i%3 != 0 && line != "null\n" {
				s.refusesLines(t, slices.Replace(s.lines(), i, i+1, "null\n"), evidence.Withheld, i/3)
			}
		}
	})
}

func TestChangedOrMissingAttachmentNamesTheFirstEntryToListIt(t *testing.T) {
	onEachSpecimen(t, func(t *testing.T, s specimen) {
		tried := false
		for name, content := range s.files {
			if hash, ok := strings.CutPrefix(name, "attachments/"); ok {
				seq := slices.IndexFunc(s.lines(), func(line string) bool { return strings.Contains(line, hash) }) / 3
				s.refuses(t, s.without(name), evidence.Withheld, seq)
				for _, changed := range []string{"", "~" + content[1:], content + "\n"} {
					s.refuses(t, s.with(name, changed), evidence.Changed, seq)
				}
				tried = true
			}
		}
		if !tried {
			t.Fatal("the specimen has no attachment")
		}
	})
}

func TestSecondListingWithAFalseSizeFails(t *testing.T) {
	l := exampleLog(t)
	seq := addReview(l, uuid.Nil, listMinutes(len(minutes)+1))
	wantFailure(t, verify(t, l.Pack(minutes), l.Key, Unlock{}), evidence.Changed, seq)
}

func TestPacksOwnKeyIsNotTrusted(t *testing.T) {
	l := exampleLog(t)
	trusted := l.Key
	l.Key = l.Rekey()
	path := l.Pack(minutes)
	if claimed, err := opened(t, path).Key(); err != nil || claimed != l.Key {
		t.Fatalf("the pack claims %v, %v", claimed, err)
	}
	wantFailure(t, verify(t, path, trusted, Unlock{}), evidence.WrongKey, evidence.NoSeq)
}

func TestRewrittenLogFailsAgainstAnEarlierPack(t *testing.T) {
	l := exampleLog(t)
	fork := l.Fork()
	addReview(l, uuid.Nil, "")
	addReview(fork, exampleAR, "")
	earlier, err := ReadCheckpoint(l.Pack(minutes))
	check(t, err)
	_, err = opened(t, fork.Pack(minutes)).Verify(t.Context(), l.Key, evidence.Options{Earlier: []evidence.Checkpoint{earlier}}, nil)
	wantFailure(t, err, evidence.Forked, evidence.NoSeq)
}

func TestProgressEndsOnlyWhenEverythingHasPassed(t *testing.T) {
	l := exampleLog(t)
	for path, want := range map[string]string{l.Pack(minutes): "0/6 6/6 ", l.Pack(): "0/6 "} {
		var got string
		_, err := opened(t, path).Verify(t.Context(), l.Key, evidence.Options{}, func(done, total int64) {
			got += fmt.Sprintf("%d/%d ", done, total)
		})
		if got != want {
			t.Errorf("progress was %q (%v), want %q", got, err, want)
		}
	}
}

func TestCancellingIsNotAVerdict(t *testing.T) {
	l := exampleLog(t)
	ctx, cancel := context.WithCancel(t.Context())
	_, err := opened(t, l.Pack(minutes)).Verify(ctx, l.Key, evidence.Options{}, func(_, _ int64) { cancel() })
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
}
