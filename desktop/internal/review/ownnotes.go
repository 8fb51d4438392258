package review

import (
	"slices"

	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

// ownNotes follows the owner's entries, and keeps in their progress the acts that no true note of theirs covers.
//
// A note holds the hash of the one before it, so a true signature on the newest of an unbroken
// run vouches for them all. A new laptop may have years of notes to read, and checks only those.
type ownNotes struct {
	log      replica.Log
	keys     *countersign.Keyring
	progress *progress
	// waiting is the run whose signatures have yet to be checked.
	waiting []countersign.Note
	// lastAct is the owner's newest act, at which the next note nearly always ends.
	lastAct evidence.Checked
}

// longestRun bounds the notes that wait.
const longestRun = 512

func (o *ownNotes) add(entry *evidence.Checked) {
	if countersign.IsAct(&entry.Parsed) {
		o.progress.Unsigned, o.lastAct = append(o.progress.Unsigned, entry.Parsed.Seq), *entry
	}
	if entry.Parsed.Action != countersign.ActionCountersign {
		return
	}
	note, err := countersign.NoteIn(entry.Body)
	if err != nil || countersign.Misplaced(note, o.keys.Find(note.Key), &entry.Parsed) != "" || !o.endsInLog(note) {
		return
	}
	if n := len(o.waiting); n == longestRun || n > 0 && !follows(note, o.waiting[n-1]) {
		o.settle()
	}
	o.waiting = append(o.waiting, note)
}

func follows(note, earlier countersign.Note) bool {
	return note.Key == earlier.Key && note.Previous == earlier.Hash()
}

// endsInLog reports whether the last act of a note is the entry that this log has there.
func (o *ownNotes) endsInLog(note countersign.Note) bool {
	if note.Acts.Last() == o.lastAct.Parsed.Seq {
		return note.Last == o.lastAct.Hash
	}
	last, err := o.log.Entry(note.Acts.Last())
	return err == nil && note.Last == last.Hash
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
			signed[p.Unsigned[i]] = signed[p.Unsigned[i]] || note.Acts.Has(p.Unsigned[i])
		}
	}
	p.Unsigned = slices.DeleteFunc(p.Unsigned, func(seq int64) bool { return signed[seq] })
	if p.LastNotes == nil {
		p.LastNotes = map[string]evidence.Hash{}
	}
	newest := vouched[len(vouched)-1]
	p.LastNotes[newest.Key.String()] = newest.Hash()
}
