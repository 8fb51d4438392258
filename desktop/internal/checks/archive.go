package checks

import (
	"cmp"
	"errors"
	"unique"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// An archive follows the log, and keeps a trace of each record.
type archive struct {
	traces map[key]*trace
	// byOwner are in the order of creation, by kind and AR. The zero UUID has the firm's own.
	byOwner map[key][]*trace
	byKind  map[*record.Kind][]*trace
	// owners are the ARs that records name, and the zero UUID.
	owners map[uuid.UUID]bool
	// unused are the traces made ahead. The collector marks a few arrays far sooner than a million scattered traces.
	unused []trace

	// The replay needs each record's previous version whole. The newest are kept to
	// hand, up to recentBytes of them, and any other is read again.
	recent     []kept
	recentSize int
	reread     func(seq int64) (evidence.Checked, error)

	ledger ledgerIndex
}

// A kept is a whole version that the archive will let go of in its turn.
type kept struct {
	trace *trace
	seq   int64
	size  int
}

const recentBytes, tracesAtOnce = 4 << 20, 1024

func newArchive(reread func(seq int64) (evidence.Checked, error)) *archive {
	return &archive{
		traces: map[key]*trace{}, byOwner: map[key][]*trace{}, byKind: map[*record.Kind][]*trace{},
		owners: map[uuid.UUID]bool{uuid.Nil: true}, reread: reread, ledger: newLedgerIndex(),
	}
}

// recall sets what came before an entry.
func (a *archive) recall(e *entry) error {
	e.prior = a.traces[key{e.kind, e.SubjectID}]
	if e.prior == nil || e.prior.stale || !e.prior.hasVersions() {
		return nil
	}
	e.before = e.prior.whole
	if e.before != nil {
		return nil
	}
	held, err := a.reread(e.prior.heldAt)
	if err == nil {
		e.before = decode(&held).after
	}
	return err
}

// file makes an entry its record's newest, and returns the trace.
func (a *archive) file(e *entry, from origin, lost bool) *trace {
	t := e.prior
	if t == nil {
		t = a.open(e)
	}
	t.newest, t.trail = e.Seq, e.ARID
	if last := len(t.holes) - 1; last >= 0 && t.holes[last].until.IsZero() && !e.BodyHash.IsZero() {
		t.holes[last].until = e.At
	}
	switch {
	case e.absent:
		t.holes, t.stale = append(t.holes, hole{seq: e.Seq, action: e.Action, from: e.At, lost: lost}), true
	case e.kind == record.RiskScores:
		// Scores outnumber all other records and never change, so each is tested as it passes.
		t.stale = true
	case e.after != nil:
		if e.before == nil || !sameToChecks(e.kind, e.before, e.after) {
			t.add(version{record: abridge(e.kind, e.after), seq: e.Seq, at: e.At, origin: from})
		}
		a.keep(t, e)
	case !e.BodyHash.IsZero():
		t.stale = true
	}
	if e.kind == record.LedgerEntries {
		a.ledger.add(t, e)
	}
	return t
}

func (a *archive) open(e *entry) *trace {
	if len(a.unused) == 0 {
		a.unused = make([]trace, min(len(a.traces)+1, tracesAtOnce))
	}
	t := &a.unused[0]
	a.unused = a.unused[1:]
	*t = trace{key: key{e.kind, e.SubjectID}, owner: ownerOf(e), first: e.Seq, imported: e.isImport(),
		entered: unique.Make(e.day()).Value()}
	shelf := key{e.kind, t.owner}
	a.traces[t.key], a.owners[t.owner] = t, true
	a.byOwner[shelf], a.byKind[e.kind] = append(a.byOwner[shelf], t), append(a.byKind[e.kind], t)
	return t
}

// ownerOf returns the AR with which an entry's record is tested, or the zero UUID for the firm.
func ownerOf(e *entry) uuid.UUID {
	switch {
	case !e.kind.OfAR && e.kind != record.ARs:
		// A user is the firm's to answer for, whichever AR they work at.
		return uuid.Nil
	case e.after != nil:
		return record.About(e.after)
	}
	return e.ARID
}

// keep holds the firm's own records whole for good, since there are few and the rules read all of them.
func (a *archive) keep(t *trace, e *entry) {
	t.whole, t.heldAt, t.stale = e.after, e.Seq, false
	if t.owner == uuid.Nil {
		return
	}
	a.recent, a.recentSize = append(a.recent, kept{t, e.Seq, e.size}), a.recentSize+e.size
	for a.recentSize > recentBytes {
		oldest := a.recent[0]
		a.recent, a.recentSize = a.recent[1:], a.recentSize-oldest.size
		if oldest.trace.heldAt == oldest.seq {
			oldest.trace.whole = nil
		}
	}
}

// endReplay lets go of what only the replay needs.
func (a *archive) endReplay() {
	for _, each := range a.recent {
		each.trace.whole = nil
	}
	a.recent, a.ledger = nil, ledgerIndex{}
}

// current returns a record as the server then held it, or nil if that is not known. An AR's is abridged.
func (t *trace) current() record.Record {
	switch {
	case t == nil || t.stale || !t.hasVersions():
		return nil
	case t.owner == uuid.Nil:
		return t.whole
	}
	return t.latest()
}

// A source is the archive as a [record.Source], for running an action's own hook again.
type source struct {
	*archive
	// partial is set once the hook has asked for something that the archive lacks.
	partial bool
}

var errNotHeld = errors.New("a record that it rests on is not in the log")

func (s *source) Get(kind *record.Kind, id uuid.UUID) (record.Record, error) {
	t := s.traces[key{kind, id}]
	if r := t.current(); r != nil {
		return r, nil
	}
	s.partial = s.partial || t != nil
	return nil, errNotHeld
}

func (s *source) List(kind *record.Kind, ar uuid.UUID) (records []record.Record, err error) {
	traces := s.byKind[kind]
	if ar != uuid.Nil {
		traces = s.byOwner[key{kind, ar}]
	}
	for _, t := range traces {
		if r := t.current(); r != nil {
			records = append(records, r)
		} else {
			s.partial = true
		}
	}
	if kind == record.Firms && records == nil {
		return nil, errNotHeld
	}
	return records, nil
}

// originOf returns an entry as an act of the firm's.
func originOf(e *entry) origin {
	from := origin{seq: e.Seq, user: e.ActorUserID, role: unique.Make(e.ActorRole).Value(), reason: e.facts.Reason,
		made: e.prior == nil, imported: e.isImport()}
	// An AR's change of status has its reason in the record.
	if was, ok := e.before.(*record.AR); ok && e.after != nil && e.after.Base().Status != was.Status {
		from.reason = cmp.Or(from.reason, e.after.(*record.AR).Reason)
	}
	return from
}
