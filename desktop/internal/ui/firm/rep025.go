package firm

import (
	"context"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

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
	current := v.YearInProgress()
	years := []widget.Option{widget.Opt(string(current), "Year to "+current.Long()+", so far")}
	for _, end := range ends {
		years = append(years, widget.Opt(string(end), "Year to "+end.Long()))
	}
	yearEnd := widget.If(r.yearEnd == current || slices.Contains(ends, r.yearEnd), r.yearEnd, ends[0])
	choice := widget.NewChoice(years, string(yearEnd), func(end string) {
		r.yearEnd = day.Date(end)
		r.Redraw(screen.REP025Page)
	})
	read := func(context.Context) (view.REP025, error) { return v.REP025(yearEnd), v.Err() }
	return screen.Later(r.Env, read, func(sheet view.REP025) widget.Object {
		build := func(_ *view.View, format document.Format) document.Document { return report.REP025(v, sheet, format) }
		keys.Export = func() { r.ExportTable("Export the REP025 worksheet", "rep025-"+string(sheet.To), build) }
		rest := widget.Stack()
		keys.Grid = worksheetGrid(v, sheet, rest)
		method := widget.NewButton("How it is worked out", func() {
			r.Tell("How the worksheet is worked out", strings.Join(view.REP025Method, "\n\n"))
		})
		top := widget.Toolbar("REP025 worksheet", widget.Row(widget.Sized(250, 0, choice)), method, screen.ExportButton(keys.Export))
		return widget.Page(widget.Column(top, r.filing(sheet), widget.Hint(strings.TrimSpace(view.REP025Caveat+" "+sheet.Note))),
			widget.Card(widget.WithFooter(keys.Grid, widget.Column(rest, inactive(sheet)))))
	})
}

func (r *REP025) filing(sheet view.REP025) widget.Object {
	var buttons []widget.Object
	notice := &record.Notice{Type: record.REP025Notice, YearEnd: sheet.To, SentAt: record.At(r.Review.Replica.Now())}
	if button := forms.CreateButton(r.Env, "Record the filing", notice); button != nil && sheet.FiledOn == "" && !sheet.InProgress {
		buttons = append(buttons, button)
	}
	filing := sheet.Filing(r.View.Today())
	return widget.Inset(3, 0, widget.Notice(filing.Tone, filing.Text, buttons...))
}

// worksheetGrid puts in rest what the chosen row has no room for.
func worksheetGrid(v *view.View, sheet view.REP025, rest *widget.Container) *widget.Grid {
	rows := append([]view.REP025Row{sheet.Total}, sheet.Rows...)
	kinds := []record.LedgerKind{record.RegulatedRevenue, record.OtherFinancialRevenue, record.NonFinancialRevenue,
		record.Redress}
	grid := ledgerGrid(kinds, widget.Col("AR", 1), widget.Col("Type", 48), widget.NumberCol("Complaints", 84),
		widget.NumberCol("In MI returns", 96), widget.NumberCol("Closed", 60), widget.NumberCol("Upheld", 60))
	grid.OnChosen = func(i int) { widget.Fill(rest, widget.Text(restOfRow(v, sheet, rows[i]))) }
	grid.Set(len(rows), 0, func(i int) []view.Cell {
		row := rows[i]
		cells := widget.Cells("All ARs", "", widget.Number(row.Complaints),
			widget.If(row.Unreported, record.NotSupplied, widget.Number(row.Reported)), widget.Number(row.Closed), widget.Number(row.Upheld))
		if row.Reported != row.Complaints {
			cells[3].Tone = view.Warn
		}
		if row.AR != nil {
			cells[0].Text, cells[1].Text = row.AR.Title(), v.Cell(record.ARs.Field("type").Of(row.AR)).Text
		}
		return append(cells, ledgerCells(row.Ledger, kinds)...)
	}, "")
	return grid
}

func restOfRow(v *view.View, sheet view.REP025, row view.REP025Row) string {
	parts := []string{"All ARs"}
	if ar := row.AR; ar != nil {
		parts = []string{ar.Title(), "FRN " + widget.OrDash(ar.FRN), strings.TrimSpace(v.StatusCell(ar).Text + " " + ar.TerminatedOn.Long())}
	}
	parts = append(parts, "Commission "+ledgerCells(row.Ledger, []record.LedgerKind{record.Commission})[0].Text)
	var left []string
	for _, foreign := range sheet.Foreign {
		for i, amount := range foreign.Amounts() {
			if amount != 0 && (row.AR == nil || row.AR.ID == foreign.ARID) {
				at := widget.If(row.AR == nil, " at "+v.Name(record.ARs.Name, foreign.ARID), "")
				left = append(left, record.Label(record.LedgerKinds[i])+" "+amount.In(foreign.Currency)+at)
			}
		}
	}
	const mostShown = 4
	if more := len(left) - mostShown; more > 0 && row.AR == nil {
		left = append(left[:mostShown], "and "+widget.Number(more)+" more. Choose an AR to see its own")
	}
	text := strings.Join(parts, " · ")
	if left != nil {
		text += "\nNot converted or included: " + strings.Join(left, "; ") + "."
	}
	return text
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
