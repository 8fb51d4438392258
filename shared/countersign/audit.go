package countersign

import (
	"cmp"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// An Audit checks every countersignature in a log, in one pass. Its zero value is ready.
// What it finds is evidence only once the log itself has been verified.
//
// A note holds the hash of its key's previous note, so a true signature on the newest
// of an unbroken run vouches for them all. Only that one is checked.
type Audit struct {
	keys    Keyring
	signers map[uuid.UUID]*signerState
	chains  map[*Enrolment]*chain
	faults  faults
}

// runLength bounds how many notes of one key are held while they wait for a later one.
const runLength = 512

// A signerState follows one user, from their first key on.
type signerState struct {
	// unsigned are their acts that no checked note covers, in order.
	unsigned []act
	// goneAt is their last countersignature whose body is absent, or 0.
	goneAt int64
}

type act struct {
	seq  int64
	hash evidence.Hash
}

// A chain follows one key's notes.
type chain struct {
	key *Enrolment
	// waiting are notes, each of which follows the one before, whose signatures have yet to be checked.
	waiting []loggedNote
	// head is the newest true note, and signed counts the acts that the true ones cover.
	head   loggedNote
	signed int64
}

type loggedNote struct {
	Note
	seq  int64
	hash evidence.Hash
}

// Add takes the next entry. It may be given only those for which [IsAct] or [IsOwn] holds.
func (a *Audit) Add(c *evidence.Checked) {
	e := &c.Parsed
	switch {
	case !IsOwn(e):
		if signer := a.signers[e.ActorUserID]; signer != nil && IsAct(e) {
			signer.unsigned = append(signer.unsigned, act{e.Seq, c.Hash})
		}
	case e.Action != ActionCountersign:
		a.addKeyEvent(c)
	case !isAbsent(c):
		a.addNote(c)
	case a.signers[e.ActorUserID] != nil:
		a.signers[e.ActorUserID].goneAt = e.Seq
	}
}

func (a *Audit) addKeyEvent(c *evidence.Checked) {
	user := c.Parsed.ActorUserID
	if err := a.keys.Add(c); err != nil {
		a.faults.add(user, c.Parsed.Seq, Fault("is about a key, but counts for nothing: "+err.Error()))
	}
	if a.signers == nil {
		a.signers, a.chains = map[uuid.UUID]*signerState{}, map[*Enrolment]*chain{}
	}
	if a.signers[user] == nil && a.keys.Of(user) != nil {
		a.signers[user] = new(signerState)
	}
}

func (a *Audit) addNote(c *evidence.Checked) {
	e := &c.Parsed
	note, err := NoteIn(c.Body)
	if err != nil {
		a.faults.add(e.ActorUserID, e.Seq, Unreadable)
		return
	}
	key := a.keys.claim(note.Key)
	if fault := Misplaced(note, key, e); fault != "" {
		a.faults.add(e.ActorUserID, e.Seq, fault)
		return
	}
	ch := a.chains[key]
	if ch == nil {
		ch = &chain{key: key}
		a.chains[key] = ch
	}
	if n := len(ch.waiting); n == runLength || n > 0 && ch.waiting[n-1].hash != note.Previous {
		a.check(ch)
	}
	ch.waiting = append(ch.waiting, loggedNote{note, e.Seq, note.Hash()})
}

// Misplaced says why a note cannot stand as the event e whatever its signature, or
// returns "". key is the enrolment of the key that it names, or nil.
func Misplaced(n Note, key *Enrolment, e *evidence.Event) Fault {
	switch {
	case key == nil || key.User != e.ActorUserID:
		return NotEnrolled
	case !key.LiveAt(e.Seq):
		return Revoked
	case n.Tenant != e.TenantID || n.Acts.First() <= key.Seq || n.Acts.Last() >= e.Seq:
		return Rewritten
	}
	return ""
}

// check settles a chain's waiting notes. Those after the newest true one are false.
func (a *Audit) check(ch *chain) {
	user, vouched := ch.key.User, len(ch.waiting)
	for vouched > 0 && !ch.waiting[vouched-1].Verify() {
		vouched--
	}
	signer := a.signers[user]
	for _, n := range ch.waiting[:vouched] {
		if n.Previous != ch.head.hash && signer.goneAt <= ch.head.seq {
			a.faults.add(user, n.seq, Gap)
		}
		ch.head = n
		if signer.made(act{n.Acts.Last(), n.Last}) {
			ch.signed += signer.strike(n.Acts)
		} else {
			a.faults.add(user, n.seq, Rewritten)
		}
	}
	for _, n := range ch.waiting[vouched:] {
		a.faults.add(user, n.seq, False)
	}
	ch.waiting = ch.waiting[:0]
}

func (s *signerState) search(seq int64) (int, bool) {
	return slices.BinarySearchFunc(s.unsigned, seq, func(a act, seq int64) int { return cmp.Compare(a.seq, seq) })
}

// made reports whether the log has that very act, awaiting its signature.
func (s *signerState) made(claimed act) bool {
	i, found := s.search(claimed.seq)
	return found && s.unsigned[i] == claimed
}

// strike takes some acts off the unsigned ones, and returns how many there were.
func (s *signerState) strike(signed Positions) int64 {
	from, _ := s.search(signed.First())
	to, _ := s.search(signed.Last() + 1)
	left := slices.DeleteFunc(s.unsigned[from:to], func(a act) bool { return signed.Has(a.seq) })
	if from+len(left) == 0 {
		s.unsigned = s.unsigned[to:] // This is the usual case, and moves nothing.
	} else {
		s.unsigned = slices.Delete(s.unsigned, from+len(left), to)
	}
	return int64(to - from - len(left))
}
