package view

import (
	"cmp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

// An Exposure is the ledger's totals in one currency, for one AR or for the firm.
type Exposure = record.Exposure

// Exposure totals the ledger. Sterling comes first; each currency has its ARs by name, and then the firm's total.
func (v *View) Exposure() []Exposure {
	totals := record.Exposures(All[*record.LedgerEntry](v, uuid.Nil))
	slices.SortStableFunc(totals, func(a, b Exposure) int {
		return cmp.Or(last(a.Currency != record.Sterling)-last(b.Currency != record.Sterling), cmp.Compare(a.Currency, b.Currency),
			last(a.IsTotal())-last(b.IsTotal()), v.byName(a.ARID, b.ARID))
	})
	return totals
}

// last ranks what is true after what is not.
func last(is bool) int {
	if is {
		return 1
	}
	return 0
}

func (v *View) byName(a, b uuid.UUID) int {
	return strings.Compare(strings.ToLower(v.Name(record.ARs.Name, a)), strings.ToLower(v.Name(record.ARs.Name, b)))
}

// ReversalOf returns the entry that cancels e, or nil.
func (v *View) ReversalOf(e *record.LedgerEntry) *record.LedgerEntry {
	v.indexReversals.Do(func() {
		v.reversals = map[transaction]*record.LedgerEntry{}
		for _, entry := range All[*record.LedgerEntry](v, uuid.Nil) {
			if entry.Reverses != "" {
				v.reversals[transaction{entry.ARID, entry.Currency, entry.Reverses}] = entry
			}
		}
	})
	return v.reversals[transaction{e.ARID, e.Currency, e.TxID}]
}

// A transaction is what makes a ledger entry unique.
type transaction struct {
	ar           uuid.UUID
	currency, id string
}

// correctionColumn says which entries cancel each other.
func (v *View) correctionColumn() Column {
	state := func(r record.Record) string {
		if e := r.(*record.LedgerEntry); e.Reverses != "" {
			return "reversal"
		} else if v.ReversalOf(e) != nil {
			return "reversed"
		}
		return "standing"
	}
	return Column{
		Name: "state", Heading: "State", Weight: 1.4, Choices: []string{"standing", "reversed", "reversal"}, Choice: state,
		Cell: func(r record.Record) Cell { return Cell{record.Label(state(r)), ToneOf(state(r))} },
	}
}
