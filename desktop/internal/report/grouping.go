package report

import (
	"slices"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

// Grouping returns a list's counts and totals by one column.
func Grouping(v *view.View, g view.Grouping, format document.Format) document.Document {
	count := evidence.Count(g.All.Count, "record", "records")
	d := frame(v, g.List.Kind.Plural, "Grouped by: "+g.Heading, v.Describe(g.List.Query), count, g.Note())
	d.Landscape = len(g.Totals) > 2
	d.Sections = []document.Section{section("", GroupTable(v, g, format))}
	return d
}

// GroupTable returns a row for each group. A last row is for them all, except in a
// spreadsheet, where it would double any sum over a column.
func GroupTable(v *view.View, g view.Grouping, format document.Format) document.Table {
	sources := []source[view.Group]{
		textOf(g.Heading, 3, func(group view.Group) string { return group.Label }),
		{figures("Count", 1), func(group view.Group) document.Cell { return document.Int(group.Count) }},
	}
	for i, total := range g.Totals {
		sources = append(sources, source[view.Group]{figures(total.Heading(), 1.6), func(group view.Group) document.Cell {
			if group.NotSupplied(i) {
				return document.Text(record.NotSupplied)
			}
			if total.Currency == "" {
				return document.Int(group.Sums[i])
			}
			return moneyCell(record.Pence(group.Sums[i]), total.Currency)
		}})
		// A spreadsheet's rows travel without the note.
		if isData(format) && g.All.LeftOut[i] > 0 {
			sources = append(sources, source[view.Group]{figures(total.Heading()+": rows not supplied", 1),
				func(group view.Group) document.Cell { return document.Int(group.LeftOut[i]) }})
		}
	}
	rows := append(slices.Clone(g.Groups), g.All)
	if isData(format) {
		sources, rows = append(sources, asOfColumn[view.Group](v)), g.Groups
	}
	groups := func(yield func(view.Group, error) bool) {
		for _, group := range rows {
			if !yield(group, nil) {
				return
			}
		}
	}
	return streamed(v, sources, groups, "No records.")
}
