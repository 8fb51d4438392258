package review

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A signedLog is one in which the officer has keys.
type signedLog struct {
	*logtest.Log
	t *testing.T
	// previous has the hash of each key's newest note.
	previous map[countersign.Key]evidence.Hash
}

func newSignedLog(t *testing.T) signedLog {
	return signedLog{replicatest.NewLog(t), t, map[countersign.Key]evidence.Hash{}}
}

func (l signedLog) access(action, data string) {
	l.Add(evidence.Event{Action: action, ActorRole: string(record.Officer), ActorUserID: replicatest.Officer,
		SubjectType: evidence.SubjectAccess, SubjectID: replicatest.Officer, StepUpSeq: 1}, data, "")
}

func (l signedLog) enrol(laptop byte) countersign.Signer {
	own, err := countersign.NewSigner(replicatest.Officer, bytes.Repeat([]byte{laptop}, 32))
	replicatest.Check(l.t, err)
	l.access(countersign.ActionEnrol, fmt.Sprintf(`{"key":%q}`, own.Key))
	return own
}

func (l signedLog) act() int64 {
	return replicatest.Put(l.Log, record.Create, &record.AR{LegalName: "Example Advisers Ltd"})
}

func (l signedLog) sign(own countersign.Signer, seq int64, isForged bool) {
	note, err := own.Sign(countersign.Statement{Tenant: l.Key.Tenant(), Acts: countersign.PositionsOf(seq),
		Last: evidence.Sum(l.Entries[seq].Event), Previous: l.previous[own.Key]})
	replicatest.Check(l.t, err)
	l.previous[own.Key] = note.Hash()
	if isForged {
		digit := note.Signed[len(note.Signed)-20:][:1]
		digit[0] = "AB"[bytes.Count(digit, []byte("A"))]
	}
	l.access(countersign.ActionCountersign, fmt.Sprintf(`{"note":%q}`, note.Signed))
}

// officersSigner returns the officer's, on a replica of the log.
func (l signedLog) officersSigner() *signer {
	s := &signer{replica: replicatest.Replica(l.t, l.Log)}
	replicatest.Check(l.t, s.replica.Configure(l.t.Context(), func(s *replica.Settings) {
		s.Account.UserID = replicatest.Officer
	}))
	replicatest.Check(l.t, s.readKeys())
	return s
}

// followed returns the officer's reading of the log.
func (l signedLog) followed() *firstReading {
	reading := &firstReading{owner: replicatest.Officer}
	for seq, entry := range l.Entries {
		checked, err := evidence.Inspect(int64(seq), entry)
		replicatest.Check(l.t, err)
		reading.add(&checked)
	}
	return reading
}

func caughtUp(t *testing.T, s *signer, p progress) progress {
	t.Helper()
	_, err := s.catchUp(&p)
	replicatest.Check(t, err)
	return p
}

// Only the newest signature of a run is checked, so a false one must leave its act unsigned wherever it stands.
func TestAFalseNoteSignsNothingWhereverItStandsInARun(t *testing.T) {
	const acts = longestRun + 8
	log := newSignedLog(t)
	own := log.enrol(1)
	var forged []int64
	for i := range acts {
		seq, isForged := log.act(), i == 0 || i == 2 || i == acts-1
		log.sign(own, seq, isForged)
		if isForged {
			forged = append(forged, seq)
		}
	}
	if p := caughtUp(t, log.officersSigner(), progress{}); !slices.Equal(p.Unsigned, forged) {
		t.Errorf("the unsigned acts are %v, want %v", p.Unsigned, forged)
	}
}

func TestFollowingAFirstSyncFindsWhatReadingAgainWould(t *testing.T) {
	var stopped int
	for seed := range uint64(12) {
		random, log := rand.New(rand.NewPCG(seed, 0)), newSignedLog(t)
		log.act() // Nothing could have signed this.
		laptops := []countersign.Signer{log.enrol(1), log.enrol(2)}
		var acts []int64
		signsTwice := seed%2 == 1
		for range 40 {
			acts = append(acts, log.act())
			// The act to sign is one of the three newest.
			i := max(0, len(acts)-1-random.IntN(3))
			log.sign(laptops[random.IntN(2)], acts[i], random.IntN(8) == 0)
			if !signsTwice {
				acts = slices.Delete(acts, i, i+1)
			}
		}

		s, reading := log.officersSigner(), firstReading{owner: replicatest.Officer}
		held := s.replica.Log()
		// A sync may fail part of the way, and start again.
		for _, below := range []int64{random.Int64N(held.Size), held.Size} {
			for seq := range below {
				entry, err := held.Entry(seq)
				replicatest.Check(t, err)
				reading.add(&entry)
			}
		}
		followed := reading.finish(held)
		if followed.Below < held.Size {
			stopped++
			if !signsTwice {
				t.Errorf("seed %d: it stopped following at entry %d, for no reason", seed, followed.Below)
			}
		}
		got, want := caughtUp(t, s, followed), caughtUp(t, s, progress{})
		if got.Below != want.Below || !slices.Equal(got.Unsigned, want.Unsigned) || !maps.Equal(got.LastNotes, want.LastNotes) {
			t.Errorf("seed %d: following gives %v, and reading again %v", seed, got, want)
		}
	}
	if stopped == 0 {
		t.Error("no log made it stop following, so reading the rest again was not tested")
	}
}

func TestAFirstSyncStopsFollowingAtAnEnrolmentWhoseBodyIsGone(t *testing.T) {
	log := newSignedLog(t)
	enrolment := int64(len(log.Entries))
	log.sign(log.enrol(1), log.act(), false)
	held := replicatest.Replica(t, log.Log).Log()
	log.Entries[enrolment].Body = nil
	if p := log.followed().finish(held); p.Below != enrolment || p.Unsigned != nil {
		t.Errorf("it got to %v, want it to stop at entry %d", p, enrolment)
	}
}

func TestWhatAFirstSyncFollowedCountsOnlyIfItIsWhatWasVerified(t *testing.T) {
	shown, verified := newSignedLog(t), newSignedLog(t)
	shown.sign(shown.enrol(1), shown.act(), false)
	verified.sign(verified.enrol(2), verified.act(), false)
	other := replicatest.Replica(t, verified.Log).Log()
	empty := other
	empty.Size = 0
	for name, log := range map[string]replica.Log{"another log": other, "an empty log": empty} {
		if p := shown.followed().finish(log); p.Below != 0 || p.LastNotes != nil {
			t.Errorf("it has got to %v in %s", p, name)
		}
	}
	if p := verified.followed().finish(other); p.Below != other.Size {
		t.Errorf("it has got to %v in the log that it followed, of %d entries", p, other.Size)
	}
}
