// Package workpapers is the reviewer's working papers in the window: their page, and
// the dialogs with which other screens add marks, findings and samples to them.
package workpapers

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/viewer"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// A Screen shows the engagement, the findings, the marks and the files saved.
type Screen struct {
	screen.Env
	pane *screen.Pane
	tab  int
}

// NewScreen returns the Working papers screen.
func NewScreen(env screen.Env) *Screen { return &Screen{Env: env, pane: screen.NewPane()} }

// contents are working papers, as read from their file.
type contents struct {
	engagement papers.Engagement
	findings   []papers.Finding
	marks      []papers.Mark
	exports    []papers.Export
	drifts     drifts
}

// readContents reads the papers about one record, or all of them for the zero id. It runs in the background.
func readContents(p *papers.Papers, latest *view.View, about uuid.UUID) (*contents, error) {
	engagement, engagementErr := p.Engagement()
	findings, findingsErr := p.Findings()
	marks, marksErr := p.Marks(about)
	exports, exportsErr := p.Exports()
	c := &contents{engagement: engagement, marks: marks, exports: exports, drifts: drifts{}}
	for _, mark := range marks {
		c.drifts.read(latest, mark.Pin)
	}
	for _, finding := range findings {
		cites := slices.ContainsFunc(finding.Pins, func(pin papers.Pin) bool { return pin.ID == about })
		if cites || about == uuid.Nil {
			c.findings = append(c.findings, finding)
			c.drifts.read(latest, finding.Pins...)
		}
	}
	return c, cmp.Or(engagementErr, findingsErr, marksErr, exportsErr)
}

// Draw implements [screen.Screen].
func (s *Screen) Draw(keys *screen.Keys) widget.Object {
	keys.Create, keys.Export = func() { EditFinding(s.Env, papers.Finding{}) }, func() { SaveReport(s.Env) }
	top := widget.Toolbar(screen.PapersPage, nil, widget.NewButton("New finding…", keys.Create),
		widget.NewButton("Back up…", func() { BackUp(s.Env) }), widget.NewButton("Restore…", s.restore),
		widget.Primary("Write the report…", keys.Export))
	latest := s.Latest
	read := func(context.Context) (*contents, error) { return readContents(s.Review.Papers, latest, uuid.Nil) }
	return widget.Page(top, screen.Load(s.Env, s.pane, read, func(c *contents) widget.Object {
		tabs := container.NewAppTabs(
			container.NewTabItem("Findings ("+widget.Number(len(c.findings))+")", s.findings(c)),
			container.NewTabItem("Notes, tags and ticks ("+widget.Number(len(c.marks))+")", s.marks(c)),
			container.NewTabItem("Files saved ("+widget.Number(len(c.exports))+")", exportList(c.exports)))
		tabs.SelectIndex(s.tab)
		tabs.OnSelected = func(*container.TabItem) { s.tab = tabs.SelectedIndex() }
		return widget.Panes([]float32{370, 1}, widget.Titled("Engagement", s.engagement(c.engagement)),
			widget.Card(tabs))
	}))
}

func (s *Screen) engagement(e papers.Engagement) widget.Object {
	fact := func(label, text string) widget.Object {
		return widget.Across([]float32{86, 1}, widget.Muted(label), widget.Text(widget.OrDash(text)))
	}
	return widget.Scroll(widget.Column(fact("Title", e.Title), fact("Reference", e.Reference),
		fact("Reviewer", e.Reviewer),
		fact("Client", e.Client), fact("From", e.From.Long()), fact("To", e.To.Long()), fact("Scope", e.Scope),
		widget.Buttons(widget.NewButton("Edit the engagement…", func() { EditEngagement(s.Env, e) }))))
}

// EditEngagement opens the dialog for the title, the period and the rest.
func EditEngagement(env screen.Env, e papers.Engagement) {
	title, reference := widget.NewEntry(e.Title, ""), widget.NewEntry(e.Reference, "")
	reviewer, clientName := widget.NewEntry(e.Reviewer, ""), widget.NewEntry(e.Client, "")
	from, to, scope := widget.NewDateEntry(e.From), widget.NewDateEntry(e.To), widget.NewTextArea(e.Scope, 6)
	body := widget.Column(widget.SideBySide(widget.Field("Title", title), widget.Field("Reference", reference)),
		widget.SideBySide(widget.Field("Reviewer", reviewer), widget.Field("Client", clientName)),
		widget.SideBySide(widget.Field("Period from", from), widget.Field("To", to)), widget.Field("Scope", scope))
	env.Ask("Engagement", 680, body, "Save", func(d *window.Dialog) {
		var fromErr, toErr error
		e.Title, e.Reference, e.Scope = title.Text, reference.Text, scope.Text
		e.Reviewer, e.Client = reviewer.Text, clientName.Text
		e.From, fromErr = widget.ParseDate(from.Text)
		e.To, toErr = widget.ParseDate(to.Text)
		if err := errors.Join(fromErr, toErr); err != nil {
			d.Fail(err)
			return
		}
		d.Finish(func(context.Context) error { return env.Review.Papers.SetEngagement(e) }, func() { env.Reload(nil) })
	})
}

var ratingTones = map[papers.Rating]view.Tone{papers.Medium: view.Warn, papers.High: view.Bad,
	papers.Critical: view.Bad}

func (s *Screen) findings(c *contents) widget.Object {
	if len(c.findings) == 0 {
		return widget.Empty("You have raised no finding. Raise one from a check's result, an entry, " +
			"or a record's Notes tab.")
	}
	column := widget.Column()
	for _, f := range c.findings {
		badge := widget.Inset(0, 6, widget.Badge(view.Cell{Text: record.Label(f.Rating), Tone: ratingTones[f.Rating]}))
		column.Add(widget.Inset(4, 0,
			widget.WithButtons(container.NewBorder(nil, nil, badge, nil, widget.Strong(f.Title)),
				widget.NewButton("Edit…", func() { EditFinding(s.Env, f) }),
				widget.NewButton("Delete…", func() { Delete(s.Env, "the finding “"+f.Title+"”", f.ID) }))))
		column.Add(widget.Text(f.Detail + widget.If(f.Recommendation == "", "", "\nRecommendation: "+f.Recommendation)))
		column.Add(viewer.Links(s.Env, f.Citations))
		for _, pin := range f.Pins {
			column.Add(c.drifts.link(s.Env, pin.Title+", ", pin))
		}
		column.Add(widget.Separator())
	}
	return widget.Scroll(column)
}

func (s *Screen) marks(c *contents) widget.Object {
	slices.Reverse(c.marks)
	grid := widget.NewGrid(widget.Col("Record", 1), widget.Col("Mark", 56), widget.Col("Text", 1.3),
		widget.Col("Made", 96), widget.Col("Since then", 130))
	filter := widget.NewEntry("", "Filter by tag or text…")
	filter.OnKey = grid.Key
	filter.OnChanged = func(typed string) {
		marks := slices.DeleteFunc(slices.Clone(c.marks), func(m papers.Mark) bool {
			return !strings.Contains(cell.Fold(m.Text+m.Pin.Title), cell.Fold(typed))
		})
		grid.OnEntered = func(i int) {
			if !marks[i].Citation.IsZero() {
				viewer.OpenCited(s.Env, marks[i].Citation)
			} else if marks[i].Pin.IsZero() {
				s.Tell("On the whole review", marks[i].Text)
			} else {
				s.ShowEntry(marks[i].Pin.Seq)
			}
		}
		grid.Set(len(marks), -1, func(i int) []view.Cell {
			m := marks[i]
			made := view.Cell{Text: day.Of(m.At).Long()}
			on := widget.If(m.Citation.IsZero(), m.Pin.Title, m.Citation.Place())
			return append(widget.Cells(on, record.Label(m.Type)), TickCell(m.Text), made, c.drifts.cell(m.Pin))
		}, "Nothing here. Marks are made on a record's Notes tab.")
	}
	filter.OnChanged("")
	hint := widget.Hint("Enter, or a double click, opens the version that was marked.")
	return widget.Page(widget.Inset(4, 4, filter), widget.WithFooter(grid, hint))
}
