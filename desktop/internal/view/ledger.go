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
	totals := record.Exposures(partials[*record.LedgerEntry](v, uuid.Nil))
	slices.SortStableFunc(totals, func(a, b Exposure) int {
		return cmp.Or(compareCurrencies(a.Currency, b.Currency),
			compareBools(a.IsTotal(), b.IsTotal()), v.byName(a.ARID, b.ARID))
	})
	return totals
}

// ExposureGaps counts the entries that are in none of the ledger's totals.
func (v *View) ExposureGaps() Gaps {
	gaps := Gaps{}
	if v.IsIntake() {
		for e := range v.eachPartial(record.LedgerEntries, uuid.Nil) {
			gaps.add(e, "kind", "pence")
		}
	}
	return gaps
}

// compareCurrencies puts sterling first, and the rest by their codes.
func compareCurrencies(a, b string) int {
	return cmp.Or(compareBools(a != record.Sterling, b != record.Sterling), cmp.Compare(a, b))
}

func (v *View) byName(a, b uuid.UUID) int {
	return strings.Compare(strings.ToLower(v.ARName(a)), strings.ToLower(v.ARName(b)))
}

// ReversalOf returns the entry that cancels e, or nil.
func (v *View) ReversalOf(e *record.LedgerEntry) *record.LedgerEntry {
	return One[*record.LedgerEntry](v, v.reversalOf(e))
}

func (v *View) reversalOf(e *record.LedgerEntry) uuid.UUID {
	return v.reversals()[transaction{e.ARID, e.Currency, e.TxID}]
}

func (v *View) findReversals() map[transaction]uuid.UUID {
	reversals := map[transaction]uuid.UUID{}
	for r := range v.eachPartial(record.LedgerEntries, uuid.Nil) {
		if e := r.(*record.LedgerEntry); e.Reverses != "" {
			reversals[transaction{e.ARID, e.Currency, e.Reverses}] = e.ID
		}
	}
	return reversals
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
		} else if v.reversalOf(e) != uuid.Nil {
			return "reversed"
		}
		return "standing"
	}
	return Column{
		Name: "state", Heading: "State", Weight: 1.4, Choices: []string{"standing", "reversed", "reversal"}, Choice: state,
		Cell: func(r record.Record) Cell { return Cell{record.Label(state(r)), ToneOf(state(r))} },
	}
}
