package records

import (
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// returnChart shows eight quarters of any one figure, ending with m's own. all are the AR's returns.
func returnChart(m *record.MIReturn, all []*record.MIReturn) []widget.Object {
	returns := view.ReturnsUpTo(m, all)
	outlier, known := risk.Anomaly(returns)
	unusual, chosen := known && view.IsUnusual(outlier), "newBusinessPence"
	var options []widget.Option
	for _, f := range record.MIReturns.Fields() {
		if (f.Type == record.Money || f.Type == record.Number) && f.Name != "year" && f.Name != "quarter" {
			options = append(options, widget.Opt(f.Name, f.Label))
			chosen = widget.If(unusual && f.Label == outlier.Label, f.Name, chosen)
		}
	}
	chart := widget.Stack()
	plot := func(name string) {
		f := record.MIReturns.Field(name)
		widget.Fill(chart, widget.ColumnChart(quarters(returns, f, m.Period(), unusual && f.Label == outlier.Label)))
	}
	plot(chosen)
	var verdict widget.Object = widget.Hint("There are too few earlier figures to say whether this one is unusual.")
	if unusual {
		verdict = widget.Notice(view.Warn, "Unusual. "+outlier.Sentence())
	} else if known {
		verdict = widget.Hint("Nothing stands out. " + outlier.Sentence())
	}
	return []widget.Object{widget.Buttons(widget.Sized(220, 0, widget.NewChoice(options, chosen, plot))), chart,
		verdict}
}

func quarters(returns []*record.MIReturn, f *record.Field, last day.Quarter, unusual bool) (all []widget.ChartColumn) {
	for back := 7; back >= 0; back-- {
		q := last.Add(-back)
		column := widget.ChartColumn{Label: fmt.Sprintf("Q%d %02d", q.Number, q.Year%100), Text: "–",
			Current: back == 0, Tone: widget.If(unusual && back == 0, view.Warn, view.Neutral)}
		supplies := func(m *record.MIReturn) bool { return m.Period() == q && !f.Of(m).NotSupplied() }
		if i := slices.IndexFunc(returns, supplies); i >= 0 {
			n, _ := f.Of(returns[i]).Int()
			column.Value, column.Text = float64(n),
				widget.If(f.Type == record.Money, roundPounds(n/100), widget.Number(n))
		}
		all = append(all, column)
	}
	return all
}

func roundPounds(pounds int64) string {
	switch {
	case pounds >= 1e6:
		return fmt.Sprintf("£%.1fm", float64(pounds)/1e6)
	case pounds >= 1e3:
		return fmt.Sprintf("£%.0fk", float64(pounds)/1e3)
	}
	return fmt.Sprintf("£%d", pounds)
}

func queryNotice(m *record.MIReturn) []widget.Object {
	if m.Query == "" {
		return nil
	}
	return []widget.Object{notice(widget.If(m.Status == record.Queried, view.Warn, view.Neutral), "The firm's query: "+m.Query)}
}

// countsTable sets the AR's counts beside the firm's own records of the quarter.
func (s *shownRecord) countsTable(m *record.MIReturn) []widget.Object {
	if m.Imported || s.View.IsIntake() {
		return nil // The firm's own records may not reach back so far.
	}
	var rows [][]view.Cell
	for _, count := range s.counts {
		tone := widget.If(count.Given == count.Found, view.Neutral, view.Warn)
		rows = append(rows, []view.Cell{{Text: count.Label}, {Text: widget.Number(count.Given)},
			{Text: widget.Number(count.Found), Tone: tone}})
	}
	columns := []widget.GridColumn{widget.Col("In the quarter", 1), widget.NumberCol("AR says", 76), widget.NumberCol("Firm has", 76)}
	return []widget.Object{widget.Inset(4, 0, widget.Table(columns, rows, func(row int) {
		kind := widget.If(row == len(rows)-1, record.Breaches, record.ConductEvents)
		s.OpenList(view.Query{Kind: kind.Route, AR: m.ARID})
	}))}
}
