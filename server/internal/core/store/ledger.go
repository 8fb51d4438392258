package store

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A ledgerIndex finds the entries of one AR's ledger in one currency. An
// import may put 250,000 in it, so it holds only what a reversal is checked against.
type ledgerIndex struct {
	byTxID map[string]ledgerLine
	// reversedBy gives the transaction that reverses another.
	reversedBy map[string]string
}

type ledgerLine struct {
	kind     record.LedgerKind
	pence    record.Pence
	date     day.Date
	reverses string
}

// A ledger is an AR's, by currency.
type ledger map[string]ledgerIndex

func (l ledger) add(e *record.LedgerEntry) {
	currency := e.Keys()[0].Currency
	if _, begun := l[currency]; !begun {
		l[currency] = ledgerIndex{map[string]ledgerLine{}, map[string]string{}}
	}
	// The database refuses a second use of either key.
	l[currency].byTxID[e.TxID] = ledgerLine{e.Kind, e.Pence, e.Date, e.Reverses}
	if e.Reverses != "" {
		l[currency].reversedBy[e.Reverses] = e.TxID
	}
}

var _ record.LedgerIndex = (*LogTx)(nil)

// FindEntry implements [record.LedgerIndex]. It reads each AR's ledger once. The entry has no id, times or note.
func (t *LogTx) FindEntry(key record.LedgerKey) (*record.LedgerEntry, error) {
	if t.cache.ledgers[key.AR] == nil {
		if err := t.Flush(); err != nil {
			return nil, err
		}
		read := ledger{}
		err := t.store.EachGenuine(t.Tx, record.LedgerEntries, []uuid.UUID{key.AR}, func(r record.Record) {
			read.add(r.(*record.LedgerEntry))
		})
		if err != nil {
			return nil, err
		}
		t.cache.ledgers[key.AR] = read
	}
	index, txID := t.cache.ledgers[key.AR][key.Currency], key.TxID
	if key.Reversal {
		txID = index.reversedBy[key.TxID]
	}
	line, found := index.byTxID[txID]
	if !found {
		return nil, nil
	}
	return &record.LedgerEntry{
		Meta: record.Meta{ARID: key.AR}, TxID: txID, Currency: key.Currency,
		Kind: line.kind, Pence: line.pence, Date: line.date, Reverses: line.reverses,
	}, nil
}
