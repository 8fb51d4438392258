package countersign

import (
	"errors"
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// An Enrolment is what the log says of one key.
type Enrolment struct {
	// Key is zero if the entry's body is gone, until a later entry names the key.
	Key  Key
	User uuid.UUID
	Seq  int64
	At   time.Time
	// First means that its user had no earlier key, which could have endorsed it.
	First bool
	// EndorsedBy is the earlier key that vouches for it, if any does.
	EndorsedBy *Enrolment
	// RevokedIn is the entry that revoked it, or 0.
	RevokedIn int64
}

// Root returns the earliest key from which endorsements lead to this one, which may be itself.
func (e *Enrolment) Root() *Enrolment {
	for e.EndorsedBy != nil {
		e = e.EndorsedBy
	}
	return e
}

// LiveAt reports whether the key had been enrolled, and not revoked, before an entry.
func (e *Enrolment) LiveAt(seq int64) bool {
	return e.Seq < seq && (e.RevokedIn == 0 || seq < e.RevokedIn)
}

// A Keyring follows a log's enrolments, endorsements and revocations. Its zero value is empty.
type Keyring struct {
	// All are in the order of enrolment.
	All    []*Enrolment
	byKey  map[Key]*Enrolment
	byUser map[uuid.UUID][]*Enrolment
}

// ReadKeyring returns the keyring of some entries, and passes over those that it refuses.
func ReadKeyring(entries iter.Seq2[evidence.Checked, error]) (*Keyring, error) {
	ring := new(Keyring)
	for entry, err := range entries {
		if err != nil {
			return nil, err
		}
		_ = ring.Add(&entry) // An audit reports these.
	}
	return ring, nil
}

// Of returns a user's keys, oldest first.
func (k *Keyring) Of(user uuid.UUID) []*Enrolment { return k.byUser[user] }

// Find returns a key's enrolment, or nil.
func (k *Keyring) Find(key Key) *Enrolment { return k.byKey[key] }

// claim is [Keyring.Find], but gives an unknown key an enrolment of its user's whose body is gone, if there is one.
func (k *Keyring) claim(key Key) *Enrolment {
	if found := k.byKey[key]; found != nil {
		return found
	}
	keys := k.byUser[key.User()]
	i := slices.IndexFunc(keys, func(e *Enrolment) bool { return e.Key == Key{} })
	if i < 0 {
		return nil
	}
	keys[i].Key, k.byKey[key] = key, keys[i]
	return keys[i]
}

// Add takes the next entry. If that is about a key but counts for nothing, the error says why.
func (k *Keyring) Add(c *evidence.Checked) error {
	e := &c.Parsed
	switch {
	case !IsOwn(e) || e.Action == ActionCountersign:
		return nil
	case e.StepUpSeq == evidence.NoSeq:
		return errors.New("it has no step-up")
	case isAbsent(c):
		if e.Action == ActionEnrol {
			k.enrol(e, Key{})
		}
		return nil
	}
	data, err := ReadData(c.Body)
	if err != nil {
		return err
	}
	return k.Apply(e, data)
}

// Apply is [Keyring.Add] for an event and its data, which need not be in the log yet.
func (k *Keyring) Apply(e *evidence.Event, data Data) error {
	key, err := ParseKey(data.Key)
	switch {
	case err != nil:
		return err
	case e.Action != ActionRevoke && key.User() != e.ActorUserID:
		return errors.New("the key is in another user's name")
	case e.Action == ActionEnrol:
		// A key whose enrolment has been pruned is enrolled again, and stays as it was.
		if k.Find(key) == nil {
			k.enrol(e, key)
		}
		return nil
	}
	enrolled := k.claim(key)
	switch {
	case enrolled == nil:
		return errors.New("the key was never enrolled")
	case enrolled.RevokedIn != 0:
		return errors.New("the key has been revoked")
	case e.Action == ActionRevoke:
		enrolled.RevokedIn = e.Seq
		return nil
	}
	return k.endorse(e, enrolled, data.Note)
}

func (k *Keyring) enrol(e *evidence.Event, key Key) {
	if k.byKey == nil {
		k.byKey, k.byUser = map[Key]*Enrolment{}, map[uuid.UUID][]*Enrolment{}
	}
	user := e.ActorUserID
	enrolled := &Enrolment{Key: key, User: user, Seq: e.Seq, At: e.At, First: k.byUser[user] == nil}
	k.All, k.byUser[user] = append(k.All, enrolled), append(k.byUser[user], enrolled)
	if key != (Key{}) {
		k.byKey[key] = enrolled
	}
}

func (k *Keyring) endorse(e *evidence.Event, later *Enrolment, signed string) error {
	key, ok := endorser(signed, later.Key)
	if !ok {
		return errors.New("the endorsement's signature is false")
	}
	earlier := k.claim(key)
	if earlier == nil || earlier.User != later.User || earlier.Seq >= later.Seq || !earlier.LiveAt(e.Seq) {
		return errors.New("only an earlier key of the same user, not revoked, can endorse a key")
	}
	if later.EndorsedBy == nil || earlier.Root().Seq < later.Root().Seq {
		later.EndorsedBy = earlier
	}
	return nil
}
