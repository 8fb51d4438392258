package checks

import (
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// A ledgerIndex lets the replay find a transaction without reading the rest of its ledger.
type ledgerIndex struct {
	entries map[record.LedgerKey]*trace
	// partial are the ARs with an entry that is absent or cannot be read.
	partial map[uuid.UUID]bool
}

func newLedgerIndex() ledgerIndex {
	return ledgerIndex{entries: map[record.LedgerKey]*trace{}, partial: map[uuid.UUID]bool{}}
}

// add takes an entry of the log that has just been filed under t.
func (index ledgerIndex) add(t *trace, e *entry) {
	written, readable := e.after.(*record.LedgerEntry)
	if !readable {
		index.partial[t.owner] = true
		return
	}
	for _, key := range written.Keys() {
		if index.entries[key] == nil {
			index.entries[key] = t
		}
	}
}

var _ record.LedgerIndex = (*source)(nil)

func (s *source) FindEntry(key record.LedgerKey) (*record.LedgerEntry, error) {
	s.partial = s.partial || s.ledger.partial[key.AR]
	// A dishonest server may since have changed the entry.
	if e, held := s.ledger.entries[key].current().(*record.LedgerEntry); held && slices.Contains(e.Keys(), key) {
		return e, nil
	}
	return nil, nil
}
