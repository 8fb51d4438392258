package pack

import (
	"bytes"
	"errors"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func TestWrittenPackVerifiesAndCopiesEachFileOnce(t *testing.T) {
	l := exampleLog(t)
	c, opens := contentsOf(l), 0
	open := c.Attachment
	c.Attachment = func(a evidence.Attachment) (io.ReadCloser, error) {
		opens++
		return open(a)
	}
	check(t, verify(t, saved(t, written(t, c)), l.Key, Unlock{}))
	if opens != 1 {
		t.Errorf("the attachment was opened %d times", opens)
	}
}

func TestSha256sumPassesOnEveryFileWritten(t *testing.T) {
	if _, err := exec.LookPath("sha256sum"); err != nil {
		t.Skip("sha256sum is not installed")
	}
	l := exampleLog(t)
	for _, c := range []Contents{contentsOf(l), sliceOf(t, l, 1, 3, 5)} {
		f := unzipped(t, written(t, c))
		command := exec.Command("sha256sum", "-c", sumsFile)
		command.Dir = f.folder(t)
		out, err := command.CombinedOutput()
		if err != nil || bytes.Count(out, []byte("\n")) != len(f)-1 || f[readmeFile] == "" {
			t.Errorf("%v, for %d files:\n%s", err, len(f), out)
		}
	}
}

func TestFailedWriteLeavesNoWholeZip(t *testing.T) {
	l := exampleLog(t)
	short, long, changed := l.Fork(), l.Fork(), l.Fork()
	short.Entries = short.Entries[:5]
	addReview(long, exampleAR, "")
	changed.Entries[2].Body = []byte("{}")
	for mention, spoil := range map[string]func(*Contents){
		"only 5 of the 6":  func(c *Contents) { c.Entries = contentsOf(short).Entries },
		"more entries":     func(c *Contents) { c.Entries = contentsOf(long).Entries },
		"Entry 2 ":         func(c *Contents) { c.Entries = contentsOf(changed).Entries },
		"which is missing": func(c *Contents) { c.Attachment = nil },
		"which was changed": func(c *Contents) {
			c.Attachment = func(evidence.Attachment) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader("x")), nil }
		},
		"store is down": func(c *Contents) {
			c.Entries = func(yield func(evidence.Entry, error) bool) { yield(evidence.Entry{}, errors.New("store is down")) }
		},
	} {
		c := contentsOf(l)
		spoil(&c)
		var out bytes.Buffer
		if err := Write(&out, c); err == nil || !strings.Contains(err.Error(), mention) {
			t.Errorf("got %v, want a mention of %q", err, mention)
		}
		if _, err := Open(saved(t, out.Bytes()), Unlock{}); err == nil {
			t.Errorf("%s: what was written opens", mention)
		}
	}
}

func sliceOf(t *testing.T, l *logtest.Log, seqs ...int64) Contents {
	c := contentsOf(l)
	prover, err := evidence.NewProver(c.Checkpoint.Size, seqs)
	check(t, err)
	for _, entry := range l.Entries {
		prover.Append(evidence.Sum(entry.Event))
	}
	var stream []byte
	for _, seq := range seqs {
		proof, err := prover.Inclusion(seq)
		check(t, err)
		c.Proofs, stream = append(c.Proofs, proof), l.Entries[seq].AppendLines(stream)
	}
	c.Entries = evidence.ReadStream(bytes.NewReader(stream))
	return c
}

func TestSliceVerifiesOnlyAsASlice(t *testing.T) {
	l := exampleLog(t)
	zipped := written(t, sliceOf(t, l, 1, 3, 5))
	if strings.Contains(unzipped(t, zipped)[entriesFile], "userAgent") {
		t.Error("the slice holds a client part")
	}
	path := saved(t, zipped)
	result, err := opened(t, path).VerifySlice(t.Context(), l.Key, time.Time{})
	if err != nil || result.ARID != exampleAR || result.Entries != 3 {
		t.Errorf("got %+v, %v", result, err)
	}
	if err := verify(t, path, l.Key, Unlock{}); err == nil || !strings.Contains(err.Error(), "--slice") {
		t.Errorf("as a whole log, got %v", err)
	}
	_, err = opened(t, l.Pack(minutes)).VerifySlice(t.Context(), l.Key, time.Time{})
	wantPlainError(t, err, "without --slice")
}

func TestSliceWithAnythingLeftOutFails(t *testing.T) {
	l := exampleLog(t)
	slice := func(seqs ...int64) files { return unzipped(t, written(t, sliceOf(t, l, seqs...))) }
	whole := slice(1, 3, 5)
	proofs := slices.Collect(strings.Lines(whole[proofsFile]))
	for name, test := range map[string]struct {
		files
		fault evidence.Fault
		seq   int64
	}{
		"an entry":        {slice(1, 5), evidence.Withheld, 5},
		"the export":      {slice(1, 3), evidence.Truncated, 5},
		"a file":          {whole.without(minutesFile), evidence.Withheld, 3},
		"a proof":         {whole.with(proofsFile, proofs[0]+proofs[1]), evidence.Malformed, 4},
		"a proof's entry": {whole.with(proofsFile, whole[proofsFile]+proofs[0]), evidence.Malformed, evidence.NoSeq},
	} {
		_, err := opened(t, test.folder(t)).VerifySlice(t.Context(), l.Key, time.Time{})
		if f, ok := errors.AsType[*evidence.Failure](err); !ok || f.Fault != test.fault || f.Seq != test.seq {
			t.Errorf("without %s, got %#v", name, err)
		}
	}
}
