package delivery

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/importer"
	"example.com/counterfoil/shared/record"
)

// The most of each that the preview lists.
const (
	mostTables  = 40
	mostQueries = 8
)

func (f *Flow) preview(draft *intake.Draft) {
	var d *window.Dialog
	body := widget.Spaced(widget.Notice(widget.If(draft.Queries == nil, view.Good, view.Warn),
		view.DescribeDelivery(draft.Delivery)))
	if draft.Repeats {
		body.Add(widget.Notice(view.Neutral, "The last delivery had just these files, so there is nothing to seal."))
	}
	for _, note := range draft.Delivery.Notes {
		body.Add(widget.Hint(note))
	}
	if draft.Tables != nil {
		body.Add(tables(draft.Tables, func(t intake.Table) { f.mapTable(d, t) }))
	}
	meanings := screen.NewMeanings(draft.Unknown)
	useMeanings := func() {
		meanings.Settle(f.handover.Mapping.Settle)
		f.read(d, d.Close)
	}
	if draft.Unknown != nil {
		body.Add(meanings.Draw("Leave it as a query", "They are saved, and used for the next delivery.", useMeanings))
	}
	if draft.Queries != nil {
		body.Add(queries(draft.Queries))
	}
	d = f.Ask("Preview of the delivery", 1000, body, "Seal", func(d *window.Dialog) {
		// A meaning that has been chosen must not be lost, nor sealed before its effect has been seen.
		if meanings.AnyChosen() {
			useMeanings()
			return
		}
		f.Seal(d, f.handover, draft)
	})
	d.Buttons[0].SetText("Back")
	d.Buttons[1].EnabledIf(!draft.Repeats)
}

func tables(all []intake.Table, open func(intake.Table)) widget.Object {
	var rows [][]view.Cell
	for _, t := range all[:min(len(all), mostTables)] {
		cells := widget.Cells(t.Name(), t.ReadAs, widget.Number(t.Rows), widget.Number(t.Records),
			widget.Number(t.Queries), widget.Number(t.NotData))
		cells[1].Tone, cells[4].Tone = widget.If(t.Kind == nil, view.Warn, cells[1].Tone),
			widget.If(t.Queries > 0, view.Warn, cells[4].Tone)
		rows = append(rows, cells)
	}
	columns := []widget.GridColumn{widget.Col("Sheet", 3), widget.Col("Read as", 2), widget.NumberCol("Rows", 80),
		widget.NumberCol("Records", 80), widget.NumberCol("Queries", 80), widget.NumberCol("Not data", 80)}
	hint := "Click a sheet to see its columns, or to change how it is read."
	if len(all) > mostTables {
		hint += fmt.Sprintf(" These are the first %d of %d.", mostTables, len(all))
	}
	return widget.Column(widget.Card(widget.Table(columns, rows, func(row int) { open(all[row]) })), widget.Hint(hint))
}

func queries(all []*record.Query) widget.Object {
	var rows [][]view.Cell
	for _, q := range all[:min(len(all), mostQueries)] {
		rows = append(rows, widget.Cells(q.Title(), q.Cause))
	}
	columns := []widget.GridColumn{widget.Col("The first queries for the firm", 2), widget.Col("Why", 3)}
	return widget.Card(widget.Table(columns, rows, func(int) {}))
}

// mapTable lets the reviewer say what a sheet is, and what each of its columns holds.
func (f *Flow) mapTable(preview *window.Dialog, t intake.Table) {
	kinds, was := []widget.Option{{Label: "A document: do not read its rows"}}, ""
	for _, kind := range importer.Kinds() {
		kinds = append(kinds, widget.Opt(kind.Route, kind.Plural))
	}
	if t.Kind != nil {
		was = t.Kind.Route
	}
	kind, fields := was, map[int]string{}
	columns := columnChoices(t, fields)
	body := widget.Column(widget.Field("Read it as", widget.NewChoice(kinds, kind, func(value string) {
		kind = value
		widget.Show(columns, kind == was)
	})), columns)
	for _, note := range t.Notes[:min(len(t.Notes), mostQueries)] {
		body.Add(widget.Hint(note))
	}
	f.Ask(t.Name(), 760, body, "Read again", func(d *window.Dialog) {
		mapping := &f.handover.Mapping
		if kind != was {
			mapping.Sheets = append(slices.Clip(mapping.Sheets), importer.SheetRule{File: t.File, Sheet: t.Sheet, Kind: kind})
		}
		for i, c := range t.Columns {
			if field, changed := fields[i]; changed && kind == was {
				mapping.Columns = append(slices.Clip(mapping.Columns),
					importer.ColumnRule{Kind: kind, Heading: c.Heading, Field: field})
			}
		}
		f.read(d, preview.Close)
	})
}

// columnChoices notes in fields, by its index, each column that the reviewer maps anew.
func columnChoices(t intake.Table, fields map[int]string) widget.Object {
	if t.Kind == nil {
		return widget.Muted(t.ReadAs)
	}
	options := []widget.Option{{Label: "Keep it as it is"}, widget.Opt(importer.KeyField, "The firm's own reference")}
	for _, field := range importer.Fields(t.Kind) {
		options = append(options, widget.Opt(field.Name, field.Label))
	}
	all := widget.Column(widget.SideBySide(widget.Section("Column"), widget.Section("For example"),
		widget.Section("Goes into")))
	for i, c := range t.Columns {
		choice := widget.NewChoice(options, cmp.Or(c.Field, new(record.Field)).Name, func(name string) { fields[i] = name })
		all.Add(widget.Inset(1, 0, widget.SideBySide(widget.Clipped(c.Heading), widget.Dimmed(widget.Clipped(c.Sample)),
			choice)))
	}
	return all
}
