package firm

import (
	"cmp"
	"slices"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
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
