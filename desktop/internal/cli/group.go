package cli

import (
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
)

// A group is one line of list --group-by --json.
type group struct {
	view.GroupKey
	Count  int          `json:"count"`
	Totals []groupTotal `json:"totals"`
}

type groupTotal struct {
	Field string `json:"field"`
	// With a currency, the sum is in its hundredths.
	Currency string `json:"currency,omitzero"`
	// Sum is left out if no row supplied the figure. NotSupplied counts the rows that did not.
	Sum         *int64 `json:"sum,omitzero"`
	NotSupplied int    `json:"notSupplied,omitzero"`
}

func (f listFlags) grouping(v *view.View, list view.List) (view.Grouping, error) {
	g, err := list.GroupBy(f.GroupBy)
	if err != nil {
		return g, badQuery(v, list.Kind, err)
	}
	return g, nil
}

func (c *console) listGroups(v *view.View, g view.Grouping) error {
	for _, each := range g.Groups {
		line := group{GroupKey: each.GroupKey, Count: each.Count}
		for i, total := range g.Totals {
			sum := either(each.NotSupplied(i), nil, &each.Sums[i])
			line.Totals = append(line.Totals, groupTotal{total.Field.Name, total.Currency, sum, each.LeftOut[i]})
		}
		c.emit(line)
	}
	if g.Note() != "" {
		defer c.note("%s", g.Note())
	}
	return c.table(report.GroupTable(v, g, document.Markdown))
}
