package checks

import (
	"cmp"
	"maps"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// An archive follows the log, and keeps a stub and the packed steps of each record.
type archive struct {
	stubs
	steps

	// The replay needs each record's previous version whole. Those of the ARs and of the firm's own records
	// are kept for good, since there are few and the rules read them all the time. Of the rest, the
	// recent are kept, up to recentBytes of them, and any other is read again.
	whole      map[*stub]record.Record
	recent     []kept
	recentSize int
	reread     func(seq int64) (evidence.Checked, error)
	// fetched are those that were read again for the entries that come next, by seq.
	fetched map[int64]record.Record

	ledger  ledgerIndex
	scratch scratch
}

// A kept is a whole version that the archive will let go of in its turn.
type kept struct {
	stub *stub
	seq  int32
	size int
}

const recentBytes = 4 << 20

func newArchive(reread func(seq int64) (evidence.Checked, error)) *archive {
	return &archive{stubs: newStubs(), steps: newSteps(), whole: map[*stub]record.Record{}, reread: reread,
		ledger: newLedgerIndex(), scratch: scratch{}}
}

// recall sets what came before an entry.
func (a *archive) recall(e *entry) error {
	if e.kind == nil {
		return nil
	}
	e.prior = a.stubOf(e.kind, e.SubjectID)
	if !e.prior.isCurrent() {
		return nil
	}
	e.before = cmp.Or(a.whole[e.prior], a.fetched[int64(e.prior.readable)])
	if e.before != nil {
		return nil
	}
	held, err := a.reread(int64(e.prior.readable))
	if err == nil {
		e.before = recordIn(&held)
	}
	return err
}

// fetchFor reads together the versions that some entries will need, which is several times quicker than one by one.
func (a *archive) fetchFor(entries []*entry, log replica.Log) error {
	a.fetched = map[int64]record.Record{}
	for _, e := range entries {
		if e.kind == nil {
			continue
		}
		if s := a.stubOf(e.kind, e.SubjectID); s.isCurrent() && a.whole[s] == nil {
			a.fetched[int64(s.readable)] = nil
		}
	}
	for held, err := range log.Pick(slices.Sorted(maps.Keys(a.fetched))...) {
		if err != nil {
			return err
		}
		a.fetched[held.Parsed.Seq] = recordIn(&held)
	}
	return nil
}

func recordIn(held *evidence.Checked) record.Record {
	e := decode(held)
	defer spareEntries.Put(e)
	return e.after
}

// isCurrent reports whether the record's newest version could be read. The stub may be nil.
func (s *stub) isCurrent() bool { return s != nil && !s.stale && int64(s.readable) != evidence.NoSeq }

// file makes an entry its record's newest, and returns the stub.
func (a *archive) file(e *entry, from origin, lost bool) *stub {
	s := e.prior
	if s == nil {
		s = a.open(e)
	}
	next := step{version: version{seq: e.Seq, at: e.At, origin: from}}
	mayEndHole := s.hasHoles && s.stale && !e.BodyHash.IsZero()
	s.newest, s.trail = int32(e.Seq), a.ids.number(e.ARID)
	switch {
	case e.absent:
		next.isHole, next.action, next.lost = true, e.Action, lost
		s.hasHoles, s.stale = true, true
	case e.kind == record.RiskScores:
		// Scores never change, so each is tested as it passes.
		s.stale = true
	case e.after != nil:
		if e.before == nil || !sameToChecks(e.kind, e.before, e.after) {
			next.record = abridge(e.kind, e.after, a.scratch)
		}
		a.keep(s, e)
	case !e.BodyHash.IsZero():
		s.stale = true
	}
	if next.record != nil || next.isHole || mayEndHole || e.prior == nil {
		a.addStep(s, next)
	}
	if e.kind == record.LedgerEntries {
		a.indexLedger(s, e)
	}
	return s
}

func (a *archive) open(e *entry) *stub {
	owner := ownerOf(e)
	s := a.stubAt(a.addStub(key{e.kind, e.SubjectID}, owner))
	s.owner, s.readable = a.ids.number(owner), int32(evidence.NoSeq)
	return s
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

// isKeptWhole reports whether the record is an AR or the firm's own, whose owner is the zero UUID.
func (s *stub) isKeptWhole() bool { return s.owner == 0 || s.kind() == record.ARs }

func (a *archive) keep(s *stub, e *entry) {
	a.whole[s], s.readable, s.stale = e.after, s.newest, false
	if s.isKeptWhole() {
		return
	}
	a.recent, a.recentSize = append(a.recent, kept{s, s.readable, e.size}), a.recentSize+e.size
	for a.recentSize > recentBytes {
		oldest := a.recent[0]
		a.recent, a.recentSize = a.recent[1:], a.recentSize-oldest.size
		if oldest.stub.readable == oldest.seq {
			delete(a.whole, oldest.stub)
		}
	}
}

// endReplay lets go of what only the replay needs.
func (a *archive) endReplay() { a.whole, a.recent, a.fetched, a.ledger = nil, nil, nil, ledgerIndex{} }

// originOf returns an entry as an act of the firm's.
func originOf(e *entry) origin {
	from := origin{seq: e.Seq, user: e.ActorUserID, role: e.ActorRole, reason: e.facts.Reason,
		made: e.prior == nil, imported: e.isImport()}
	// An AR's change of status has its reason in the record.
	if was, ok := e.before.(*record.AR); ok && e.after != nil && e.after.Base().Status != was.Status {
		from.reason = cmp.Or(from.reason, e.after.(*record.AR).Reason)
	}
	return from
}
