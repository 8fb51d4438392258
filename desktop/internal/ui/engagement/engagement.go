// Package engagement is the page that leads a reviewer from the scope to the seal, and
// shows what is left to do at each step.
package engagement

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
)

// A Screen lists the steps, and shows one.
type Screen struct {
	screen.Env
	pane *screen.Pane
	// step is the one in sight, or -1 until the first with something left has been found.
	step   int
	filter matterFilter
	// scrolled is how far down the step in sight the user has gone, which a change must not undo.
	scrolled fyne.Position
}

// NewScreen returns the Engagement screen.
func NewScreen(env screen.Env) *Screen {
	s := &Screen{Env: env, pane: screen.NewPane(), step: -1}
	s.pane.Show(widget.Empty("Running the checks, and reading your working papers…"))
	return s
}

// A page is the engagement as it was last read.
type page struct {
	screen.Env
	*review.Work
	checked  *review.Checked
	author   string
	today    day.Date
	filter   *matterFilter
	scrolled *fyne.Position
}

func read(
	ctx context.Context, env screen.Env, v *view.View, work func(*review.Checked) (*review.Work, error),
) (p page, err error) {
	p = page{Env: env, today: day.Of(env.Review.Papers.Now())}
	p.author, _ = env.Review.Papers.Author()
	if p.checked, err = env.Review.CheckToShow(ctx, v, nil); err == nil {
		p.Work, err = work(p.checked)
	}
	return p, err
}

var steps = []struct {
	step         papers.Step
	title, about string
	draw         func(page) widget.Object
}{
	{papers.ScopeStep, "Scope", "Say what the review covers, and which questions it must answer.", page.scope},
	{papers.RequestStep, "Requests", "Keep track of what you asked the firm for, and what came.", page.requests},
	{papers.DispositionStep, "Exceptions and leads", "Take each into a finding, explain it or set it aside. " +
		"It reopens if its evidence changes.", page.matters},
	{papers.TestStep, "Samples", "Draw a sample from any list of records, and test it.", page.samples},
	{papers.FindingStep, "Findings", "Complete each finding, record the firm's response, and follow it to closure.",
		page.findings},
	{papers.ConclusionStep, "Conclusions", "Answer each question, and link the answer to its work.", page.conclusions},
	{papers.SignOffStep, "Sign-off", "The preparer signs, and then someone else. A later change clears both.",
		page.signOffs},
	{papers.ConflictStep, "Team", "Exchange files with your colleagues, in any order and as often as you like.",
		page.team},
	{"", "Report and seal", "Write the report, and then seal it with the evidence and the papers.", page.closing},
}

// Draw implements [screen.Screen].
func (s *Screen) Draw(keys *screen.Keys) widget.Object {
	latest := s.Latest
	load := func(ctx context.Context) (page, error) { return read(ctx, s.Env, latest, (*review.Checked).Work) }
	return screen.Load(s.Env, s.pane, load, func(p page) widget.Object {
		p.filter, p.scrolled = &s.filter, &s.scrolled
		grid, body := widget.NewGrid(widget.Col("Step", 1), widget.NumberCol("To do", 62)), widget.Stack()
		grid.OnChosen = func(i int) {
			s.step, s.scrolled = i, widget.If(i == s.step, s.scrolled, fyne.Position{})
			heading := widget.Column(widget.Heading(steps[i].title), widget.Muted(steps[i].about))
			widget.Fill(body, widget.Page(heading, steps[i].draw(p)))
		}
		var rows [][]view.Cell
		for i, each := range steps {
			left := view.Cell{Text: "–"}
			if n := len(p.left(each.step)); n > 0 {
				left = view.Cell{Text: widget.Number(n), Tone: view.Warn}
				s.step = widget.If(s.step < 0, i, s.step)
			}
			rows = append(rows, append(widget.Cells(fmt.Sprintf("%d. %s", i+1, each.title)), left))
		}
		grid.SetRows(rows, max(s.step, 0), "")
		keys.Grid = grid
		top := widget.Toolbar(screen.EngagementPage, widget.Dimmed(widget.Clipped(p.summary())),
			widget.NewButton("Working as "+p.author+"…", func() { p.askName(func() {}) }))
		return widget.Page(top, widget.Panes([]float32{260, 1}, widget.Card(grid), widget.Card(body)))
	})
}

func (p page) left(step papers.Step) []papers.Task {
	return slices.DeleteFunc(slices.Clone(p.Left), func(task papers.Task) bool { return task.Step != step })
}

func (p page) summary() string {
	title := cmp.Or(p.Engagement.Title, "Untitled")
	switch {
	case len(p.Seals) > 0:
		return title + " · sealed, and read-only"
	case len(p.Left) == 0:
		return title + " · ready to report and seal"
	}
	return title + " · " + widget.Count(len(p.Left), "thing") + " left to do"
}

// editing returns a button that changes the papers, and so is disabled once they are sealed.
func (p page) editing(label string, tapped func()) *widget.Button {
	return widget.NewButton(label, tapped).EnabledIf(len(p.Seals) == 0)
}

// stepOf lays out a step: its buttons, and then its rows or what to say if it has none.
func (p page) stepOf(rows []widget.Object, ifNone string, buttons ...widget.Object) widget.Object {
	if len(rows) == 0 {
		return widget.Page(widget.Buttons(buttons...), widget.Empty(ifNone))
	}
	scroll := widget.Scroll(widget.Column(rows...))
	scroll.OnScrolled = func(offset fyne.Position) { *p.scrolled = offset }
	offset := *p.scrolled
	p.Post(func() { scroll.ScrollToOffset(offset) }) // Its rows have no height until they are laid out.
	return widget.Page(widget.Buttons(buttons...), scroll)
}

// rowOf lays out one paper: its state, its lines and its buttons.
func rowOf(state view.Cell, lines []widget.Object, buttons ...widget.Object) widget.Object {
	return widget.Column(widget.Separator(), widget.WithButtons(
		widget.Across([]float32{136, 1}, widget.Toned(state.Text, state.Tone), widget.Column(lines...)),
		buttons...))
}

// linesOf returns a title, and each of the details that is not empty.
func linesOf(title string, details ...string) []widget.Object {
	lines := []widget.Object{widget.Strong(title)}
	for _, detail := range details {
		if detail != "" {
			lines = append(lines, widget.Muted(detail))
		}
	}
	return lines
}

// labelled returns nothing for text that is empty.
func labelled(label, text string) string { return widget.If(text == "", "", label+text) }
