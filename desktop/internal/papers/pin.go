package papers

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A Pin names the exact version that a reviewer saw: an entry, by its hash.
type Pin struct {
	// Kind and ID are the entry's subject.
	Kind  string        `json:"kind"`
	ID    uuid.UUID     `json:"id"`
	Seq   int64         `json:"seq"`
	Hash  evidence.Hash `json:"hash"`
	Title string        `json:"title"`
}

// PinOf pins the version of r that is in view.
func PinOf(v *view.View, r record.Record) (Pin, error) {
	seq := v.Seq(r)
	if seq == evidence.NoSeq {
		return Pin{}, cmp.Or(v.Err(), fmt.Errorf("that %s is not among the records in view", record.KindOf(r).Noun()))
	}
	return PinEntry(v, seq)
}

// PinEntry pins any entry in view, whether or not it is about a record.
func PinEntry(v *view.View, seq int64) (Pin, error) {
	entry, err := v.Log.Entry(seq)
	if err != nil {
		return Pin{}, err
	}
	line := v.Line(entry)
	title := line.Subject
	if !entry.Parsed.AboutRecord() {
		title = line.What + " · " + line.Who()
	}
	return Pin{entry.Parsed.SubjectType, entry.Parsed.SubjectID, seq, entry.Hash, shorten(title, MaxLine)}, v.Err()
}

// IsZero reports whether the pin names no entry.
func (p Pin) IsZero() bool { return p == Pin{} }

func (p Pin) check() error {
	if p.Hash.IsZero() || p.Seq < 0 {
		return errors.New("a pin must name an entry")
	}
	return cmp.Or(checkText("a pin's kind", p.Kind, MaxText), checkText("a pin's title", p.Title, MaxLine))
}

// Drift is what has become of a pinned version.
type Drift int

// The drifts.
const (
	Same      Drift = iota
	Changed         // a later version exists
	NotInLog        // the log has another entry there, or none: it is another history
	Unchecked       // the replica could not be read
)

func (d Drift) String() string {
	return [...]string{"unchanged", "changed since", "not in this log", "not checked"}[d]
}

// Drift compares the pin with the latest view. The zero Pin never drifts.
func (p Pin) Drift(latest replica.Log) Drift {
	if p.IsZero() {
		return Same
	} else if p.Seq >= latest.Size {
		return NotInLog
	}
	entry, err := latest.Entry(p.Seq)
	switch {
	case err != nil:
		return Unchecked
	case entry.Hash != p.Hash:
		return NotInLog
	case !entry.Parsed.AboutRecord():
		return Same
	}
	switch later, err := latest.Count(replica.Filter{From: p.Seq + 1, SubjectType: p.Kind, Subject: p.ID}); {
	case err != nil:
		return Unchecked
	case later > 0:
		return Changed
	}
	return Same
}
