package ui

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/reconcile"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

func exportButton(export func()) fyne.CanvasObject {
	return look.IconButton("Export…", theme.DownloadIcon(), export)
}

// ledgerHeads and ledgerCells are the ledger's totals by kind, as columns.
func ledgerHeads(kinds []record.LedgerKind) (heads []look.Head) {
	for _, kind := range kinds {
		heads = append(heads, look.Head{Label: record.Label(kind), Weight: max(look.CellWidth(record.Label(kind)), 108), Right: true})
	}
	return heads
}

func ledgerCells(e view.Exposure, kinds []record.LedgerKind) (cells []view.Cell) {
	for _, kind := range kinds {
		cells = append(cells, view.Cell{Text: e.Amounts()[slices.Index(record.LedgerKinds, kind)].In(cmp.Or(e.Currency, "GBP"))})
	}
	return cells
}

func (s *session) drawExposure() fyne.CanvasObject {
	v := s.view
	// The firm's totals lead, where a long list would hide them.
	all := v.Exposure()
	totals := slices.Concat(slices.DeleteFunc(slices.Clone(all), func(e view.Exposure) bool { return !e.IsTotal() }), slices.DeleteFunc(all, view.Exposure.IsTotal))
	grid := look.NewGrid(append([]look.Head{{Label: "AR", Weight: 1}, {Label: "Currency", Weight: 76}}, ledgerHeads(record.LedgerKinds)...)...)
	grid.Set(len(totals), -1, func(i int) []view.Cell {
		name := cmp.Or(v.Name(record.ARs.Name, totals[i].ARID), "The whole firm")
		return append([]view.Cell{{Text: name}, {Text: totals[i].Currency}}, ledgerCells(totals[i], record.LedgerKinds)...)
	}, "The ledger is empty. Add or import entries on the Ledger entries page.")
	grid.OnEntered = func(i int) { s.openList(view.Query{Kind: record.LedgerEntries.Route, AR: totals[i].ARID}) }
	export := func() {
		s.saveDocument("Export the exposure", "exposure", tableFormats, func(context.Context, document.Format) (document.Document, error) { return report.Exposure(v), nil })
	}
	s.page.keys = commands{grid: grid, export: export}
	return container.NewBorder(toolbar("Exposure", nil, exportButton(export)), nil, nil, nil,
		look.Card(container.NewBorder(nil, look.Hint("The ledger's totals, net of reversals. Enter, or a double click, lists the entries behind a row."), nil, nil, grid)))
}

// A rep025Screen is the worksheet for one year's return.
type rep025Screen struct {
	*session
	yearEnd day.Date
}

func (r *rep025Screen) draw() fyne.CanvasObject {
	v, ends := r.view, r.view.YearEnds()
	if len(ends) == 0 {
		return emptyPage("REP025 worksheet", "The worksheet runs to the firm's accounting reference date, and none is recorded. An admin sets it on the Firm page.")
	}
	if !slices.Contains(ends, r.yearEnd) {
		r.yearEnd = ends[0]
	}
	var years []look.Option
	for _, end := range ends {
		years = append(years, look.Option{Value: string(end), Label: "Year to " + end.Long()})
	}
	sheet := v.REP025(r.yearEnd)
	rows := append([]view.REP025Row{sheet.Total}, sheet.Rows...)
	kinds := []record.LedgerKind{record.RegulatedRevenue, record.OtherFinancialRevenue, record.NonFinancialRevenue, record.Redress}
	grid := look.NewGrid(append([]look.Head{{Label: "AR", Weight: 1}, {Label: "Type", Weight: 48}, {Label: "Status", Weight: 100},
		{Label: "Complaints", Weight: 84, Right: true}, {Label: "Upheld", Weight: 60, Right: true}}, ledgerHeads(kinds)...)...)
	grid.Set(len(rows), -1, func(i int) []view.Cell {
		cells := []view.Cell{{Text: "All ARs"}, {}, {}, {Text: count(rows[i].Complaints, "")}, {Text: count(rows[i].Upheld, "")}}
		if ar := rows[i].AR; ar != nil {
			cells[0].Text, cells[1].Text, cells[2] = ar.Title(), string(ar.Type), v.StatusCell(ar)
		}
		return append(cells, ledgerCells(rows[i].Ledger, kinds)...)
	}, "")
	export := func() {
		r.saveDocument("Export the REP025 worksheet", "rep025-"+string(sheet.To), tableFormats, func(_ context.Context, format document.Format) (document.Document, error) {
			return report.REP025(v, sheet, format), nil
		})
	}
	r.page.keys = commands{grid: grid, export: export}
	note := view.REP025Caveat + " It is due by " + sheet.DueOn.Long() + "."
	if len(sheet.Foreign) > 0 {
		note += " There are also amounts in other currencies, which no row includes: the export lists them."
	}
	choice := look.Sized(200, 0, look.NewChoice(years, string(r.yearEnd), func(end string) {
		r.yearEnd = day.Date(end)
		r.revisit(r.page.name)
	}))
	top := look.Column(toolbar("REP025 worksheet", container.NewHBox(choice), exportButton(export)), look.Inset(3, 0, look.Notice(view.Neutral, note)))
	return container.NewBorder(top, nil, nil, nil, look.Card(grid))
}

// riskMap counts the open risks by likelihood and impact. Each cell opens its list.
func (s *session) riskMap() fyne.CanvasObject {
	tiles := s.view.RiskMap()
	weights, most := append([]float32{92}, look.Even(len(tiles))...), 1
	for _, row := range tiles {
		most = max(most, largest(row[:]))
	}
	grid, impacts := look.Column(), look.Across(weights, container.NewStack())
	for likelihood, row := range slices.Backward(tiles[:]) {
		cells := look.Across(weights, caption("Likelihood "+strconv.Itoa(likelihood+1), look.Caption(fyne.TextAlignLeading), 6))
		for _, tile := range row {
			cells.Add(look.Heat(tile, most, func() { s.openList(tile.Query) }))
		}
		grid.Add(cells)
		impacts.Add(caption("Impact "+strconv.Itoa(len(tiles)-likelihood), look.Caption(fyne.TextAlignCenter), 0))
	}
	return look.Column(look.Section("Open risks"), grid, impacts, widget.NewSeparator())
}

// reconcile sets the register beside a saved reply of the FCA Register.
func (s *session) reconcile() {
	v, file := s.view, s.pathField("", aFile)
	hint := "The JSON of /Firm/{FRN}/AR, saved from the Register's API. Nothing is sent anywhere."
	s.ask("Reconcile with the FCA Register", 600, labelled("A saved reply", file.Container, hint), "Compare", func(m *modal) {
		path := file.path()
		var result reconcile.Result
		m.finish(func(context.Context, replica.Progress) error {
			reply, err := os.Open(path)
			if err != nil {
				return err
			}
			defer reply.Close()
			result, err = reconcile.Compare(v, reply)
			return err
		}, func() { s.showReconciliation(v, result) })
	})
}

func (s *session) showReconciliation(v *view.View, result reconcile.Result) {
	grid := look.NewGrid(look.Head{Label: "AR", Weight: 0.8}, look.Head{Label: "FRN", Weight: 70}, look.Head{Label: "Finding", Weight: 160},
		look.Head{Label: "Our records", Weight: 1}, look.Head{Label: "The FCA Register", Weight: 1})
	grid.Set(len(result.Differences), -1, func(i int) []view.Cell {
		d := result.Differences[i]
		return []view.Cell{{Text: d.Name}, {Text: d.FRN}, {Text: d.Finding(), Tone: view.Warn}, {Text: orDash(d.Ours)}, {Text: orDash(d.Theirs)}}
	}, "The two lists agree.")
	body := look.Spaced(look.Notice(either(len(result.Differences) == 0, view.Good, view.Warn), result.Summary()))
	for _, note := range result.Notes {
		body.Add(look.Hint(note))
	}
	body.Add(look.Sized(0, 360, look.Card(grid)))
	s.dialog(fmt.Sprint("Reconciliation: ", count(len(result.Differences), "difference")), 1240, body, look.NewButton("Export…", func() {
		s.saveDocument("Export the reconciliation", "reconciliation", tableFormats, func(_ context.Context, format document.Format) (document.Document, error) {
			return report.Reconciliation(v, result, format), nil
		})
	}))
}

// ledgerParts links an entry to its reversal or, if it can still have one, offers it.
func (d *detail) ledgerParts(e *record.LedgerEntry) []fyne.CanvasObject {
	if reversal := d.view.ReversalOf(e); reversal != nil {
		return []fyne.CanvasObject{look.Pair("Reversed by", look.Link(reversal.TxID, func() { d.openRecord(reversal) }))}
	}
	create := record.LedgerEntries.Action(record.Create)
	if e.Reverses != "" || !slices.Contains(d.offered(record.LedgerEntries, nil), create) {
		return nil
	}
	reverse := look.NewButton("Reverse…", func() {
		edit := newEdit(create, nil)
		edit.draft = e.Reversal()
		d.showForm(edit)
	})
	look.Enable(reverse, d.whyNoWrites() == "")
	return []fyne.CanvasObject{buttons(reverse)}
}

func (d *detail) controlsOf(risk *record.Risk) (parts []fyne.CanvasObject) {
	for i, control := range d.view.ControlsOf(risk.ID) {
		parts = append(parts, look.Pair(either(i == 0, "Controls", ""), look.Link(control.Title(), func() { d.openRecord(control) })))
	}
	return parts
}
