package ui

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

func (s *session) drawOverview() fyne.CanvasObject {
	o := s.overview
	if s.view.Log.Size == 0 {
		if s.asOf != "" {
			return look.Empty("The firm had recorded nothing by then. Choose a later date.")
		}
		return look.Empty("Nothing is verified yet. The records appear when the first sync has finished.")
	}
	var tiles []fyne.CanvasObject
	for _, tile := range o.Tiles {
		tiles = append(tiles, look.Tile(tile, func() { s.openList(tile.Query) }))
	}
	half := len(tiles) / 2
	page := look.Spaced(s.checklist()...)
	page.Objects = append(page.Objects,
		look.Panes(look.Even(half), tiles[:half]...), look.Panes(look.Even(half), tiles[half:]...),
		look.Panes([]float32{1, 1.25, 1.75}, look.Titled("ARs by risk band", s.bands()), look.Titled("Riskiest ARs", s.riskiest()),
			look.Titled("Breaches by month of awareness", s.heatmap())),
		look.Panes(look.Even(2),
			s.tasks("Breaches by notice deadline (firm policy)", o.Notices, "Breach", "No breach is waiting for a notice or a decision."),
			s.tasks("Next actions", o.Tasks, "What", "Nothing is late, or due in the next fortnight.")))
	return look.Scroll(page)
}

// checklist is shown to an admin until the firm is set up.
func (s *session) checklist() []fyne.CanvasObject {
	if actor, _ := s.writer(); actor.Role != record.Admin || s.asOf != "" {
		return nil
	}
	steps := s.view.Checklist()
	if !slices.ContainsFunc(steps, func(step view.Step) bool { return !step.Done }) {
		return nil
	}
	var rows [][]view.Cell
	for _, step := range steps {
		standing := view.Cell{Text: "To do", Tone: view.Warn}
		if step.Done {
			standing = view.Cell{Text: "Done", Tone: view.Good}
		}
		rows = append(rows, []view.Cell{{Text: step.Label}, standing})
	}
	heads := []look.Head{{Label: "Set up your firm: choose a step to go to its page", Weight: 1}, {Weight: 80}}
	return []fyne.CanvasObject{look.Card(look.Table(heads, rows, func(row int) { s.visit(steps[row].Kind.Plural) }))}
}

func largest(tiles []view.Tile) int {
	return slices.MaxFunc(tiles, func(a, b view.Tile) int { return a.Count - b.Count }).Count
}

func (s *session) bands() fyne.CanvasObject {
	bars := look.Column()
	for _, tile := range slices.Backward(s.overview.Bands) {
		bars.Add(look.Bar(tile, largest(s.overview.Bands), func() { s.openList(tile.Query) }))
	}
	return bars
}

func (s *session) riskiest() fyne.CanvasObject {
	ars := s.overview.Riskiest.First(5)
	if ars.Len() == 0 {
		return look.Empty("An AR is scored once it is appointed.")
	}
	var rows [][]view.Cell
	for row := range ars.Len() {
		ar := ars.Outline(row).(*record.AR)
		rows = append(rows, []view.Cell{{Text: ar.Title()}, s.view.RiskCell(ar)})
	}
	return look.Table([]look.Head{{Label: "AR", Weight: 1}, {Label: "Risk", Weight: 104}}, rows, func(row int) { s.openRecord(ars.Outline(row)) })
}

func caption(text string, t look.Type, inset float32) fyne.CanvasObject {
	return look.NewDrawing(fyne.NewSize(0, 27), func(p *look.Pen) { p.Write(text, t, inset, p.Height/2, p.Width) })
}

func (s *session) heatmap() fyne.CanvasObject {
	heat := s.overview.Heat
	weights, most := append([]float32{84}, look.Even(len(heat[0]))...), largest(slices.Concat(heat...))
	grid, months := look.Column(), look.Across(weights, container.NewStack())
	for _, row := range heat {
		cells := look.Across(weights, caption(record.Label(row[0].Query.Choices["severity"]), look.Type{}, 6))
		for _, tile := range row {
			cells.Add(look.Heat(tile, most, func() { s.openList(tile.Query) }))
		}
		grid.Add(cells)
	}
	for _, tile := range heat[0] {
		month, _, _ := strings.Cut(tile.Label, " ")
		months.Add(caption(month, look.Caption(fyne.TextAlignCenter), 0))
	}
	grid.Add(months)
	return grid
}

func (s *session) tasks(title string, tasks []view.Task, heading, ifNone string) fyne.CanvasObject {
	if len(tasks) == 0 {
		return look.Titled(title, look.Sized(0, 80, look.Empty(ifNone)))
	}
	heads := []look.Head{{Label: heading, Weight: 1}, {Label: "AR", Weight: 1}, {Label: "Due", Weight: 136}}
	v := s.view
	cells := func(row int) []view.Cell {
		task := tasks[row]
		if task.Kind == record.Breaches || task.Kind == record.CalendarItems {
			task.What = v.Name(task.Kind.Name, task.ID)
		}
		return []view.Cell{{Text: task.What}, {Text: cmp.Or(v.Name(record.ARs.Name, task.AR), "The firm")}, v.Deadline(task.By)}
	}
	open := func(row int) { s.openSubject(tasks[row].Kind, tasks[row].ID) }
	const inSight = 6
	var rows [][]view.Cell
	for row := range min(len(tasks), inSight) {
		rows = append(rows, cells(row))
	}
	table := look.Table(heads, rows, open)
	if len(tasks) > inSight {
		table.Add(container.NewHBox(look.ShortLink("Show all "+count(len(tasks), ""), func() {
			grid := look.NewGrid(heads...)
			grid.Set(len(tasks), 0, cells, "")
			grid.OnEntered = open
			s.ask(title, 860, look.Sized(0, 420, look.Card(grid)), "Open", func(*modal) { grid.Key(fyne.KeyReturn) })
			s.focus(grid.Keyboard())
		})))
	}
	return look.Titled(title, table)
}
