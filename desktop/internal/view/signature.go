package view

import (
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

// ServersWord is what is said of an act that no key of its user's has countersigned.
const ServersWord = "The server's word only"

// Keyring returns the users' own keys. It must not be changed.
func (v *View) Keyring() (*countersign.Keyring, error) { return v.keyring() }

func (v *View) readKeyring() (*countersign.Keyring, error) {
	if v.Log.Size == 0 {
		return new(countersign.Keyring), nil
	}
	return countersign.ReadKeyring(v.Log.Entries(replica.Filter{Actions: countersign.KeyActions()}))
}

// A Signature says whose word an act is. It is zero for an entry that is no user's act.
type Signature struct {
	Text string
	Tone Tone
	// Seq is the countersignature's entry, or 0.
	Seq int64
}

// findSignatures sets the signature of each version, which are in order.
func (v *View) findSignatures(versions []Version) error {
	if v.IsIntake() {
		return nil
	}
	byUser := map[uuid.UUID][]*Version{}
	for i := range versions {
		if e := &versions[i].Parsed; countersign.IsAct(e) {
			versions[i].Signature = Signature{Text: ServersWord, Tone: Neutral}
			byUser[e.ActorUserID] = append(byUser[e.ActorUserID], &versions[i])
		}
	}
	for user, acts := range byUser {
		if err := v.findSignaturesOf(user, acts); err != nil {
			return err
		}
	}
	return nil
}

func (v *View) findSignaturesOf(user uuid.UUID, acts []*Version) error {
	ring, err := v.Keyring()
	if err != nil || ring.Of(user) == nil {
		return err
	}
	acts = slices.DeleteFunc(acts, func(act *Version) bool { return act.Parsed.Seq < ring.Of(user)[0].Seq })
	// An act's countersignature nearly always comes next, so each search stops early.
	for len(acts) > 0 {
		first := acts[0]
		notes := replica.Filter{From: first.Parsed.Seq, Actor: user, Actions: []string{countersign.ActionCountersign}}
		for entry, err := range v.Log.Entries(notes) {
			if err != nil {
				return err
			}
			note, unreadable := countersign.NoteIn(entry.Body)
			covered := func(act *Version) bool { return note.Acts.Has(act.Parsed.Seq) }
			key := ring.Find(note.Key)
			if unreadable != nil || !slices.ContainsFunc(acts, covered) || !note.Holds(key, &entry.Parsed, v.Log.Entry) {
				continue
			}
			for _, act := range acts {
				if covered(act) {
					act.Signature = signedBy(act.Actor, key, entry.Parsed.Seq)
				}
			}
			acts = slices.DeleteFunc(acts, covered)
			if covered(first) {
				break
			}
		}
		if first.Signature.Seq == 0 {
			return nil // Every later note has been read.
		}
	}
	return nil
}

func signedBy(name string, key *countersign.Enrolment, seq int64) Signature {
	if !key.Root().First {
		return Signature{"Signed by a key in " + name + "'s name that no earlier key endorsed", Warn, seq}
	}
	return Signature{"Signed by " + name + "'s own key", Good, seq}
}

// signingSubject names the key or the acts that an entry of package countersign is about.
func signingSubject(entry evidence.Checked) string {
	data, _ := countersign.ReadData(entry.Body) // What cannot be read has no subject.
	if key, err := countersign.ParseKey(data.Key); err == nil {
		return "Key " + key.Fingerprint()
	}
	if note, err := countersign.ParseNote([]byte(data.Note)); err == nil {
		if note.Acts.First() == note.Acts.Last() {
			return "Entry " + evidence.Number(note.Acts.First())
		}
		return fmt.Sprintf("Entries %.60s", note.Acts)
	}
	return ""
}
