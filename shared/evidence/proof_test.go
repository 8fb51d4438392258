package evidence_test

import (
	"bytes"
	"io"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func inclusion(t *testing.T, l *logtest.Log, seq int64) evidence.Inclusion {
	prover, err := evidence.NewProver(int64(len(l.Entries)), []int64{seq})
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range l.Entries {
		prover.Append(evidence.Sum(entry.Event))
	}
	proof, err := prover.Inclusion(seq)
	if err != nil {
		t.Fatal(err)
	}
	return proof
}

// tlog checks each proof against the root, so this also holds Tree to RFC 6962.
func TestEveryEntryOfEverySizeCanBeProved(t *testing.T) {
	l := logOf(t, 1)
	for range 34 {
		goal := l.Checkpoint()
		for seq, entry := range l.Entries {
			text := evidence.Proof{Entry: entry, Inclusion: inclusion(t, l, int64(seq)), Checkpoint: goal}.Text()
			proof, err := evidence.ParseProof(text)
			if err == nil {
				_, err = proof.Verify(l.Key)
			}
			if err != nil {
				t.Fatalf("entry %d of %d: %v", seq, goal.Size, err)
			}
		}
		l.Add(breachEvent(someAR), "", recordOf(someAR))
	}
}

func TestAProofFailsForAnyOtherEntryOrKey(t *testing.T) {
	l := logOf(t, 5)
	proof := evidence.Proof{Entry: l.Entries[2].Clone(), Inclusion: inclusion(t, l, 2), Checkpoint: l.Checkpoint()}
	_, err := proof.Verify(l.Fork().Rekey())
	wantFailure(t, err, evidence.WrongKey, evidence.NoSeq)
	proof.Entry.Event = bytes.Replace(proof.Entry.Event, []byte(`"final":false`), []byte(`"final":true`), 1)
	_, err = proof.Verify(l.Key)
	wantFailure(t, err, evidence.Changed, 2)
}

func TestASliceExposesAnyEntryLeftOut(t *testing.T) {
	l := logOf(t, 3)
	other := breachEvent(officer)
	other.ARID = uuid.New()
	l.Add(other, "", recordOf(officer))
	l.Add(breachEvent(someAR), "", recordOf(someAR))
	l.Add(evidence.Event{Action: evidence.ActionExport, ARID: someAR, SubjectType: evidence.SubjectAccess, SubjectID: officer}, "", "")

	verifySlice := func(seqs ...int64) (evidence.SliceResult, error) {
		var stream []byte
		for _, seq := range seqs {
			stream = evidence.Entry{Event: l.Entries[seq].Event, Body: l.Entries[seq].Body}.AppendLines(stream)
		}
		v, err := evidence.NewSliceVerifier(l.Key, l.Checkpoint(), time.Now())
		if err == nil {
			err = v.Feed(evidence.ReadStream(bytes.NewReader(stream)), func() (evidence.Inclusion, error) {
				if len(seqs) == 0 {
					return evidence.Inclusion{}, io.EOF
				}
				proof := inclusion(t, l, seqs[0])
				seqs = seqs[1:]
				return proof, nil
			}, nil)
		}
		if err != nil {
			return evidence.SliceResult{}, err
		}
		return v.Finish()
	}
	if result, err := verifySlice(1, 2, 4, 5); err != nil || result.Entries != 4 || result.ARID != someAR {
		t.Fatalf("got %+v, %v", result, err)
	}
	_, err := verifySlice(1, 4, 5)
	wantFailure(t, err, evidence.Withheld, 4)
	_, err = verifySlice(1, 2, 4)
	wantFailure(t, err, evidence.Truncated, 5)
	_, err = verifySlice(1, 2, 3, 4, 5)
	wantFailure(t, err, evidence.Malformed, 3)
	l.Entries[2].Body = nil
	_, err = verifySlice(1, 2, 4, 5)
	wantFailure(t, err, evidence.Withheld, 2)
}
