package review

import (
	"slices"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
)

// ownNotes follows the owner's entries, and keeps in their progress the acts that no true note of theirs covers.
//
// A note holds the hash of the one before it, so a true signature on the newest of an unbroken
// run vouches for them all. A new laptop may have years of notes to read, and checks only those.
type ownNotes struct {
	keys     *countersign.Keyring
	progress *progress
	// waiting is the run whose signatures have yet to be checked.
	waiting []countersign.Note
	// hashes are those of the unsigned acts that it has been given. read gives any other entry at which a note ends.
	hashes map[int64]evidence.Hash
	read   func(seq int64) (evidence.Checked, error)
}

// longestRun bounds the notes that wait.
const longestRun = 512

func newOwnNotes(keys *countersign.Keyring, p *progress, read func(seq int64) (evidence.Checked, error)) *ownNotes {
	return &ownNotes{keys: keys, progress: p, hashes: map[int64]evidence.Hash{}, read: read}
}

// add takes the owner's next entry. Its error is that of read, and then nothing has changed.
func (o *ownNotes) add(entry *evidence.Checked) error {
	e := &entry.Parsed
	if countersign.IsAct(e) {
		o.progress.Unsigned, o.hashes[e.Seq] = append(o.progress.Unsigned, e.Seq), entry.Hash
	}
	if e.Action != countersign.ActionCountersign {
		return nil
	}
	note, isNote := o.noteIn(entry)
	if !isNote {
		return nil
	}
	if last, err := o.hashOf(note.Acts.Last()); err != nil || last != note.Last {
		return err
	}
	if n := len(o.waiting); n == longestRun || n > 0 && !follows(note, o.waiting[n-1]) {
		o.settle()
	}
	o.waiting = append(o.waiting, note)
	return nil
}

// noteIn returns an entry's note, if it can be read and could stand there.
func (o *ownNotes) noteIn(entry *evidence.Checked) (_ countersign.Note, ok bool) {
	note, err := countersign.NoteIn(entry.Body)
	return note, err == nil && countersign.Misplaced(note, o.keys.Find(note.Key), &entry.Parsed) == ""
}

func follows(note, earlier countersign.Note) bool {
	return note.Key == earlier.Key && note.Previous == earlier.Hash()
}

func (o *ownNotes) hashOf(seq int64) (evidence.Hash, error) {
	if hash, held := o.hashes[seq]; held {
		return hash, nil
	}
	entry, err := o.read(seq)
	return entry.Hash, err
}

// settle takes the waiting notes up to the newest true one, and drops the rest.
func (o *ownNotes) settle() {
	vouched, p := o.waiting, o.progress
	o.waiting = nil
	for len(vouched) > 0 && !vouched[len(vouched)-1].Verify() {
		vouched = vouched[:len(vouched)-1]
	}
	if len(vouched) == 0 {
		return
	}
	signed := map[int64]bool{}
	for _, note := range vouched {
		i, _ := slices.BinarySearch(p.Unsigned, note.Acts.First())
		for ; i < len(p.Unsigned) && p.Unsigned[i] <= note.Acts.Last(); i++ {
			if seq := p.Unsigned[i]; note.Acts.Has(seq) {
				signed[seq] = true
				delete(o.hashes, seq)
			}
		}
	}
	p.Unsigned = slices.DeleteFunc(p.Unsigned, func(seq int64) bool { return signed[seq] })
	if p.LastNotes == nil {
		p.LastNotes = map[string]evidence.Hash{}
	}
	newest := vouched[len(vouched)-1]
	p.LastNotes[newest.Key.String()] = newest.Hash()
}
