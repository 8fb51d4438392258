package checks

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A ledgerIndex lets the replay find a transaction without reading the rest of its ledger.
type ledgerIndex struct {
	entries finder[record.LedgerKey]
	// partial are the ARs with an entry that is absent or cannot be read.
	partial map[uuid.UUID]bool
}

func newLedgerIndex() ledgerIndex {
	return ledgerIndex{newFinder[record.LedgerKey](), map[uuid.UUID]bool{}}
}

// indexLedger takes an entry of the log that has just been filed under s.
func (a *archive) indexLedger(s *stub, e *entry) {
	written, readable := e.after.(*record.LedgerEntry)
	if !readable {
		a.ledger.partial[a.ids.values[s.owner]] = true
		return
	}
	n, _ := a.numberOf(e.kind, s.id)
	for _, key := range written.Keys() {
		if a.firstWith(key) == nil {
			a.ledger.entries.add(key, n)
		}
	}
}

// firstWith returns the first ledger entry to have had a key, or nil.
func (a *archive) firstWith(key record.LedgerKey) *stub {
	n, found := a.ledger.entries.find(key, func(n stubNumber) bool {
		for each := range a.stepsOf(a.stubAt(n)) {
			if hasKey(each.record, key) {
				return true
			}
		}
		return false
	})
	if !found {
		return nil
	}
	return a.stubAt(n)
}

func hasKey(r record.Record, key record.LedgerKey) bool {
	e, held := r.(*record.LedgerEntry)
	return held && slices.Contains(e.Keys(), key)
}

var _ record.LedgerIndex = (*source)(nil)

func (s *source) FindEntry(key record.LedgerKey) (*record.LedgerEntry, error) {
	s.partial = s.partial || s.ledger.partial[key.AR]
	// A dishonest server may since have changed the entry.
	if r := s.current(s.firstWith(key)); hasKey(r, key) {
		return r.(*record.LedgerEntry), nil
	}
	return nil, nil
}
