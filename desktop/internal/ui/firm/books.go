package firm

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// ledgerGrid returns a grid with the given columns, and then one for each kind of ledger entry.
func ledgerGrid(kinds []record.LedgerKind, columns ...widget.GridColumn) *widget.Grid {
	for _, kind := range kinds {
		columns = append(columns, widget.NumberCol(record.Label(kind), max(widget.CellWidth(record.Label(kind)), 108)))
	}
	return widget.NewGrid(columns...)
}

func ledgerCells(e view.Exposure, kinds []record.LedgerKind) (cells []view.Cell) {
	for _, kind := range kinds {
		amount := e.Amounts()[slices.Index(record.LedgerKinds, kind)]
		text := widget.If(e.NotSupplied(kind), record.NotSupplied, amount.In(cmp.Or(e.Currency, "GBP")))
		cells = append(cells, view.Cell{Text: text})
	}
	return cells
}

// Exposure is the screen of the ledger's totals.
type Exposure struct{ screen.Env }

// Draw implements [screen.Screen].
func (e Exposure) Draw(keys *screen.Keys) widget.Object {
	v, totals := e.View, e.View.Exposure()
	// The firm's totals come first, where a long list cannot hide them.
	rank := func(e view.Exposure) int { return widget.If(e.IsTotal(), 0, 1) }
	slices.SortStableFunc(totals, func(a, b view.Exposure) int { return rank(a) - rank(b) })
	grid := ledgerGrid(record.LedgerKinds, widget.Col("AR", 1), widget.Col("Currency", 76))
	grid.Set(len(totals), -1, func(i int) []view.Cell {
		name := cmp.Or(v.Name(record.ARs.Name, totals[i].ARID), "The whole firm")
		return append(widget.Cells(name, totals[i].Currency), ledgerCells(totals[i], record.LedgerKinds)...)
	}, "The ledger is empty. Add or import entries on the Ledger entries page.")
	grid.OnEntered = func(i int) { e.OpenList(view.Query{Kind: record.LedgerEntries.Route, AR: totals[i].ARID}) }
	build := func(v *view.View, _ document.Format) document.Document { return report.Exposure(v) }
	keys.Grid, keys.Export = grid, func() { e.ExportTable("Export the exposure", "exposure", build) }
	hint := widget.Hint("The ledger's totals, net of reversals. Enter, or a double click, " +
		"lists the entries behind a row. " + v.ExposureGaps().Note())
	top := widget.Toolbar("Exposure", nil, screen.ExportButton(keys.Export))
	return widget.Page(top, widget.Card(widget.WithFooter(grid, hint)))
}

// REP025 is the screen of the worksheet for one year's return.
type REP025 struct {
	screen.Env
	yearEnd day.Date
}

// Draw implements [screen.Screen].
func (r *REP025) Draw(keys *screen.Keys) widget.Object {
	*keys = screen.Keys{}
	v, ends := r.View, r.View.YearEnds()
	if len(ends) == 0 {
		return screen.EmptyPage("REP025 worksheet", "The worksheet runs to the firm's accounting reference date, "+
			"and none is recorded. An admin sets it on the Firm page.")
	}
	var years []widget.Option
	for _, end := range ends {
		years = append(years, widget.Opt(string(end), "Year to "+end.Long()))
	}
	yearEnd := widget.If(slices.Contains(ends, r.yearEnd), r.yearEnd, ends[0])
	choice := widget.NewChoice(years, string(yearEnd), func(end string) {
		r.yearEnd = day.Date(end)
		r.Redraw(screen.REP025Page)
	})
	read := func(context.Context) (view.REP025, error) { return v.REP025(yearEnd), v.Err() }
	return screen.Later(r.Env, read, func(sheet view.REP025) widget.Object {
		build := func(_ *view.View, format document.Format) document.Document { return report.REP025(v, sheet, format) }
		keys.Export = func() { r.ExportTable("Export the REP025 worksheet", "rep025-"+string(sheet.To), build) }
		keys.Grid = worksheetGrid(v, append([]view.REP025Row{sheet.Total}, sheet.Rows...))
		note := view.REP025Caveat + " It is due by " + sheet.DueOn.Long() + "."
		note = strings.TrimSpace(note + " " + sheet.Note)
		if len(sheet.Foreign) > 0 {
			note += " There are also amounts in other currencies, which no row includes: the export lists them."
		}
		top := widget.Toolbar("REP025 worksheet", widget.Row(widget.Sized(200, 0, choice)),
			screen.ExportButton(keys.Export))
		return widget.Page(widget.Column(top, widget.Inset(3, 0, widget.Notice(view.Neutral, note))),
			widget.Card(widget.WithFooter(keys.Grid, inactive(sheet))))
	})
}

func worksheetGrid(v *view.View, rows []view.REP025Row) *widget.Grid {
	kinds := []record.LedgerKind{record.RegulatedRevenue, record.OtherFinancialRevenue, record.NonFinancialRevenue,
		record.Redress}
	grid := ledgerGrid(kinds, widget.Col("AR", 1), widget.Col("Type", 48), widget.Col("Status", 100),
		widget.NumberCol("Complaints", 84), widget.NumberCol("Closed", 60), widget.NumberCol("Upheld", 60))
	grid.Set(len(rows), -1, func(i int) []view.Cell {
		cells := widget.Cells("All ARs", "", "", widget.Number(rows[i].Complaints), widget.Number(rows[i].Closed),
			widget.Number(rows[i].Upheld))
		if ar := rows[i].AR; ar != nil {
			cells[0].Text, cells[1].Text, cells[2] = ar.Title(), v.Cell(record.ARs.Field("type").Of(ar)).Text,
				v.StatusCell(ar)
		}
		return append(cells, ledgerCells(rows[i].Ledger, kinds)...)
	}, "")
	return grid
}

// inactive gives the reason for each AR that did no regulated business in the year.
func inactive(sheet view.REP025) widget.Object {
	var reasons []string
	for _, row := range sheet.Rows {
		if row.Inactivity != "" {
			reasons = append(reasons, row.AR.Title()+". "+row.Inactivity)
		}
	}
	if reasons == nil {
		return widget.Hint("Every AR did regulated business in the year.")
	}
	list := widget.Scroll(widget.Hint(strings.Join(reasons, "\n")))
	return widget.Column(widget.Section("Reasons for inactivity"), widget.Sized(0, 20*float32(min(len(reasons), 4))+8, list))
}
