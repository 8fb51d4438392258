package view

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// A Total is something that a grouping adds up: a count, or an amount in one currency.
type Total struct {
	Field *record.Field
	// Currency is empty for a count.
	Currency string
}

// Heading names the total, with its currency.
func (t Total) Heading() string {
	if t.Currency == "" {
		return t.Field.Label
	}
	return t.Field.Label + " (" + t.Currency + ")"
}

// Show writes one of the total's sums.
func (t Total) Show(sum int64) string {
	if t.Currency == "" {
		return evidence.Number(sum)
	}
	return record.Pence(sum).In(t.Currency)
}

// NotSupplied reports whether one of the group's sums is of no figure at all, because its rows did not supply any.
func (g *Group) NotSupplied(total int) bool { return g.LeftOut[total] > 0 && g.added[total] == 0 }

// An amount is one record's part of a total.
type amount struct {
	Total
	n           int64
	notSupplied bool
}

func summedFields(kind *record.Kind) []*record.Field {
	return slices.DeleteFunc(slices.Clone(kind.Fields()), func(f *record.Field) bool { return !f.Additive() })
}

func amountsOf(r record.Record, fields []*record.Field) (amounts []amount) {
	for _, f := range fields {
		value, a := f.Of(r), amount{Total: Total{Field: f}}
		if f.Type == record.Money {
			a.Currency = value.Currency()
		}
		a.n, _ = value.Int() // What is not known adds nothing.
		a.notSupplied = value.NotSupplied()
		amounts = append(amounts, a)
	}
	return amounts
}

// totalsOf returns a total for each field, in each currency that the rows have.
func totalsOf(rows []groupedRow, fields []*record.Field) (totals []Total) {
	for _, row := range rows {
		for _, a := range row.amounts {
			if !slices.Contains(totals, a.Total) {
				totals = append(totals, a.Total)
			}
		}
	}
	slices.SortFunc(totals, func(a, b Total) int {
		byField := slices.Index(fields, a.Field) - slices.Index(fields, b.Field)
		return cmp.Or(byField, compareCurrencies(a.Currency, b.Currency))
	})
	return totals
}

func (g *Group) begin(totals []Total) {
	g.Sums, g.LeftOut, g.added = make([]int64, len(totals)), make([]int, len(totals)), make([]int, len(totals))
}

func (g *Group) add(row groupedRow, totals []Total) error {
	g.Count++
	for _, a := range row.amounts {
		at := slices.Index(totals, a.Total)
		if a.notSupplied {
			g.LeftOut[at]++
			continue
		}
		g.added[at]++
		sum := &g.Sums[at]
		if overflows := (*sum+a.n > *sum) != (a.n > 0); overflows {
			return fmt.Errorf("the total of %s is too large to work out", a.Heading())
		}
		*sum += a.n
	}
	return nil
}
