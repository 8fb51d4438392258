package countersign_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	user   = uuid.MustParse("00000000-0000-7000-8000-000000000001")
	signer = must(countersign.NewSigner(user, make([]byte, 32)))
)

func event(action, subjectType string) evidence.Event {
	return evidence.Event{Action: action, ActorRole: "principal-admin", ActorUserID: user, SubjectType: subjectType,
		SubjectID: user, StepUpSeq: 1}
}

// signedLog has n acts, each countersigned. tamper may change each note on its way into the log.
func signedLog(t *testing.T, n int, tamper func(i int, signed []byte) []byte) *logtest.Log {
	l := logtest.New(t, time.Date(2026, 1, 5, 9, 0, 0, 0, time.UTC))
	l.Add(event(countersign.ActionEnrol, evidence.SubjectAccess), fmt.Sprintf(`{"key":%q}`, signer.Key), "")
	statement := countersign.Statement{Tenant: l.Key.Tenant()}
	for i := range n {
		seq := l.Add(event("risk.update", "risk"), "", fmt.Sprintf(`{"id":%q}`, user))
		statement.Acts, statement.Last = countersign.PositionsOf(seq), evidence.Sum(l.Entries[seq].Event)
		note := must(signer.Sign(statement))
		l.Add(event(countersign.ActionCountersign, evidence.SubjectAccess), fmt.Sprintf(`{"note":%q}`, tamper(i, note.Signed)), "")
		statement.Previous = note.Hash()
	}
	return l
}

func audit(t *testing.T, l *logtest.Log) countersign.Report {
	var a countersign.Audit
	if _, err := l.Verify(l.Key, l.Checkpoint(), evidence.Options{Observe: a.Add}); err != nil {
		t.Fatal(err)
	}
	return a.Finish()
}

// Only the newest signature of a run is checked, so a false one must show wherever it is.
func TestAFalseSignatureIsFoundWhereverItStandsInARun(t *testing.T) {
	const acts = 520
	if r := audit(t, signedLog(t, acts, func(_ int, signed []byte) []byte { return signed })); r.Signed != acts || r.Findings != nil {
		t.Fatalf("an honest log has %d signed, and %v", r.Signed, r.Findings)
	}
	for _, at := range []int{0, 1, 511, 512, acts - 1} {
		report := audit(t, signedLog(t, acts, func(i int, signed []byte) []byte {
			if i != at {
				return signed
			}
			forged, digit := bytes.Clone(signed), len(signed)-20
			forged[digit] = "AB"[bytes.Count(signed[digit:digit+1], []byte("A"))]
			return forged
		}))
		act := int64(2 + 2*at)
		if report.Signed != acts-1 || report.ProofOf(user, act) != countersign.Unsigned || report.Findings == nil ||
			report.Findings[0].Fault != countersign.False || !slices.Equal(report.Findings[0].Seqs, []int64{act + 1}) {
			t.Errorf("with note %d false: %d signed, and %v", at, report.Signed, report.Findings)
		}
	}
}

func TestANoteReadsBackAndNothingElsePassesForOne(t *testing.T) {
	acts := countersign.PositionsOf(20, 12, 15, 16, 17, 16)
	signed := string(must(signer.Sign(countersign.Statement{Tenant: user, Acts: acts})).Signed)
	note := must(countersign.ParseNote([]byte(signed)))
	if got := note.Acts.String(); got != "12,15-17,20" || !note.Verify() || note.Key != signer.Key {
		t.Errorf("got %s from %s", got, signed)
	}
	for seq := range int64(25) {
		if want := slices.Contains([]int64{12, 15, 16, 17, 20}, seq); acts.Has(seq) != want {
			t.Errorf("Has(%d) is not %v", seq, want)
		}
	}
	var tooMany []int64
	for i := range int64(countersign.MaxRuns + 1) {
		tooMany = append(tooMany, 2*i)
	}
	for _, positions := range []string{"", "12,12", "15-12", "20,12", "-1", "1e3", "99999999999999999", countersign.PositionsOf(tooMany...).String()} {
		if _, err := countersign.ParseNote([]byte(strings.Replace(signed, "12,15-17,20", positions, 1))); err == nil {
			t.Errorf("the positions %.30q were read", positions)
		}
	}
	for _, other := range []string{"", signed + signed, must(signer.Endorse(signer.Key)).Note, strings.ReplaceAll(signed, "\n", "\r\n")} {
		if _, err := countersign.ParseNote([]byte(other)); err == nil {
			t.Errorf("%q was read as a countersignature", other)
		}
	}
}
