package ui

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A listScreen is the list and detail of any kind of record.
type listScreen struct {
	*session
	kind   *record.Kind
	query  view.Query
	chosen uuid.UUID

	list    view.List
	columns []view.Column
	heads   []look.Head
	filter  *look.Entry
	grid    *look.Grid
	footer  *fyne.Container
	detail  *detail
}

// detailWidth is that of the pane beside a list.
const detailWidth = 440

func (l *listScreen) draw() fyne.CanvasObject {
	if l.detail == nil {
		l.detail, l.footer, l.filter = l.newDetail(), container.NewStack(), look.NewEntry("", "Filter…")
		l.filter.OnKey = func(key fyne.KeyName) bool { return l.grid.Key(key) }
		l.filter.OnChanged = func(text string) {
			l.query.Text = text
			l.fill()
		}
	}
	l.layOut()
	l.filter.Text = l.query.Text
	l.filter.Refresh()
	filters := container.NewHBox()
	for _, column := range l.columns {
		if len(column.Choices) > 0 && len(column.Choices) < 12 {
			filters.Add(l.choice(column))
		}
	}
	l.page.keys = commands{grid: l.grid, detail: l.detail, find: func() { l.focus(l.filter) }, export: l.export, sample: func() { l.drawSample(l.query) }}
	buttons := []fyne.CanvasObject{look.NewButton("Sample…", l.page.keys.sample), exportButton(l.export)}
	var above fyne.CanvasObject
	switch l.kind {
	case record.ARs:
		buttons = append(buttons, look.NewButton("Reconcile…", l.reconcile))
	case record.Risks:
		above = l.riskMap()
	}
	top := toolbar(l.kind.Plural, container.NewBorder(nil, nil, nil, filters, l.filter), append(buttons, l.makeButtons()...)...)
	l.fill()
	panes := look.Panes([]float32{1, detailWidth}, look.Card(container.NewBorder(above, l.footer, nil, nil, l.grid)), l.detail.object)
	return container.NewBorder(top, nil, nil, nil, panes)
}

// layOut chooses the columns. The grid outlives a redraw that leaves them as they
// were, so that a sync takes neither focus nor place.
func (l *listScreen) layOut() {
	l.columns = slices.DeleteFunc(l.view.Columns(l.kind), l.isSpare)
	var heads []look.Head
	newest := l.view.Newest(l.kind, uuid.Nil).First(measuredRows)
	for _, column := range l.columns {
		heads = append(heads, headOf(column, newest))
	}
	if slices.Equal(heads, l.heads) {
		return
	}
	l.heads, l.grid = heads, look.NewGrid(heads...)
	l.grid.OnChosen = func(row int) {
		l.chosen = l.list.Outline(row).Base().ID
		l.detail.open(l.kind, l.chosen)
	}
	l.grid.OnEntered = func(int) { l.detail.edit() }
	l.grid.OnSort = func(i int) {
		l.query.Descending = l.query.Sort == l.columns[i].Name && !l.query.Descending
		l.query.Sort, l.chosen = l.columns[i].Name, uuid.Nil
		l.fill()
	}
}

// spareColumns are left to the pane beside the list, so that names and titles have room.
var spareColumns = map[*record.Kind][]string{
	record.Breaches: {"due"}, record.CalendarItems: {"ownerId"}, record.Risks: {"ownerId"}, record.Controls: {"ownerId"},
	record.Users: {"email"}, record.LedgerEntries: {"currency"},
}

func (l *listScreen) isSpare(column view.Column) bool {
	// A breach's row has room for one date: the one that it is sorted by.
	if l.kind == record.Breaches && l.query.Sort == "due" {
		return column.Name == "awareAt"
	}
	return slices.Contains(spareColumns[l.kind], column.Name)
}

// measuredRows is how many of the newest records decide a column's width.
const measuredRows = 300

// headOf gives a column of short values just the width that they need. Names and titles share the rest.
func headOf(column view.Column, newest view.List) look.Head {
	head := look.Head{Label: column.Heading, Weight: look.CellWidth(column.Heading) + 4, Right: column.Right}
	wordy, measured := column.Weight >= 3, map[string]bool{}
	for _, choice := range column.Choices {
		head.Weight = min(max(head.Weight, look.CellWidth(record.Label(choice))), 150)
	}
	for row := range newest.Len() {
		if text := column.Cell(newest.Outline(row)).Text; !measured[text] {
			measured[text], head.Weight = true, min(max(head.Weight, look.CellWidth(text)), 260)
		}
		if wordy && head.Weight > 130 {
			break
		}
	}
	if wordy && (head.Weight > 130 || newest.Len() == 0) {
		head.Weight = column.Weight
	}
	return head
}

func (l *listScreen) choice(column view.Column) fyne.CanvasObject {
	options := []look.Option{{Label: "Any " + strings.ToLower(column.Heading)}}
	for _, choice := range column.Choices {
		options = append(options, look.Option{Value: choice, Label: record.Label(choice)})
	}
	return look.Sized(146, 0, look.NewChoice(options, l.query.Choices[column.Name], func(choice string) {
		l.query = l.query.With(column.Name, choice)
		l.fill()
	}))
}

// makeButtons returns a button for each way that the user can add a record.
func (l *listScreen) makeButtons() (buttons []fyne.CanvasObject) {
	for _, action := range slices.Backward(l.offered(l.kind, nil)) {
		button := look.Primary(action.Label, func() { l.act(action, nil) })
		if action.Verb == record.Import {
			button.Text, button.Importance = "Import…", widget.MediumImportance
		} else {
			l.page.keys.create = button.OnTapped
		}
		look.Enable(button, l.whyNoWrites() == "")
		buttons = append(buttons, button)
	}
	return buttons
}

func (l *listScreen) fill() {
	list, err := l.view.Select(l.query)
	ifEmpty := "Nothing matches. Clear the filter to see everything."
	if err != nil {
		ifEmpty = l.explain(err)
	} else if list.Len() == 0 && l.view.Count(l.kind, uuid.Nil) == 0 {
		ifEmpty = "The firm has recorded no " + l.kind.Nouns() + "."
		if l.kind.OfAR && l.view.Count(record.ARs, uuid.Nil) == 0 {
			ifEmpty += " Each belongs to an AR, and there are no ARs yet."
		} else if l.page.keys.create != nil {
			ifEmpty += " Add the first with the button above, or Ctrl+N."
		}
	}
	l.list = list
	row := list.Index(l.chosen)
	if row < 0 && list.Len() > 0 {
		row = 0
	}
	l.grid.Set(list.Len(), row, func(row int) []view.Cell {
		cells, outline := make([]view.Cell, len(l.columns)), list.Outline(row)
		for i, column := range l.columns {
			cells[i] = column.Cell(outline)
		}
		return cells
	}, ifEmpty)
	l.grid.Sorted(slices.IndexFunc(l.columns, func(c view.Column) bool { return c.Name == l.query.Sort }), l.query.Descending)
	if row >= 0 {
		l.grid.OnChosen(row)
	} else {
		l.detail.show(nil)
	}
	look.Fill(l.footer, l.summary())
}

func (l *listScreen) summary() fyne.CanvasObject {
	text, filtered := count(l.list.Len(), l.kind.Noun()), l.view.Describe(l.query)
	if l.list.Len() != 1 {
		text = count(l.list.Len(), "") + " " + l.kind.Nouns()
	}
	label := look.Clipped(text)
	label.Importance = widget.LowImportance
	if filtered == "" {
		return label
	}
	label.Text += " · " + look.Plain(filtered)
	return container.NewBorder(nil, nil, nil, look.ShortLink("Clear the filter", func() { l.openList(view.Query{Kind: l.kind.Route}) }), label)
}

// reveal chooses a record, clearing the filter if that hides it.
func (l *listScreen) reveal(id uuid.UUID) {
	l.chosen = id
	if list, _ := l.view.Select(l.query); list.Index(id) < 0 {
		l.query = view.Query{Kind: l.kind.Route}
	}
}

func (l *listScreen) export() {
	v, list := l.view, l.list
	l.saveDocument("Export "+l.kind.Nouns(), l.kind.Route, tableFormats, func(_ context.Context, format document.Format) (document.Document, error) {
		return report.List(v, list, format), nil
	})
}
