package evidence_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

var (
	start   = time.Date(2012, 2, 29, 9, 0, 0, 0, time.UTC)
	officer = uuid.New()
	someAR  = uuid.New()
)

func breachEvent(id uuid.UUID) evidence.Event {
	return evidence.Event{
		Action: "breach.update", ActorRole: "principal-compliance-officer", ActorUserID: officer,
		ARID: someAR, SubjectType: "breach", SubjectID: id,
	}
}

func recordOf(id uuid.UUID) string { return fmt.Sprintf(`{"id":%q,"title":"Fee of £495"}`, id) }

func logOf(t testing.TB, size int) *logtest.Log {
	l := logtest.New(t, start)
	for len(l.Entries) < size {
		id := uuid.New()
		l.Add(breachEvent(id), "", recordOf(id))
	}
	return l
}

func verify(l *logtest.Log) error {
	_, err := l.Verify(l.Key, l.Checkpoint(), evidence.Options{})
	return err
}

func wantFailure(t *testing.T, err error, fault evidence.Fault, seq int64) {
	t.Helper()
	f, ok := errors.AsType[*evidence.Failure](err)
	if !ok || f.Fault != fault || f.Seq != seq {
		t.Fatalf("got %#v, want %s at %d", err, fault, seq)
	}
}

func TestHonestLogSaysHowFarItReaches(t *testing.T) {
	l := logOf(t, 7)
	result, err := l.Verify(l.Key, l.Checkpoint(), evidence.Options{})
	if err != nil || result.Tree.Size != 7 || !result.Through.Equal(start.Add(6*time.Second)) {
		t.Fatalf("got %+v, %v", result, err)
	}
}

func TestEveryChangedByteFailsAndNamesItsEntry(t *testing.T) {
	l := logOf(t, 4)
	goal := l.Checkpoint()
	for seq, entry := range l.Entries {
		for _, part := range [][]byte{entry.Event, entry.Body, entry.Client} {
			for i := range part {
				part[i] ^= 1
				_, err := l.Verify(l.Key, goal, evidence.Options{})
				if f, ok := errors.AsType[*evidence.Failure](err); !ok || f.Seq != int64(seq) {
					t.Fatalf("entry %d, byte %d of %s: got %v", seq, i, part, err)
				}
				part[i] ^= 1
			}
		}
	}
}

func TestEveryChangedByteOfTheCheckpointTextFails(t *testing.T) {
	l := logOf(t, 3)
	signed := l.Checkpoint().Note
	for i := range bytes.Index(signed, []byte("\n\n")) + 1 {
		changed := bytes.Clone(signed)
		changed[i] ^= 1
		goal, err := evidence.ParseCheckpoint(changed)
		if err == nil {
			_, err = l.Verify(l.Key, goal, evidence.Options{})
		}
		wantFailure(t, err, evidence.BadCheckpoint, evidence.NoSeq)
	}
}

func TestRemovedReorderedAndAddedEntriesAreNamed(t *testing.T) {
	for name, c := range map[string]struct {
		edit  func(l *logtest.Log)
		fault evidence.Fault
		seq   int64
	}{
		"removed":         {func(l *logtest.Log) { l.Entries = slices.Delete(l.Entries, 2, 3) }, evidence.OutOfOrder, 2},
		"swapped":         {func(l *logtest.Log) { l.Entries[3], l.Entries[4] = l.Entries[4], l.Entries[3] }, evidence.OutOfOrder, 3},
		"last removed":    {func(l *logtest.Log) { l.Entries = l.Entries[:5] }, evidence.Truncated, 5},
		"added":           {func(l *logtest.Log) { l.Add(breachEvent(someAR), "", recordOf(someAR)) }, evidence.Unsigned, 6},
		"body withheld":   {func(l *logtest.Log) { l.Entries[2].Body = nil }, evidence.Withheld, 2},
		"client withheld": {func(l *logtest.Log) { l.Entries[4].Client = nil }, evidence.Withheld, 4},
		"part slipped in": {func(l *logtest.Log) { l.Entries[0].Client = []byte(`{}`) }, evidence.Changed, 0},
		"overlong line":   {func(l *logtest.Log) { l.Entries[1].Body = make([]byte, evidence.MaxLine+1) }, evidence.Malformed, 1},
	} {
		t.Run(name, func(t *testing.T) {
			l := logOf(t, 6)
			goal := l.Checkpoint()
			c.edit(l)
			_, err := l.Verify(l.Key, goal, evidence.Options{})
			wantFailure(t, err, c.fault, c.seq)
		})
	}
}

// The last event is edited and signed afresh, so only the format's own rules can object.
func TestSignedEventsMustStillObeyTheFormat(t *testing.T) {
	for name, c := range map[string]struct {
		old, new string
		fault    evidence.Fault
	}{
		"unknown member":    {`"v":1`, `"v":1,"w":{"x":[1]}`, ""},
		"unknown action":    {`breach.update`, `caf\u00e9.visit`, ""},
		"duplicate member":  {`"v":1`, `"v":1,"final":true`, evidence.Malformed},
		"escaped duplicate": {`"v":1`, `"v":1,"\u0076":1`, evidence.Malformed},
		"missing member":    {`"stepUpSeq":null,`, ``, evidence.Malformed},
		"newer version":     {`"v":1`, `"v":2`, evidence.NewerFormat},
		"fraction":          {`"v":1`, `"v":1,"w":0.5`, evidence.Malformed},
		"time in millis":    {`.000000Z`, `.000Z`, evidence.Malformed},
		"backdated":         {`"at":"2012`, `"at":"2008`, evidence.OutOfOrder},
		"gap in AR's trail": {`"arSeq":1`, `"arSeq":2`, evidence.OutOfOrder},
		"AR with no arSeq":  {`"arSeq":1`, `"arSeq":null`, evidence.Malformed},
		"nameless actor":    {`"` + officer.String() + `"`, `null`, evidence.Malformed},
	} {
		t.Run(name, func(t *testing.T) {
			l := logOf(t, 3)
			l.Entries[2].Event = bytes.Replace(l.Entries[2].Event, []byte(c.old), []byte(c.new), 1)
			if err := verify(l); c.fault != "" {
				wantFailure(t, err, c.fault, 2)
			} else if err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestSignedBodiesMustStillObeyTheFormat(t *testing.T) {
	id := uuid.New()
	for name, record := range map[string]string{
		"no record":        `null`,
		"another's record": recordOf(uuid.New()),
		"duplicate member": `{"id":"ID","severity":"minor","severity":"material"}`,
		"huge integer":     `{"id":"ID","pence":9007199254740993}`,
		"climbing file":    `{"attachments":[{"name":"a","sha256":"../key","size":1}],"id":"ID"}`,
		"deep nesting":     `{"id":"ID","x":` + strings.Repeat("[", 20000) + strings.Repeat("]", 20000) + `}`,
	} {
		t.Run(name, func(t *testing.T) {
			l := logOf(t, 1)
			l.AddParts(breachEvent(id), []byte(`{"data":null,"record":`+strings.Replace(record, "ID", id.String(), 1)+`,"salt":""}`), nil)
			wantFailure(t, verify(l), evidence.Malformed, 1)
		})
	}
}

func TestEarlierCheckpointMustBeExtended(t *testing.T) {
	l := logOf(t, 4)
	fork, atFour := l.Fork(), l.Checkpoint()
	l.Add(breachEvent(officer), "", recordOf(officer))
	fork.Add(breachEvent(someAR), "", recordOf(someAR))
	against := func(earlier evidence.Checkpoint) error {
		_, err := l.Verify(l.Key, l.Checkpoint(), evidence.Options{Earlier: []evidence.Checkpoint{earlier}})
		return err
	}
	if err := errors.Join(against(atFour), against(l.Checkpoint())); err != nil {
		t.Fatal(err)
	}
	wantFailure(t, against(fork.Checkpoint()), evidence.Forked, evidence.NoSeq)
	fork.Add(breachEvent(someAR), "", recordOf(someAR))
	wantFailure(t, against(fork.Checkpoint()), evidence.Forked, 5)
	longer := l.Fork()
	longer.Add(breachEvent(officer), "", recordOf(officer))
	if f, _ := errors.AsType[*evidence.Failure](against(longer.Checkpoint())); f == nil || strings.Contains(f.Advice(), "two histories") {
		t.Errorf("an older copy of the same log must fail, and accuse nobody of a fork: got %v", f)
	}
	forger := l.Fork()
	forger.Rekey()
	wantFailure(t, against(forger.Checkpoint()), evidence.WrongKey, evidence.NoSeq)
}

func TestKeysAreFollowedOnlyByEndorsement(t *testing.T) {
	l := logOf(t, 2)
	before, stale := l.Checkpoint(), l.Fork()
	second := l.Rotate()
	third := l.Rotate()
	for _, key := range []evidence.Key{l.Key, second, third} {
		if result, err := l.Verify(key, l.Checkpoint(), evidence.Options{}); err != nil || result.Keys.Current() != third {
			t.Fatalf("trusting %s: %v", key, err)
		}
	}
	if _, err := l.Verify(l.Key, l.Checkpoint(), evidence.Options{Earlier: []evidence.Checkpoint{before}}); err != nil {
		t.Fatal(err)
	}

	stale.Entries = l.Entries
	wantFailure(t, verify(stale), evidence.WrongKey, evidence.NoSeq)

	usurped := logOf(t, 2)
	usurped.Rekey()
	wantFailure(t, verify(usurped), evidence.WrongKey, evidence.NoSeq)
	usurped.Rotate()
	wantFailure(t, verify(usurped), evidence.WrongKey, 2)
}

func TestLossFailsUntilAcceptedAndExcusesOnlyItsRanges(t *testing.T) {
	l := logOf(t, 4)
	loss := l.Add(evidence.Event{Action: evidence.ActionLoss, SubjectType: evidence.SubjectLog, SubjectID: l.Key.Tenant()},
		`{"reason":"Disk failure","ranges":[{"from":1,"to":2}]}`, "")
	l.Entries[2].Body = nil
	wantFailure(t, verify(l), evidence.LossNotAccepted, loss)

	accept := evidence.Options{AcceptLoss: []int64{loss}}
	if result, err := l.Verify(l.Key, l.Checkpoint(), accept); err != nil || result.Losses[0].Reason != "Disk failure" {
		t.Fatalf("got %+v, %v", result, err)
	}
	l.Entries[3].Body = nil
	_, err := l.Verify(l.Key, l.Checkpoint(), accept)
	wantFailure(t, err, evidence.Withheld, 3)
}
