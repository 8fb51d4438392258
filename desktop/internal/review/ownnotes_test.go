package review

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// Only the newest signature of a run is checked, so a false one must leave its act unsigned wherever it stands.
func TestAFalseNoteSignsNothingWhereverItStandsInARun(t *testing.T) {
	const acts = longestRun + 8
	own, err := countersign.NewSigner(replicatest.Officer, make([]byte, 32))
	replicatest.Check(t, err)
	log := replicatest.NewLog(t)
	access := func(action, data string) {
		log.Add(evidence.Event{Action: action, ActorRole: string(record.Officer), ActorUserID: replicatest.Officer,
			SubjectType: evidence.SubjectAccess, SubjectID: replicatest.Officer, StepUpSeq: 1}, data, "")
	}
	access(countersign.ActionEnrol, fmt.Sprintf(`{"key":%q}`, own.Key))
	var forged []int64
	statement := countersign.Statement{Tenant: log.Key.Tenant()}
	for i := range acts {
		seq := replicatest.Put(log, record.Create, &record.AR{LegalName: "Example Advisers Ltd"})
		statement.Acts, statement.Last = countersign.PositionsOf(seq), evidence.Sum(log.Entries[seq].Event)
		note, err := own.Sign(statement)
		replicatest.Check(t, err)
		statement.Previous = note.Hash()
		if i == 0 || i == 2 || i == acts-1 {
			digit := note.Signed[len(note.Signed)-20:][:1]
			digit[0], forged = "AB"[bytes.Count(digit, []byte("A"))], append(forged, seq)
		}
		access(countersign.ActionCountersign, fmt.Sprintf(`{"note":%q}`, note.Signed))
	}

	held := replicatest.Replica(t, log).Log()
	keys, err := countersign.ReadKeyring(held.Entries(replica.Filter{Actions: countersign.KeyActions()}))
	replicatest.Check(t, err)
	notes := ownNotes{log: held, keys: keys, progress: new(progress)}
	for entry, err := range held.Entries(replica.Filter{Actor: replicatest.Officer}) {
		replicatest.Check(t, err)
		notes.add(&entry)
	}
	notes.settle()
	if !slices.Equal(notes.progress.Unsigned, forged) {
		t.Errorf("the unsigned acts are %v, want %v", notes.progress.Unsigned, forged)
	}
}
