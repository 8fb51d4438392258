package fieldwork

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/ui/records"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
)

// sheetRows lists the items of a sample that has a test sheet.
func (s *Samples) sheetRows(w papers.Worksheet) *widget.Grid {
	v, kind := s.View, w.Saved.Kind()
	grid := widget.NewGrid(widget.NumberCol("No.", 46), widget.Col(kind.Label, 1.2), widget.Col("AR", 1.2),
		widget.Col("Result", 150), widget.Col("Why", 1.2))
	grid.OnChosen = func(i int) {
		s.row = i
		openItem(s.detail, w, w.Rows[i])
	}
	grid.OnEntered = func(i int) { s.test(w, i+1) }
	if len(w.Rows) == 0 {
		s.detail.Clear()
	}
	grid.Set(len(w.Rows), s.row, func(i int) []view.Cell {
		row, ar := w.Rows[i], ""
		if r, found := v.Outline(kind, row.Record); found {
			ar = v.Name(record.ARs.Name, r.AR)
		}
		why := strings.TrimSpace(row.Differences(w.Sheet) + "  " + row.Note)
		return append(widget.Cells(strconv.Itoa(row.Number), v.Name(kind.Name, row.Record), ar),
			resultCell(row), view.Cell{Text: why})
	}, "The population was empty.")
	return grid
}

func openItem(detail *records.Detail, w papers.Worksheet, row papers.SheetRow) {
	if w.Sheet.Reperform && !row.Compared {
		detail.OpenBlind(row.Record)
	} else {
		detail.Open(w.Saved.Kind(), row.Record)
	}
}

var resultTones = map[papers.Result]view.Tone{
	papers.Conforms: view.Good, papers.Deviation: view.Bad, papers.Untestable: view.Bad, papers.Inapplicable: view.Warn,
}

func resultCell(row papers.SheetRow) view.Cell {
	return view.Cell{Text: row.Status(), Tone: resultTones[row.Result]}
}

// evaluation says what the sheet shows so far.
func (s *Samples) evaluation(w papers.Worksheet) widget.Object {
	tally, tone := w.Tally(), view.Neutral
	if e := tally.Evaluation; e != nil {
		tone = widget.If(e.Within, view.Good, view.Warn)
	}
	var buttons []widget.Object
	if len(w.Saved.Shares) > 0 {
		buttons = append(buttons, widget.NewButton("By stratum", func() { s.showStrata(w) }))
	}
	if tally.Open > 0 {
		buttons = append(buttons, widget.Primary("Test the next item", func() { s.test(w, w.NextOpen(0)) }))
	}
	return widget.Inset(2, 0, widget.Notice(tone, tally.Conclusion(), buttons...))
}

func (s *Samples) showStrata(w papers.Worksheet) {
	table := report.StrataTable(s.View, w)
	columns := []widget.GridColumn{widget.Col(table.Columns[0].Heading, 1)}
	for _, column := range table.Columns[1:] {
		columns = append(columns, widget.If(column.Right, widget.NumberCol, widget.Col)(column.Heading, 96))
	}
	var rows [][]view.Cell
	for row, err := range table.Rows {
		if err != nil {
			s.Tell("The strata cannot be shown", s.Explain(err))
			return
		}
		var cells []view.Cell
		for _, each := range row {
			cells = append(cells, view.Cell{Text: each.String()})
		}
		rows = append(rows, cells)
	}
	s.Dialog(w.Saved.Name+", by stratum", 860, widget.Table(columns, rows, nil))
}

// setUpSheet asks how the sample is to be tested and evaluated.
func (s *Samples) setUpSheet(w papers.Worksheet) {
	sheet := w.SheetOrBlank()
	attributes := widget.NewTextArea(strings.Join(sheet.Attributes, "\n"), 7)
	confidence := widget.NewEntry(sheet.Confidence.String(), "")
	tolerable := widget.NewEntry(sheet.Tolerable.String(), "")
	finite := widget.NewCheck("Allow for the population's size, which narrows the limit", sheet.Finite, nil)
	again := widget.NewCheck("Do each file review again on its rubric, blind to the firm's answers", sheet.Reperform, nil)
	field := widget.Field("Attributes", attributes, "One question to a line, worded so that “no” is a deviation.")
	body := widget.Column(field,
		widget.SideBySide(widget.Field("Confidence", confidence), widget.Field("Tolerable rate", tolerable)), finite)
	if w.Saved.Kind() == record.Reviews {
		body = widget.Column(again, body)
	}
	field.Hidden = sheet.Reperform
	d := s.Ask("Test sheet", 640, body, "Save", func(d *window.Dialog) {
		level, levelErr := cell.Hundredths(confidence.Text)
		rate, rateErr := cell.Hundredths(tolerable.Text)
		if levelErr != nil || rateErr != nil {
			d.Fail(errors.New("give the confidence and the tolerable rate as percentages, such as 95% and 5%"))
			return
		}
		sheet.Confidence, sheet.Tolerable = record.BasisPoints(level), record.BasisPoints(rate)
		sheet.Finite, sheet.Reperform = finite.Checked, again.Checked
		sheet.Attributes = widget.If(sheet.Reperform, nil, filledLines(attributes.Text))
		save := func(context.Context) (papers.Worksheet, error) { return s.Review.SetUpSheet(sheet) }
		window.Finish(d, save, func(papers.Worksheet) { s.RedrawAll() })
	})
	if !sheet.Reperform {
		s.Focus(attributes)
	}
	again.OnChanged = func(on bool) {
		widget.Show(field, !on)
		d.Fit()
	}
}

func filledLines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}
