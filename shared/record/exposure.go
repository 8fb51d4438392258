package record

import (
	"bytes"
	"cmp"
	"maps"
	"slices"

	"github.com/google/uuid"
)

// An Exposure is the ledger's totals in one currency, for one AR or for the firm.
// It is worked out afresh each time, and never stored.
type Exposure struct {
	ARID     uuid.UUID `json:"arId,omitzero" doc:"Left out of the total for all ARs."`
	Currency string    `json:"currency"`
	Entries  int64     `json:"entries"`

	RegulatedRevenue      Pence `json:"regulatedRevenue"`
	OtherFinancialRevenue Pence `json:"otherFinancialRevenue"`
	NonFinancialRevenue   Pence `json:"nonFinancialRevenue"`
	Commission            Pence `json:"commission"`
	Redress               Pence `json:"redress"`

	// untold has a bit for each of [LedgerKinds] that an entry may belong to, and could not be added to.
	untold uint8
}

// IsTotal reports whether the totals are for all ARs together.
func (e Exposure) IsTotal() bool { return e.ARID == uuid.Nil }

// Amounts returns the totals in the order of [LedgerKinds].
func (e Exposure) Amounts() []Pence {
	return []Pence{e.RegulatedRevenue, e.OtherFinancialRevenue, e.NonFinancialRevenue, e.Commission, e.Redress}
}

// NotSupplied reports whether a kind's total is 0 only for want of some entry's amount or kind.
func (e Exposure) NotSupplied(kind LedgerKind) bool {
	at := slices.Index(LedgerKinds, kind)
	return e.untold&(1<<at) != 0 && e.Amounts()[at] == 0
}

func (e *Exposure) add(entry *LedgerEntry) {
	e.Entries++
	for i, kind := range LedgerKinds {
		if Lacks(entry, "kind") || entry.Kind == kind && Lacks(entry, "pence") {
			e.untold |= 1 << i
		}
	}
	switch entry.Kind {
	case RegulatedRevenue:
		e.RegulatedRevenue += entry.Pence
	case OtherFinancialRevenue:
		e.OtherFinancialRevenue += entry.Pence
	case NonFinancialRevenue:
		e.NonFinancialRevenue += entry.Pence
	case Commission:
		e.Commission += entry.Pence
	case Redress:
		e.Redress += entry.Pence
	}
}

// Exposures totals the entries. Each currency has the firm's total, and then each AR's by id.
func Exposures(entries []*LedgerEntry) []Exposure {
	sums := map[Exposure]Exposure{}
	for _, entry := range entries {
		for _, ar := range slices.Compact([]uuid.UUID{entry.ARID, uuid.Nil}) {
			key := Exposure{ARID: ar, Currency: entry.currency()}
			sum := cmp.Or(sums[key], key)
			sum.add(entry)
			sums[key] = sum
		}
	}
	return slices.SortedFunc(maps.Values(sums), func(a, b Exposure) int {
		return cmp.Or(cmp.Compare(a.Currency, b.Currency), bytes.Compare(a.ARID[:], b.ARID[:]))
	})
}
