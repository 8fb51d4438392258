package ui

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// kindParts returns what a kind shows before and after its plain fields.
func (d *detail) kindParts() (before, after []fyne.CanvasObject) {
	switch r := d.record.(type) {
	case *record.AR:
		return d.riskChart(r), nil
	case *record.Review:
		return d.challengeParts(r), findingParts("Findings", r.Findings)
	case *record.MIReturn:
		return d.returnChart(r), nil
	case *record.AnnualReview:
		return []fyne.CanvasObject{buttons(look.IconButton("Print the packet…", theme.DocumentPrintIcon(), func() { d.print(r) }))}, nil
	case *record.Rubric:
		after = append(after, look.Section("Questions"))
		for _, item := range r.Items {
			after = append(after, look.Across([]float32{40, 1, 96}, look.Muted(item.Item), look.Text(item.Question), look.Hint(item.Basis)))
		}
	case *record.LedgerEntry:
		return d.ledgerParts(r), nil
	case *record.Risk:
		return nil, d.controlsOf(r)
	case *record.User:
		if profile := view.One[*record.Profile](d.view, r.ID); profile != nil {
			before = d.fields(record.Values(profile), "id", "name", "erased", "imported", "createdAt", "updatedAt")
		}
	}
	return before, after
}

// kindTabs returns a kind's own tabs.
func (d *detail) kindTabs() []tab {
	switch r := d.record.(type) {
	case *record.AR:
		return []tab{{"Risk", func() fyne.CanvasObject { return d.riskTab(r) }}, {"Records", func() fyne.CanvasObject { return d.related(r) }},
			{"Timeline", func() fyne.CanvasObject { return d.timeline(r) }}}
	case *record.AnnualReview:
		return []tab{{"Packet", func() fyne.CanvasObject { return d.packet(r) }}}
	case *record.User:
		tabs := []tab{{"Activity", func() fyne.CanvasObject { return d.activity(r) }}}
		if actor, _ := d.writer(); actor.Role == record.Admin {
			tabs = append(tabs, tab{"Devices", func() fyne.CanvasObject { return look.Scroll(d.devices(r.ID)) }})
		}
		return tabs
	}
	return nil
}

func buttons(objects ...fyne.CanvasObject) fyne.CanvasObject {
	return look.Inset(4, 6, container.NewHBox(objects...))
}

// returnChart shows eight quarters of any one figure, ending with the return's own.
func (d *detail) returnChart(m *record.MIReturn) []fyne.CanvasObject {
	returns := slices.DeleteFunc(record.Standing(view.All[*record.MIReturn](d.view, m.ARID)), func(other *record.MIReturn) bool {
		return other.Period().First() >= m.Period().First()
	})
	own := *m
	own.Status, own.Supersedes = record.Submitted, m.ARID // So that a draft, or one since corrected, is charted too.
	returns = append(returns, &own)
	outlier, known := risk.Anomaly(returns)
	unusual, chosen := known && max(outlier.Z, -outlier.Z) >= 2, "newBusinessPence"
	var options []look.Option
	for _, f := range record.MIReturns.Fields() {
		if (f.Type == record.Money || f.Type == record.Number) && f.Name != "year" && f.Name != "quarter" {
			if options = append(options, look.Option{Value: f.Name, Label: f.Label}); unusual && f.Label == outlier.Label {
				chosen = f.Name
			}
		}
	}
	chart := container.NewStack()
	plot := func(name string) {
		f := record.MIReturns.Field(name)
		look.Fill(chart, look.ColumnChart(quarters(returns, f, m.Period(), unusual && f.Label == outlier.Label)))
	}
	plot(chosen)
	explanation := fyne.CanvasObject(look.Hint("There are too few earlier returns to say whether this one is unusual."))
	if unusual {
		explanation = look.Notice(view.Warn, "Unusual. "+outlier.Sentence())
	} else if known {
		explanation = look.Hint("Nothing stands out. " + outlier.Sentence())
	}
	return []fyne.CanvasObject{buttons(look.Sized(220, 0, look.NewChoice(options, chosen, plot))), chart, explanation}
}

func quarters(returns []*record.MIReturn, f *record.Field, last day.Quarter, unusual bool) (columns []look.ChartColumn) {
	for back := 7; back >= 0; back-- {
		q := last.Add(-back)
		column := look.ChartColumn{Label: fmt.Sprintf("Q%d %02d", q.Number, q.Year%100), Text: "–", Current: back == 0}
		if i := slices.IndexFunc(returns, func(m *record.MIReturn) bool { return m.Period() == q }); i >= 0 {
			n, _ := f.Of(returns[i]).Int()
			if column.Value, column.Text = float64(n), count(n, ""); f.Type == record.Money {
				column.Text = roundPounds(n / 100)
			}
		}
		if unusual && column.Current {
			column.Tone = view.Warn
		}
		columns = append(columns, column)
	}
	return columns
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

func (d *detail) packet(a *record.AnnualReview) fyne.CanvasObject {
	var points []look.Point
	for _, point := range a.RiskLine {
		points = append(points, look.Point{At: point.On.Start(), Value: point.Score})
	}
	column := look.Column(look.Hint("As it stood when the packet was last gathered. It is frozen once it goes for sign-off."),
		look.Section("Risk"), look.RiskChart(points, day.New(a.CycleYear, 1, 1).Start(), min(day.New(a.CycleYear, 12, 31), a.UpdatedAt.Date()).End()))
	for _, part := range []struct {
		kind  *record.Kind
		lines []record.PacketLine
	}{{record.Breaches, a.Breaches}, {record.Reviews, a.Reviews}, {record.MIReturns, a.Returns}} {
		if column.Add(look.Section(part.kind.Plural)); len(part.lines) == 0 {
			column.Add(look.Muted("None in this cycle."))
		}
		for _, line := range part.lines {
			column.Add(look.Across([]float32{98, 1}, look.Link(line.On.Long(), func() {
				if r, err := d.view.Get(part.kind, line.ID); err == nil {
					d.openRecord(r)
				}
			}), look.Text(line.Summary)))
		}
	}
	return look.Scroll(column)
}

func (d *detail) print(a *record.AnnualReview) {
	v := d.view
	name := fmt.Sprintf("%s annual review %d", v.Name(record.ARs.Name, a.ARID), a.CycleYear)
	d.saveDocument("Print the annual review", name, []document.Format{document.PDF}, func(context.Context, document.Format) (document.Document, error) {
		return report.AnnualReview(v, a)
	})
}
