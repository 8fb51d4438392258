package index

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// Edition names the function from entries to segments. Stored segments of any
// other edition must be made again. Raise the number with any change to a segment's bytes.
var Edition = func() string {
	text := []byte("3")
	for _, kind := range record.AllKinds() {
		text = fmt.Append(text, ";", kind.Name)
		for _, field := range kind.OutlineFields() {
			text = fmt.Append(text, " ", field.Name)
		}
	}
	return evidence.Sum(text).String()[:16]
}()

// A Segment is the directory of the entries from First up to, but not including, Below. It never
// changes. Stored, it is a list of ids, a list of texts, and a row for each entry, in which each
// column is a place in one of those lists. Every number is a uvarint.
type Segment struct {
	First, Below int64
	// Words returns the segment's words, which are stored apart from it.
	// Whoever decodes the segment must set this.
	Words func() (Words, error)

	ids   []uuid.UUID
	texts texts
	rows  []row
	// values are the places in texts of each row's outline, end to end.
	values []uint16
	// titles is [Segment.findTitles], done once.
	titles func() []uint16
}

// texts are strings end to end. A million entries have some hundreds of thousands,
// and apart they would each cost a cache miss to read and a pointer to collect.
type texts struct {
	all string
	// The text in place i is all[ends[i]:ends[i+1]].
	ends []uint32
}

func (t *texts) at(place uint16) string { return t.all[t.ends[place]:t.ends[int(place)+1]] }

func (t *texts) len() int { return len(t.ends) - 1 }

type row struct {
	// These are places in texts.
	subjectType, action uint16
	// These are places in ids. The owner is the AR that the record names itself, even if its event names another.
	subject, actor, ar, owner uint16
	// The outline is values[outline:][:fields]. In an intake, one more value may name what was not supplied.
	outline uint16
	fields  uint8
	held    bool
}

func (s *Segment) encode() []byte {
	b := binary.AppendUvarint(nil, uint64(len(s.ids)))
	for _, id := range s.ids {
		b = append(b, id[:]...)
	}
	b = binary.AppendUvarint(b, uint64(s.texts.len()))
	for place := range s.texts.len() {
		text := s.texts.at(uint16(place))
		b = append(binary.AppendUvarint(b, uint64(len(text))), text...)
	}
	for _, r := range s.rows {
		shape := uint16(r.fields) << 1
		if r.held {
			shape |= 1
		}
		for _, column := range [...]uint16{r.subjectType, r.action, r.subject, r.actor, r.ar, r.owner, shape} {
			b = binary.AppendUvarint(b, uint64(column))
		}
		for _, value := range s.values[r.outline:][:r.fields] {
			b = binary.AppendUvarint(b, uint64(value))
		}
	}
	return seal(s.First, b)
}

// Decode reads the stored directory of the entries from first and below another.
func Decode(first, below int64, stored []byte) (*Segment, error) {
	in := open(first, stored)
	if in.failed || below <= first || below-first > MaxEntries {
		return nil, ErrCorrupt
	}
	s := &Segment{First: first, Below: below, rows: make([]row, below-first), ids: make([]uuid.UUID, in.number(maxPlaces))}
	for i := range s.ids {
		copy(s.ids[i][:], in.bytes(len(uuid.Nil)))
	}
	var all []byte
	s.texts.ends = make([]uint32, in.number(maxPlaces)+1)
	for i := range s.texts.len() {
		all = append(all, in.bytes(in.number(evidence.MaxLine))...)
		s.texts.ends[i+1] = uint32(len(all))
	}
	s.texts.all = string(all)
	text := func() uint16 { return uint16(in.number(s.texts.len())) }
	id := func() uint16 { return uint16(in.number(len(s.ids))) }
	for i := range s.rows {
		r := row{
			subjectType: text(), action: text(), subject: id(), actor: id(), ar: id(),
			owner: id(), outline: uint16(len(s.values)),
		}
		shape := in.number(2 * maxFields)
		r.fields, r.held = uint8(shape>>1), shape&1 == 1
		for range r.fields {
			s.values = append(s.values, text())
		}
		s.rows[i] = r
	}
	if in.failed || len(in.rest) > 0 {
		return nil, ErrCorrupt
	}
	s.values = slices.Clone(s.values) // Growing has left it room to spare.
	s.titles = sync.OnceValue(s.findTitles)
	return s, nil
}

// An Entry is what a segment holds of one.
type Entry struct {
	segment *Segment
	row     *row
	Seq     int64
}

// Entry returns one of the segment's entries.
func (s *Segment) Entry(seq int64) Entry { return Entry{s, &s.rows[seq-s.First], seq} }

// SubjectType returns the event's.
func (e Entry) SubjectType() string { return e.segment.texts.at(e.row.subjectType) }

// Action returns the event's.
func (e Entry) Action() string { return e.segment.texts.at(e.row.action) }

// Subject returns the event's subjectId.
func (e Entry) Subject() uuid.UUID { return e.segment.ids[e.row.subject] }

// Actor returns the event's actorUserId.
func (e Entry) Actor() uuid.UUID { return e.segment.ids[e.row.actor] }

// AR returns the event's arId.
func (e Entry) AR() uuid.UUID { return e.segment.ids[e.row.ar] }

// Outline returns the JSON value of one of the record's [record.Kind.OutlineFields], or "" if it has none.
func (e Entry) Outline(field int) string {
	if field >= int(e.row.fields) {
		return ""
	}
	return e.segment.texts.at(e.segment.values[int(e.row.outline)+field])
}

// NotSupplied returns what [record.NotSuppliedIn] gives for the entry, whose record is of the given kind.
func (e Entry) NotSupplied(kind *record.Kind) []string {
	if names := e.Outline(len(kind.OutlineFields())); names != "" {
		return strings.Fields(names)
	}
	return nil
}
