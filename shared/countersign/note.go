package countersign

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
)

// MaxRuns is the most runs of positions that one note holds.
const MaxRuns = 1000

const (
	noteLabel = "counterfoil-countersignature/1"
	// maxNote leaves room for MaxRuns of the longest runs.
	maxNote = 48 << 10
)

// A Statement is what a user signs: that they made these entries of this firm's log.
type Statement struct {
	Tenant uuid.UUID
	Acts   Positions
	// Last is the hash of the last act's event, and so of all the log up to it.
	Last evidence.Hash
	// Previous is the [Note.Hash] of the key's previous note, or zero for its first.
	Previous evidence.Hash
}

// A Note is a signed statement. Until [Note.Verify] passes, it is only the word of whoever supplied it.
type Note struct {
	Statement
	Key    Key
	Signed []byte
}

// Sign returns the signer's note of a statement.
func (s Signer) Sign(st Statement) (Note, error) {
	signed, err := s.sign(fmt.Sprintf("%s\n%s\n%s\n%s\n%s\n%s\n",
		noteLabel, st.Tenant, s.Key, st.Acts, st.Last, st.Previous))
	if err != nil {
		return Note{}, err
	}
	return ParseNote([]byte(signed))
}

// ParseNote reads a note, and does not check its signature.
func ParseNote(signed []byte) (n Note, err error) {
	var lines [8][]byte
	rest := signed
	for i := range lines {
		lines[i], rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	if len(signed) > maxNote || string(lines[0]) != noteLabel || len(lines[6]) > 0 || len(lines[7]) == 0 || len(rest) > 0 {
		return Note{}, errors.New("it is not a countersignature of six lines with one signature")
	}
	n.Key, n.Signed = Key{string(lines[2])}, signed
	if n.Acts, err = parsePositions(lines[3]); err != nil {
		return Note{}, err
	}
	if err := errors.Join(n.Tenant.UnmarshalText(lines[1]), n.Last.UnmarshalText(lines[4]),
		n.Previous.UnmarshalText(lines[5])); err != nil {
		return Note{}, errors.New("its firm or one of its hashes cannot be read")
	}
	return n, nil
}

// NoteIn reads the note in the body of an [ActionCountersign] entry.
func NoteIn(body []byte) (Note, error) {
	signed, err := noteIn(body)
	if err != nil {
		return Note{}, err
	}
	return ParseNote(signed)
}

// Verify reports whether the key that the note names did sign it.
func (n Note) Verify() bool {
	_, ok := n.Key.open(n.Signed)
	return ok
}

// Hash returns the hash of the whole note, signature and all.
func (n Note) Hash() evidence.Hash { return evidence.Sum(n.Signed) }

// Holds reports whether the note, logged as the event e, is a true countersignature in that
// log. key is the enrolment of the key that it names, or nil, and entry reads the log.
func (n Note) Holds(key *Enrolment, e *evidence.Event, entry func(seq int64) (evidence.Checked, error)) bool {
	if Misplaced(n, key, e) != "" {
		return false
	}
	last, err := entry(n.Acts.Last())
	return err == nil && last.Hash == n.Last && n.Verify()
}
