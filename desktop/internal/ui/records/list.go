// Package records lists and shows records of any kind, and searches them.
package records

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/report"
	"example.com/counterfoil/desktop/internal/ui/delivery"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A List is the screen for one kind of record: its rows, and the chosen one's detail.
type List struct {
	screen.Env
	kind   *record.Kind
	query  view.Query
	chosen uuid.UUID
	// period is the review period that the list last took as its default.
	period view.Period
	// groupBy names the column whose groups are shown in place of the rows, if any.
	groupBy string
	// grouping is nil until the groups are in sight.
	grouping *view.Grouping

	rows        view.List
	columns     []view.Column
	gridColumns []widget.GridColumn
	filter      *widget.Entry
	grid        *widget.Grid
	footer      *widget.Container
	detail      *Detail
	keys        *screen.Keys
	// body holds either table, which is the rows beside the detail, or the groups.
	body  *screen.Pane
	table widget.Object
}

// NewList returns the screen for a kind.
func NewList(env screen.Env, kind *record.Kind) *List {
	sort := map[*record.Kind]string{record.ARs: "band", record.CalendarItems: "dueOn"}[kind]
	l := &List{Env: env, kind: kind, query: view.Query{Kind: kind.Route, Sort: sort, Descending: sort != ""},
		detail: NewDetail(env), footer: widget.Stack(), filter: widget.NewEntry("", "Filter…"), body: screen.NewPane()}
	l.filter.OnKey = func(key fyne.KeyName) bool { return l.keys.Grid.Key(key) }
	l.filter.OnChanged = func(text string) {
		l.query.Text = text
		l.fill()
	}
	return l
}

// SetQuery sets what the list shows when it is next drawn.
func (l *List) SetQuery(q view.Query) {
	l.takePeriod()
	l.query, l.groupBy = q, ""
}

// takePeriod filters the list by the review period when that is set or changed, unless the user has given dates.
func (l *List) takePeriod() {
	period := l.View.ByDefault(l.kind)
	if l.query.Period == l.period || !l.query.Period.IsSet() && period != l.period {
		l.query.Period = period
	}
	l.period = period
}

// Choose sets the chosen record, and clears the filter if that would hide it.
func (l *List) Choose(id uuid.UUID) {
	l.takePeriod()
	l.chosen, l.groupBy = id, ""
	if l.View.ReadsRecords(l.query) {
		l.query = view.Query{Kind: l.kind.Route}
	} else if rows, _ := l.View.Select(l.query); rows.Index(id) < 0 {
		l.query = view.Query{Kind: l.kind.Route}
	}
}

// Count is the number beside the list's name in the sidebar: for breaches, those unresolved.
func (l *List) Count() int { return widget.If(l.kind == record.Breaches, l.Overview.Tiles[0].Count, 0) }

// Draw implements [screen.Screen].
func (l *List) Draw(keys *screen.Keys) widget.Object {
	l.takePeriod()
	l.chooseColumns()
	l.filter.Text = l.query.Text
	l.filter.Refresh()
	l.keys = keys
	*keys = screen.Keys{Grid: l.grid, Record: l.detail.Run, Find: func() { l.Focus(l.filter) }, Export: l.export,
		Sample: func() { workpapers.DrawSample(l.Env, l.query) }}
	buttons := []widget.Object{widget.NewButton("Sample…", keys.Sample), screen.ExportButton(l.export)}
	table := widget.WithFooter(l.grid, l.footer)
	switch l.kind {
	case record.ARs:
		buttons = append(buttons, widget.NewButton("Reconcile…", l.reconcile))
	case record.Approvals:
		if len(forms.Offered(l.Env, l.kind, nil)) > 0 {
			start := widget.NewButton("Self-assessment…", func() { forms.StartSelfAssessment(l.Env) })
			buttons = append(buttons, start.EnabledIf(l.WhyNoWrites() == ""))
		}
	case record.Risks:
		table = widget.Page(l.riskMap(), table)
	}
	buttons = append(buttons, l.whoElseAdds()...)
	for _, action := range slices.Backward(forms.Offered(l.Env, l.kind, nil)) {
		create := func() { forms.Create(l.Env, action, l.query.AR) }
		button := widget.NewButton("Import…", create)
		if action.Verb != record.Import {
			button, keys.Create = widget.Primary(action.Label, create), create
		}
		buttons = append(buttons, button.EnabledIf(l.WhyNoWrites() == ""))
	}
	l.table = widget.Panes([]float32{1, detailWidth(l.kind)}, widget.Card(table), l.detail.Object())
	l.fill()
	if l.kind.Group == record.IntakeGroup && l.View.State.Own {
		buttons = append(buttons, widget.Primary("Add a delivery…", func() { delivery.Add(l.Env) }))
	}
	toolbar := widget.Toolbar(l.kind.Plural, widget.WithButtons(l.filter, l.choiceFilters()...), buttons...)
	return widget.Page(widget.Column(toolbar, l.scopeBar()), l.body.Object)
}

// choiceFilters returns a drop-down for each column that has a few choices.
func (l *List) choiceFilters() (filters []widget.Object) {
	for _, column := range l.columns {
		if len(column.Choices) == 0 || len(column.Choices) >= 12 {
			continue
		}
		options := append([]widget.Option{{Label: anyOf(column.Heading)}},
			widget.Options(column.Choices...)...)
		choice := widget.NewChoice(options, l.query.Choices[column.Name], func(choice string) {
			l.query = l.query.With(column.Name, choice)
			l.fill()
		})
		filters = append(filters, widget.Sized(146, 0, choice))
	}
	return filters
}

// anyOf names the choice that filters nothing, as "Any status" or "Owed by anyone".
func anyOf(heading string) string {
	if strings.HasSuffix(heading, " by") || strings.HasSuffix(heading, " to") {
		return heading + " anyone"
	}
	return "Any " + strings.ToLower(heading)
}

// fill runs the query, and shows its rows or its groups. What must read the disk runs in the background.
func (l *List) fill() {
	v, query := l.View, l.query
	switch {
	case l.groupBy != "":
		l.fillGroups()
	case v.ReadsRecords(query):
		read := func(context.Context) (view.List, error) { return v.Select(query) }
		screen.Load(l.Env, l.body, read, func(rows view.List) widget.Object { return l.drawRows(rows, nil) })
	default:
		l.body.Show(l.drawRows(v.SelectAfter(l.rows, query)))
	}
}

func (l *List) drawRows(rows view.List, err error) widget.Object {
	if l.View.Describe(l.rows.Query) != l.View.Describe(rows.Query) && rows.Index(l.chosen) < 0 {
		l.chosen = uuid.Nil // Another filter has no place to keep.
	}
	chosen := l.rowToChoose(rows)
	l.rows = rows
	l.keys.Grid, l.keys.Record = l.grid, l.detail.Run
	l.grid.Set(rows.Len(), chosen, func(row int) (cells []view.Cell) {
		outline := rows.Outline(row)
		for _, column := range l.columns {
			cells = append(cells, outline.Cell(column))
		}
		return cells
	}, l.whyEmpty(err))
	sorted := slices.IndexFunc(l.columns, func(c view.Column) bool { return c.Name == l.query.Sort })
	l.grid.Sorted(sorted, l.query.Descending)
	if rows.Len() == 0 {
		l.showLastDealtWith()
	}
	widget.Put(l.footer, widget.WithButtons(l.summary(rows.Len()), l.severalLink()))
	return l.table
}

func (l *List) whyEmpty(err error) string {
	none := "The firm has recorded no " + l.kind.Nouns() + "."
	switch {
	case err != nil:
		return l.Explain(err)
	case l.rows.Len() > 0 || l.View.Count(l.kind, uuid.Nil) > 0:
		return "Nothing matches. Clear the filter to see everything."
	case l.kind == record.Proposals:
		return none + " They are for actions that take two people, which an admin chooses on the Firm page."
	case l.kind.OfAR && l.View.Count(record.ARs, uuid.Nil) == 0:
		return none + " Each belongs to an AR, and there are no ARs yet."
	case len(forms.Offered(l.Env, l.kind, nil)) > 0:
		return none + " Add the first with the button above, or Ctrl+N."
	}
	return none
}

func (l *List) summary(count int) widget.Object {
	text := widget.Number(count) + " " + widget.If(count == 1, l.kind.Noun(), l.kind.Nouns())
	filtered := l.View.Describe(l.query)
	if filtered == "" {
		return widget.Dimmed(widget.Clipped(text))
	}
	showAll := widget.ShortLink("Clear the filter", func() { l.OpenList(view.Query{Kind: l.kind.Route}) })
	return widget.WithButtons(widget.Dimmed(widget.Clipped(text+" · "+filtered)), showAll)
}

func (l *List) export() {
	if l.groupBy != "" {
		l.exportGroups()
		return
	}
	rows := l.rows
	l.ExportTable("Export "+l.kind.Nouns(), l.kind.Route, func(v *view.View, format document.Format) document.Document {
		return report.List(v, rows, format)
	})
}

// riskMap counts the open risks by likelihood and impact.
func (l *List) riskMap() widget.Object {
	tiles := l.View.RiskMap()
	var rows [][]view.Tile
	var likelihoods, impacts []string
	for i := range slices.Backward(tiles[:]) {
		rows, likelihoods = append(rows, tiles[i][:]), append(likelihoods, "Likelihood "+widget.Number(i+1))
		impacts = append(impacts, "Impact "+widget.Number(len(tiles)-i))
	}
	heat := widget.HeatMap(rows, likelihoods, impacts, l.OpenList)
	return widget.Column(widget.Section("Open risks"), heat, widget.Separator())
}
