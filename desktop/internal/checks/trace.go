package checks

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A trace is one record's history, as the tests read it. It is unpacked from the archive only while it is needed.
type trace struct {
	key
	// owner is the AR that the record names itself, even if its events name another.
	owner uuid.UUID
	// first is the record's first entry, on the day entered, and newest its last.
	first, newest int64
	entered       day.Date
	imported      bool
	// versions are those in which a tested field changed, oldest first.
	versions []version
	holes    []hole
	// status is what the record's actions have left it in, or "" if they do not say.
	status record.Status
	// flawed means that some version is invalid or cannot be read.
	flawed bool
	// edits are found when they are first asked for.
	edits      []edit
	editsFound bool
}

// A version is a record as an entry left it, abridged to the fields that checks read.
type version struct {
	record record.Record
	seq    int64
	at     time.Time
	// origin is the entry behind it. That is an earlier one if the server copied a value from another record.
	origin origin
}

// An origin is an entry as the firm's own act: whose it was, and why.
type origin struct {
	seq    int64
	user   uuid.UUID
	role   string
	reason string
	// made means that the entry made a record, and imported that an import did.
	made, imported bool
}

func (v *version) day() day.Date { return day.Of(v.at) }

// A hole is an entry whose body is absent.
type hole struct {
	seq    int64
	action string
	// The version was in force from one moment until the record's next entry, if it has one.
	from, until time.Time
	// lost means that the firm admits losing it. Otherwise it was lawfully deleted.
	lost bool
}

func (a *archive) unpack(s *stub) *trace {
	t := &trace{key: key{s.kind(), s.id}, owner: a.ids.values[s.owner], newest: int64(s.newest), status: a.statusOf(s),
		flawed: s.flawed}
	// The steps come newest first, so the one in hand is that which followed the next.
	var inHand step
	for each := range a.stepsOf(s) {
		if each.record != nil {
			t.versions = append(t.versions, each.version)
		} else if each.isHole {
			t.holes = append(t.holes, hole{each.seq, each.action, each.at, inHand.at, each.lost})
		}
		inHand = each
	}
	slices.Reverse(t.versions)
	slices.Reverse(t.holes)
	t.first, t.entered, t.imported = inHand.seq, inHand.day(), inHand.origin.imported
	return t
}

// doubt says why the record's history is not to be relied on, or returns "".
func (t *trace) doubt() string {
	switch {
	case t.flawed:
		return "is invalid or cannot be read"
	case slices.ContainsFunc(t.holes, func(h hole) bool { return h.lost }):
		return "has been lost"
	}
	return ""
}
