package index

import (
	"cmp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

const (
	// MaxEntries is the most that a segment covers. It keeps every place within 16 bits.
	MaxEntries = 2048
	maxFields  = 24
	maxPlaces  = 1 << 16
	// maxBytes of bodies end a segment early, so that huge records cannot make a huge segment.
	maxBytes = 16 << 20
	// usualCount is about how many different ids, texts or words a segment has. Its maps start with room for them.
	usualCount = 800
)

// A Builder makes one segment from verified entries.
type Builder struct {
	segment Segment
	ids     map[uuid.UUID]uint16
	texts   map[string]uint16
	all     strings.Builder
	words   wordsBuilder
	bytes   int
}

// NewBuilder returns a builder for the entries from first on.
func NewBuilder(first int64) *Builder {
	b := &Builder{
		segment: Segment{First: first, Below: first, texts: texts{ends: []uint32{0}}},
		ids:     make(map[uuid.UUID]uint16, usualCount), texts: make(map[string]uint16, usualCount), words: newWordsBuilder(),
	}
	b.text(nil) // A field that a record lacks has place 0.
	return b
}

// Full reports whether the segment should end here.
func (b *Builder) Full() bool { return len(b.segment.rows) == MaxEntries || b.bytes >= maxBytes }

// Below returns the seq of the entry that comes next.
func (b *Builder) Below() int64 { return b.segment.Below }

// Add takes the next entry. It keeps none of its bytes.
func (b *Builder) Add(c *evidence.Checked) {
	e := &c.Parsed
	r := row{
		subjectType: b.text([]byte(e.SubjectType)), action: b.text([]byte(e.Action)), held: c.Body != nil,
		subject: b.id(e.SubjectID), actor: b.id(e.ActorUserID), ar: b.id(e.ARID), outline: uint16(len(b.segment.values)),
	}
	r.owner = r.ar
	if r.held && e.AboutRecord() {
		b.addRecord(c, &r)
	}
	b.segment.rows, b.bytes = append(b.segment.rows, r), b.bytes+len(c.Body)
	b.segment.Below++
}

// outlines are the members of each kind's outline, by subject type.
var outlines = func() map[string][]string {
	members := map[string][]string{}
	for _, kind := range record.AllKinds() {
		for _, field := range kind.OutlineFields() {
			members[kind.Name] = append(members[kind.Name], field.Name)
		}
	}
	return members
}()

func (b *Builder) addRecord(c *evidence.Checked, r *row) {
	members, values := outlines[c.Parsed.SubjectType], [maxFields]uint16{}
	found := searched(&c.Parsed)
	walk(c.Body, func(quoted []byte) {
		if found {
			b.words.add(len(b.segment.rows), quoted)
		}
	}, func(name, value []byte) {
		if i := slices.IndexFunc(members, func(member string) bool { return member == string(name) }); i >= 0 {
			values[i] = b.text(value)
		}
	})
	named := func(member string) (ar uuid.UUID) {
		if i := slices.Index(members, member); i >= 0 && values[i] != 0 {
			ar, _ = uuid.ParseBytes(unquote([]byte(b.segment.texts.at(values[i])))) // What is not an id names no AR.
		}
		return ar
	}
	if slices.Contains(members, "arId") {
		r.owner = b.id(cmp.Or(named("arId"), named("aboutAr")))
	}
	b.segment.values, r.fields = append(b.segment.values, values[:len(members)]...), uint8(len(members))
	if gaps := record.NotSuppliedIn(c); gaps != nil {
		b.segment.values = append(b.segment.values, b.text([]byte(strings.Join(gaps, " "))))
		r.fields++
	}
}

func (b *Builder) id(id uuid.UUID) uint16 {
	place, ok := b.ids[id]
	if !ok {
		place = uint16(len(b.segment.ids))
		b.ids[id], b.segment.ids = place, append(b.segment.ids, id)
	}
	return place
}

func (b *Builder) text(text []byte) uint16 {
	place, ok := b.texts[string(text)]
	if !ok {
		t := &b.segment.texts
		place = uint16(t.len())
		b.all.Write(text)
		t.all, t.ends = b.all.String(), append(t.ends, uint32(b.all.Len()))
		b.texts[t.at(place)] = place
	}
	return place
}

// Stored is a segment's bytes.
type Stored struct {
	First, Below     int64
	Directory, Words []byte
}

// Finish returns the segment of the entries added.
func (b *Builder) Finish() Stored {
	s := &b.segment
	return Stored{s.First, s.Below, s.encode(), seal(s.First, b.words.encode())}
}
