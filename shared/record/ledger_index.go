package record

import (
	"slices"

	"github.com/google/uuid"
)

// A LedgerKey finds one entry: a transaction of an AR's in a currency, or the reversal of that transaction.
type LedgerKey struct {
	AR             uuid.UUID
	Currency, TxID string
	Reversal       bool
}

// Keys returns those that find e.
func (e *LedgerEntry) Keys() []LedgerKey {
	if e.Reverses == "" {
		return []LedgerKey{e.keyOf(e.TxID)}
	}
	return []LedgerKey{e.keyOf(e.TxID), e.reversalKey()}
}

func (e *LedgerEntry) keyOf(txID string) LedgerKey {
	return LedgerKey{AR: e.ARID, Currency: e.currency(), TxID: txID}
}

// reversalKey finds whichever entry reverses the transaction that e does.
func (e *LedgerEntry) reversalKey() LedgerKey {
	key := e.keyOf(e.Reverses)
	key.Reversal = true
	return key
}

// A LedgerIndex is a [Source] that finds an entry without listing its AR's ledger.
// A Source that serves many writes should be one, or their cost grows as the square of their number.
type LedgerIndex interface {
	// FindEntry returns the oldest entry that has the key among its [LedgerEntry.Keys], or nil.
	FindEntry(LedgerKey) (*LedgerEntry, error)
}

func findEntry(s Source, key LedgerKey) (*LedgerEntry, error) {
	if index, ok := s.(LedgerIndex); ok {
		return index.FindEntry(key)
	}
	entries, err := List[*LedgerEntry](s, key.AR)
	if i := slices.IndexFunc(entries, func(e *LedgerEntry) bool { return slices.Contains(e.Keys(), key) }); i >= 0 {
		return entries[i], err
	}
	return nil, err
}
