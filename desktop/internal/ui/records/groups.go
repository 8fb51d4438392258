package records

import (
	"context"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// fillGroups shows counts and totals in place of the rows. Totals may need every record to be read.
func (l *List) fillGroups() {
	v, query, column := l.View, l.query, l.groupBy
	query.Sort, query.Descending = "", false // The rows' order says nothing of the groups'.
	l.keys.Record, l.grouping = nil, nil
	screen.Load(l.Env, l.body, func(context.Context) (view.Grouping, error) {
		rows, err := v.Select(query)
		if err != nil {
			return view.Grouping{}, err
		}
		return rows.GroupBy(column)
	}, l.drawGroups)
}

func (l *List) drawGroups(g view.Grouping) widget.Object {
	columns := []widget.GridColumn{widget.Col(g.Heading, widget.If[float32](len(g.Totals) > 3, 1, 340)),
		widget.NumberCol("Count", 70)}
	all := groupCells(g, g.All)
	for i, total := range g.Totals {
		width := max(widget.CellWidth(total.Heading()), widget.CellWidth(all[2+i].Text)+12)
		if g.All.LeftOut[i] > 0 {
			width = max(width, widget.CellWidth(record.NotSupplied))
		}
		columns = append(columns, widget.NumberCol(total.Heading(), width))
	}
	grid := widget.NewGrid(columns...)
	// The row for all the groups comes first, where it is in sight however many they are.
	rows := [][]view.Cell{all}
	for _, group := range g.Groups {
		rows = append(rows, groupCells(g, group))
	}
	grid.SetRows(widget.If(len(g.Groups) > 0, rows, nil), 1, l.whyEmpty(nil))
	grid.OnEntered = func(row int) {
		if row == 0 {
			l.OpenList(g.List.Query)
		} else {
			l.OpenList(g.Query(g.Groups[row-1]))
		}
	}
	l.keys.Grid, l.grouping = grid, &g
	hint := strings.TrimSpace("Enter or a double click lists a group's records. " + g.Note())
	return widget.Card(widget.WithFooter(grid, widget.Column(widget.Hint(hint), l.summary(g.All.Count))))
}

func groupCells(g view.Grouping, group view.Group) []view.Cell {
	cells := widget.Cells(group.Label, widget.Number(group.Count))
	for i, total := range g.Totals {
		cells = append(cells, view.Cell{Text: widget.If(group.NotSupplied(i), record.NotSupplied, total.Show(group.Sums[i]))})
	}
	return cells
}

func (l *List) exportGroups() {
	g := l.grouping
	if g == nil {
		l.Announce("There are no totals to export yet.")
		return
	}
	l.ExportTable("Export the totals", l.kind.Route+"-by-"+l.groupBy,
		func(v *view.View, format document.Format) document.Document { return report.Grouping(v, *g, format) })
}
