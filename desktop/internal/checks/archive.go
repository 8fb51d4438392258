package checks

import (
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A version is an entry about a record, beside what came before it.
type version struct {
	*evidence.Event
	// kind is nil if this program does not know it.
	kind *record.Kind
	// after is the record in the entry. It is nil if that is erased, unreadable or was never there.
	after              record.Record
	erased, unreadable bool
	facts              record.Facts
	// prior is nil in a record's first entry.
	prior *trace
}

func (v *version) day() day.Date { return day.Of(v.At) }

func (v *version) isImport() bool { return v.Action == v.SubjectType+"."+record.Import }

// before returns the record as the previous entry left it, or nil if that is not known.
func (v *version) before() record.Record {
	if v.prior == nil || v.prior.stale {
		return nil
	}
	return v.prior.record
}

// A trace is all that is kept of one record's entries.
type trace struct {
	// seq is the newest entry, and ar the trail that it is in.
	seq int64
	ar  uuid.UUID
	// first is the first entry, and entered its day.
	first   int64
	entered day.Date
	// record is the newest version that could be read, from the entry heldAt.
	record record.Record
	heldAt int64
	// stale means that the newest version could not be read, and holed that some version could not.
	stale, holed bool
}

// A key is an id within a kind: a user and their profile have the same id.
type key struct {
	kind *record.Kind
	id   uuid.UUID
}

// An archive follows the log, and keeps the newest version of each record and no other.
type archive struct {
	traces map[key]*trace
	// lists are in the order of creation, by kind and AR. The zero UUID lists a whole kind.
	lists map[key][]*trace
}

func newArchive() archive { return archive{map[key]*trace{}, map[key][]*trace{}} }

// tested reports whether any check looks at such an event. Most of a log is reads and syncs, and none does.
func tested(e *evidence.Event) bool {
	return e.AboutRecord() || e.Action == evidence.ActionStepUp
}

// decode returns the version in an entry, but for its prior.
func decode(entry *evidence.Checked) *version {
	v := &version{Event: new(entry.Parsed), erased: entry.Body == nil && !entry.Parsed.BodyHash.IsZero()}
	if kind := record.Lookup(v.SubjectType); kind != nil && kind.Name == v.SubjectType {
		v.kind = kind
	}
	if entry.Body == nil || v.kind == nil && v.Action != evidence.ActionStepUp {
		return v
	}
	body, err := evidence.ParseBody(entry.Body)
	if body.Data != nil {
		v.facts = record.DecodeFacts(body.Data)
	}
	if v.kind != nil && body.Record != nil {
		v.after, err = v.kind.Decode(body.Record)
	}
	if v.unreadable = err != nil || v.after != nil && v.after.Base().ID != v.SubjectID; v.unreadable {
		v.after = nil
	}
	return v
}

// file makes the version its record's newest.
func (a archive) file(v *version) {
	t := v.prior
	if t == nil {
		t = &trace{first: v.Seq, entered: v.day()}
		a.traces[key{v.kind, v.SubjectID}] = t
		a.list(v, t)
	}
	t.seq, t.ar = v.Seq, v.ARID
	switch {
	case v.erased || v.unreadable:
		t.stale, t.holed = true, true
	case v.kind == record.RiskScores:
		// Scores outnumber all other records and never change, so each is tested as it passes.
		t.stale = true
	case v.after != nil:
		t.record, t.heldAt, t.stale = v.after, v.Seq, false
	}
}

// list files a record under the AR that it names itself, even if its event names another.
func (a archive) list(v *version, t *trace) {
	owner := v.ARID
	if v.after != nil {
		owner = record.Owner(v.after)
	}
	a.lists[key{kind: v.kind}] = append(a.lists[key{kind: v.kind}], t)
	if owner != uuid.Nil {
		a.lists[key{v.kind, owner}] = append(a.lists[key{v.kind, owner}], t)
	}
}

// traceOf returns the trace of a record that came from the archive.
func (a archive) traceOf(r record.Record) *trace { return a.traces[key{record.KindOf(r), r.Base().ID}] }

// all returns one AR's records of a type, or everyone's for the zero UUID, oldest first.
func all[R record.Record](a archive, ar uuid.UUID) (records []R) {
	var none R
	for _, t := range a.lists[key{record.KindOf(none), ar}] {
		if t.record != nil {
			records = append(records, t.record.(R))
		}
	}
	return records
}

// one returns the newest version of a record that could be read, or nil.
func one[R record.Record](a archive, id uuid.UUID) (r R) {
	if t := a.traces[key{record.KindOf(r), id}]; t != nil && t.record != nil {
		return t.record.(R)
	}
	return r
}

// A source is the archive as a [record.Source], for running an action's own hook again.
type source struct {
	archive
	// partial is set once the hook has asked for something that the archive lacks.
	partial bool
}

var errNotHeld = errors.New("a record that it rests on is not in the log")

func (s *source) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	t := s.traces[key{kind, id}]
	if t == nil || t.stale || t.record == nil {
		s.partial = s.partial || t != nil
		return nil, errNotHeld
	}
	return t.record, nil
}

func (s *source) List(kind *record.Kind, ar uuid.UUID) (records []record.Record, err error) {
	for _, t := range s.lists[key{kind, ar}] {
		if t.stale || t.record == nil {
			s.partial = true
		} else {
			records = append(records, t.record)
		}
	}
	if kind == record.Firms && records == nil {
		return nil, errNotHeld
	}
	return records, nil
}
