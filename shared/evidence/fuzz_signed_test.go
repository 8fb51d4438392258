package evidence_test

import (
	"bytes"
	"errors"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/mod/sumdb/tlog"

	"example.com/counterfoil/shared/evidence"
)

// An example is the log of docs/format.md. Unlike a new one it is the same in
// every fuzzing process, so that a changed seed is close to verifying.
type example struct {
	key    evidence.Key
	goal   evidence.Checkpoint
	stream []byte
}

func readExample(f *testing.F) (e example) {
	read := func(name string) []byte {
		content, err := os.ReadFile("testdata/example/" + name)
		if err != nil {
			f.Fatal(err)
		}
		return content
	}
	if err := errors.Join(e.key.UnmarshalText(bytes.TrimSpace(read("key"))), e.goal.UnmarshalText(read("checkpoint"))); err != nil {
		f.Fatal(err)
	}
	e.stream = read("entries.jsonl")
	return e
}

func FuzzVerifierNeverAcceptsAnotherStream(f *testing.F) {
	e := readExample(f)
	f.Add(e.stream)
	f.Add([]byte("{\"action\":\"\\\nnull\nnull\n"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		v, err := evidence.NewVerifier(evidence.Trust(e.key), e.goal, evidence.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if err = v.Feed(evidence.ReadStream(bytes.NewReader(stream)), nil); err == nil {
			_, err = v.Finish()
		}
		if (err == nil) != bytes.Equal(stream, e.stream) {
			t.Fatalf("verdict %v on %q", err, stream)
		}
	})
}

func FuzzOnlyTheSignedCheckpointIsSigned(f *testing.F) {
	e := readExample(f)
	text, _, _ := bytes.Cut(e.goal.Note, []byte("—"))
	f.Add(e.goal.Note)
	f.Add(slices.Concat(e.goal.Note, []byte("— witness.example.com AAAAAAAA\n")))
	f.Fuzz(func(t *testing.T, signed []byte) {
		c, err := evidence.ParseCheckpoint(signed)
		if err != nil {
			return
		}
		if c.SignedBy(e.key) == nil && (!bytes.HasPrefix(signed, text) || c.Size != e.goal.Size || c.Root != e.goal.Root) {
			t.Fatalf("%+v passed for signed", c)
		}
		two := []evidence.Checkpoint{c, e.goal}
		if again, err := evidence.ParseCosigned(evidence.EncodeCosigned(two, " ")); err != nil || !reflect.DeepEqual(again, two) {
			t.Fatalf("among cosigned checkpoints it came back as %+v, %v", again, err)
		}
	})
}

func FuzzOnlyTheSignedEntryIsProved(f *testing.F) {
	e := readExample(f)
	lines := bytes.Split(e.stream, []byte("\n"))
	sibling := evidence.Sum(lines[3])
	f.Add(evidence.Proof{
		Entry: evidence.Entry{Event: lines[0], Body: lines[1]}, Checkpoint: e.goal,
		Inclusion: evidence.Inclusion{Path: []tlog.Hash{tlog.RecordHash(sibling[:])}},
	}.Text())
	f.Fuzz(func(t *testing.T, text []byte) {
		p, err := evidence.ParseProof(text)
		if err != nil {
			return
		}
		if again, err := evidence.ParseProof(p.Text()); err != nil || !reflect.DeepEqual(again, p) {
			t.Fatalf("%+v came back as %+v, %v", p, again, err)
		}
		if _, err := p.Verify(e.key); err != nil {
			return
		}
		signed := lines[3*p.Inclusion.Seq:]
		if !bytes.Equal(p.Entry.Event, signed[0]) || p.Entry.Body != nil && !bytes.Equal(p.Entry.Body, signed[1]) || p.Entry.Client != nil {
			t.Fatalf("%q was proved", p.Entry)
		}
	})
}

// People compare a fingerprint of a key's text, so the key must be what a reader of the file sees.
func FuzzAKeyIsFoundAsItIsWritten(f *testing.F) {
	key := readExample(f).key.String()
	for _, seed := range []string{
		key, "Key: “" + key[:70] + "\r\n" + key[70:] + "”", key + "\n" + key,
		logOf(f, 1).NewWitness("witness.example.com").Key.String(),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, saved string) {
		if witness, err := evidence.ParseWitnessKey(saved); err == nil && witness.String() != strings.TrimSpace(saved) {
			t.Fatalf("the witness's key became %q", witness)
		}
		found, err := evidence.FindKey([]byte(saved))
		if parsed, unparsed := evidence.ParseKey(saved); unparsed == nil && parsed != found {
			t.Fatalf("%q is a key, but %q was found in it: %v", parsed, found, err)
		}
		if again, _ := evidence.FindKey([]byte(found.String())); again != found {
			t.Fatalf("%q came back as %q", found, again)
		}
	})
}

func FuzzNoBodyChangesTheKeyWithoutItsEndorsement(f *testing.F) {
	l := logOf(f, 1)
	usurper := l.Fork()
	usurper.Rekey()
	usurper.Rotate()
	f.Add(usurper.Entries[1].Body, false)
	f.Add(usurper.Entries[1].Body, true)
	f.Add([]byte(`{"data":{"reason":"Disk failure","ranges":[{"from":0,"to":9}],"attachments":[]}}`), true)
	f.Fuzz(func(t *testing.T, body []byte, isLoss bool) {
		event := evidence.Event{
			Action: evidence.ActionRotateKey, ActorRole: evidence.RoleSystem,
			SubjectType: evidence.SubjectLog, SubjectID: l.Key.Tenant(),
		}
		if isLoss {
			event.Action = evidence.ActionLoss
		}
		fork := l.Fork()
		seq := fork.AddParts(event, body, nil)
		if verify(fork) == nil {
			t.Fatal("it verified, with no endorsement and no loss accepted")
		}
		result, err := fork.Verify(l.Key, fork.Checkpoint(), evidence.Options{AcceptLoss: []int64{seq}})
		if err == nil && (result.Keys.Current() != l.Key || len(result.Losses) != 1) {
			t.Fatalf("got %+v", result)
		}
	})
}
