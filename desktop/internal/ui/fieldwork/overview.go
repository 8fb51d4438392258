// Package fieldwork is the screens on which a review is done: the overview, the checks and the samples.
package fieldwork

import (
	"cmp"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// An Overview is the first screen: what is open, late or risky.
type Overview struct{ screen.Env }

// Draw implements [screen.Screen].
func (o Overview) Draw(keys *screen.Keys) widget.Object {
	*keys = screen.Keys{}
	if o.View.Log.Size == 0 {
		return widget.Empty(widget.If(o.View.AsOf != "", "The firm had recorded nothing by then. Choose a later date.",
			"Nothing is verified yet. The records appear when the first sync has finished."))
	}
	var tiles []widget.Object
	for _, tile := range o.Overview.Tiles {
		tiles = append(tiles, widget.Tile(tile, func() { o.OpenList(tile.Query) }))
	}
	bands := widget.Column()
	for _, tile := range slices.Backward(o.Overview.Bands) {
		bands.Add(widget.Bar(tile, widget.Largest(o.Overview.Bands), func() { o.OpenList(tile.Query) }))
	}
	across := (len(tiles) + 1) / 2
	leftOut := widget.Notice(view.Neutral, o.Overview.Note)
	widget.Show(leftOut, o.Overview.Note != "")
	return widget.Scroll(widget.Spaced(o.toolbar(keys), o.checklist(), leftOut,
		widget.Panes(widget.Even(across), tiles[:across]...), widget.Panes(widget.Even(across), tiles[across:]...),
		widget.Panes([]float32{1, 1.25, 1.75}, widget.Titled("ARs by risk band", bands),
			widget.Titled("Riskiest ARs", o.riskiest()), widget.Titled("Breaches by month of awareness", o.heatMap())),
		widget.Panes(widget.Even(2),
			o.tasks("Breaches by notice deadline (firm policy)", o.Overview.Notices, "Breach",
				"No breach is waiting for a notice or a decision."),
			o.tasks("Next actions", o.Overview.Tasks, "What", "Nothing is late, or due in the next fortnight.")),
		o.unfollowed()))
}

// toolbar offers the overview as a document. For an intake, which has no past to compare, that is the review's report.
func (o Overview) toolbar(keys *screen.Keys) widget.Object {
	label := "Write a board paper…"
	keys.Export = func() { forms.SaveBoardPaper(o.Env) }
	if o.View.IsIntake() {
		label, keys.Export = "Write the report…", func() { workpapers.SaveReport(o.Env) }
	}
	return widget.Toolbar("Overview", nil, widget.NewButton("All that is due", func() { o.Visit(screen.DuePage) }),
		widget.NewButton(label, keys.Export))
}

func (o Overview) unfollowed() widget.Object {
	card := widget.Stack(o.tasks("Failed files that nothing has followed", o.Overview.Unfollowed, "File review", ""))
	card.Hidden = len(o.Overview.Unfollowed) == 0
	return card
}

// checklist is shown to an admin until the firm is set up.
func (o Overview) checklist() widget.Object {
	var steps []view.Step
	if o.User.Role == record.Admin && o.View.AsOf == "" {
		steps = o.View.Checklist()
	}
	var todo bool
	var rows [][]view.Cell
	for _, step := range steps {
		status := widget.If(step.Done, view.Cell{Text: "Done", Tone: view.Good},
			view.Cell{Text: "To do", Tone: view.Warn})
		rows, todo = append(rows, []view.Cell{{Text: step.Label}, status}), todo || !step.Done
	}
	columns := []widget.GridColumn{widget.Col("Set up your firm: choose a step to go to its page", 1),
		widget.Col("", 80)}
	card := widget.Card(widget.Table(columns, rows, func(row int) { o.Visit(steps[row].Kind.Plural) }))
	card.Hidden = !todo
	return card
}

func (o Overview) riskiest() widget.Object {
	ars := o.Overview.Riskiest.First(5)
	if ars.Len() == 0 {
		return widget.Empty(widget.If(o.View.IsIntake(), "An intake has no risk scores.", "An AR is scored once it is appointed."))
	}
	var rows [][]view.Cell
	for row := range ars.Len() {
		ar := ars.Outline(row)
		rows = append(rows, []view.Cell{{Text: ar.Title()}, ar.RiskCell()})
	}
	columns := []widget.GridColumn{widget.Col("AR", 1), widget.Col("Risk", 104)}
	return widget.Table(columns, rows, func(row int) { o.OpenRecord(ars.Outline(row).Ref) })
}

func (o Overview) heatMap() widget.Object {
	var severities, months []string
	for _, row := range o.Overview.Heat {
		severities = append(severities, record.Label(row[0].Query.Choices["severity"]))
	}
	for _, tile := range o.Overview.Heat[0] {
		month, _, _ := strings.Cut(tile.Label, " ")
		months = append(months, month)
	}
	return widget.HeatMap(o.Overview.Heat, severities, months, o.OpenList)
}

func (o Overview) tasks(title string, tasks []view.Task, heading, ifNone string) widget.Object {
	if len(tasks) == 0 {
		return widget.Titled(title, widget.Sized(0, 80, widget.Empty(ifNone)))
	}
	v, columns := o.View, []widget.GridColumn{widget.Col(heading, 1), widget.Col("AR", 1), widget.Col("Due", 136)}
	cells := func(row int) []view.Cell {
		task := tasks[row]
		if task.Kind == record.Breaches || task.Kind == record.CalendarItems || task.What == record.FollowUpTask {
			task.What = v.Name(task.Kind.Name, task.ID)
		}
		noAR := widget.If(task.LacksAR, record.NotSupplied, "The firm")
		return append(widget.Cells(task.What, cmp.Or(v.Name(record.ARs.Name, task.AR), noAR)), v.Deadline(task.By))
	}
	open := func(row int) { o.OpenRecord(view.Ref{Kind: tasks[row].Kind, ID: tasks[row].ID, AR: tasks[row].AR}) }
	var rows [][]view.Cell
	for row := range min(len(tasks), 6) {
		rows = append(rows, cells(row))
	}
	table := widget.Table(columns, rows, open)
	if len(tasks) > len(rows) {
		table.Add(widget.Row(widget.ShortLink("Show all "+widget.Number(len(tasks)), func() {
			grid := widget.NewGrid(columns...)
			grid.Set(len(tasks), 0, cells, "")
			grid.OnEntered = open
			o.Ask(title, 860, widget.Sized(0, 420, widget.Card(grid)), "Open", func(*window.Dialog) {
				open(grid.Chosen())
			})
			o.Focus(grid.Keyboard())
		})))
	}
	return widget.Titled(title, table)
}
