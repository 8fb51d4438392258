package papers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
)

// MarkType is what sort of mark it is.
type MarkType string

// The types of mark.
const (
	Note MarkType = "note"
	Tag  MarkType = "tag"
	Tick MarkType = "tick"
)

// TickMarks are the texts that a tick may have.
var TickMarks = []string{"Agreed", "Exception", "Follow up", "Not applicable"}

// A Mark is something that a reviewer wrote against an entry. Only a note may
// have no pin, and is then about the review as a whole.
type Mark struct {
	ID   uuid.UUID `json:"id"`
	Type MarkType  `json:"type"`
	Text string    `json:"text"`
	Pin  Pin       `json:"pin,omitzero"`
	At   time.Time `json:"at"`
	// Citation is the passage of a document that a note is about, if any.
	Citation Citation `json:"citation,omitzero"`
}

func (m Mark) key() (kind, uuid.UUID) { return markKind, m.ID }

func (m Mark) check() error {
	if err := checkCitations(m.Citations()...); err != nil {
		return err
	}
	var err error
	switch m.Type {
	case Note:
		err = cmp.Or(checkGiven("the note", m.Text), checkText("the note", m.Text, MaxText))
		if m.Pin.IsZero() {
			return err
		}
	case Tag:
		err = cmp.Or(checkGiven("the tag", m.Text), checkLine("the tag", m.Text))
	case Tick:
		if !slices.Contains(TickMarks, m.Text) {
			err = fmt.Errorf("%.40q is not a tick mark: choose from %s", m.Text, strings.Join(TickMarks, ", "))
		}
	default:
		err = fmt.Errorf("a mark is a note, a tag or a tick, not %.40q", m.Type)
	}
	return cmp.Or(err, m.Pin.check())
}

// AddMark stores a new mark, and returns it with its id and time.
func (p *Papers) AddMark(m Mark) (Mark, error) {
	m.ID, m.At = newID(), p.stamp()
	return m, p.put(m)
}

// Marks returns the marks on any version of a subject, or all marks for the zero
// UUID, oldest first.
func (p *Papers) Marks(subject uuid.UUID) ([]Mark, error) {
	marks, err := list[Mark](p)
	return slices.DeleteFunc(marks, func(m Mark) bool { return subject != uuid.Nil && m.Pin.ID != subject }), err
}
