package fieldwork

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/engagement"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
)

// Checks is the screen of the checks' results, grouped by check or by AR.
type Checks struct {
	screen.Env
	// run is the latest run, finished or not.
	run *checksRun

	byAR    bool
	outcome checks.Outcome
	// group is the key of the chosen check or AR.
	group string
}

// A checksRun is the checks, run on one view.
type checksRun struct {
	view     *view.View
	cancel   func()
	progress *widget.Progress
	// The rest may be read only once done is set.
	done       bool
	thresholds checks.Thresholds
	results    checks.Results
	countsByAR func() map[uuid.UUID]checks.Counts
	outside    string
	err        error
}

// NewChecks returns the Checks screen.
func NewChecks(env screen.Env) *Checks {
	return &Checks{Env: env, run: &checksRun{cancel: func() {}}, outcome: checks.Exception}
}

// Count is the number of exceptions and leads, once the checks have run.
func (c *Checks) Count() int {
	if !c.run.done || c.run.view != c.View {
		return 0
	}
	return c.run.results.Count().Of(checks.Exception)
}

// start runs the checks on the present view, in place of any earlier run.
func (c *Checks) start() {
	c.run.cancel()
	run := &checksRun{view: c.View, progress: widget.NewProgress()}
	progress := func(done, total int64) { c.Post(func() { run.progress.Set(done, total) }) }
	c.run = run
	run.cancel = window.Go(c.Window, func(ctx context.Context) (*review.Checked, error) {
		return c.Review.CheckToShow(ctx, run.view, progress)
	}, func(checked *review.Checked, err error) {
		run.done, run.err = true, err
		if err == nil {
			run.thresholds, run.results, run.outside = checked.Options.Thresholds, checked.Results, checked.Outside()
			run.countsByAR = sync.OnceValue(run.results.CountByAR)
		}
		c.Redraw(screen.ChecksPage)
	})
}

func (c *Checks) runAgain() {
	c.start()
	c.Redraw(screen.ChecksPage)
}

// Draw implements [screen.Screen].
func (c *Checks) Draw(keys *screen.Keys) widget.Object {
	*keys = screen.Keys{}
	if c.run.view != c.View {
		c.start()
	}
	waiting := func(text string, below widget.Object, button *widget.Button) widget.Object {
		return widget.Centre(widget.Sized(420, 0, widget.Spaced(widget.Centred(text), below, widget.Centre(button))))
	}
	if !c.run.done {
		return waiting("Reading every entry, and running the checks…", c.run.progress,
			widget.NewButton("Stop", c.run.cancel))
	} else if c.run.err != nil {
		return waiting(c.Explain(c.run.err), widget.Stack(), widget.NewButton("Run the checks", c.runAgain))
	}
	groups := c.groups()
	grid, pane := widget.NewGrid(widget.Col(widget.If(c.byAR, "AR", "Check"), 1), widget.NumberCol("Exceptions", 84),
		widget.NumberCol("Leads", 70), widget.NumberCol("Untested", 72), widget.NumberCol("Pass", 70)), widget.Stack()
	grid.OnChosen = func(i int) {
		c.group = groups[i].key
		draw := func(disposer engagement.Disposer) widget.Object { return c.resultsOf(groups[i], disposer) }
		widget.Put(pane, engagement.WithDisposer(c.Env, groups[i].among, draw))
	}
	chosen := slices.IndexFunc(groups, func(g group) bool { return g.key == c.group })
	grid.Set(len(groups), max(chosen, 0), func(i int) []view.Cell {
		n := groups[i].counts
		cells := widget.Cells(groups[i].name, widget.Number(n.Exception), widget.Number(n.Lead),
			widget.Number(n.CannotTest), widget.Number(n.Pass))
		cells[1].Tone = widget.If(n.Exception > 0, view.Bad, view.Neutral)
		cells[2].Tone = widget.If(n.Lead > 0, view.Warn, view.Neutral)
		return cells
	}, "There are no records to check.")
	keys.Grid, keys.Export = grid, func() { workpapers.SaveReport(c.Env) }
	top := widget.Toolbar(screen.ChecksPage, c.filters(), widget.NewButton("Thresholds…", c.editThresholds),
		widget.Primary("Write the report…", keys.Export))
	totals := widget.Hint("In all: " + c.run.results.Count().String() + ". " + c.run.outside)
	return widget.Page(top, widget.Panes([]float32{560, 1}, widget.Card(widget.WithFooter(grid, totals)), widget.Card(pane)))
}

func (c *Checks) filters() widget.Object {
	groupings := []widget.Option{widget.Opt("", "By check"), widget.Opt("ar", "By AR")}
	grouping := widget.NewChoice(groupings, widget.If(c.byAR, "ar", ""), func(by string) {
		c.byAR, c.group = by == "ar", ""
		c.Redraw(screen.ChecksPage)
	})
	outcomes := []widget.Option{widget.Opt(string(checks.Exception), "Exceptions and leads"),
		widget.Opt(string(checks.CannotTest), "Cannot be tested"), widget.Opt(string(checks.Pass), "Passes")}
	outcome := widget.NewChoice(outcomes, string(c.outcome), func(outcome string) {
		c.outcome = checks.Outcome(outcome)
		c.Redraw(screen.ChecksPage)
	})
	return widget.Row(widget.Sized(130, 0, grouping), widget.Sized(200, 0, outcome))
}

func (c *Checks) editThresholds() {
	settings := checks.Settings(c.View.Firm())
	body := widget.Column(widget.Muted("These are kept in your working papers, and stated in the report. " +
		"An empty box takes the default."))
	var entries []*widget.Entry
	for _, setting := range settings {
		value, set := c.run.thresholds[setting.Name]
		entry := widget.NewEntry(widget.If(set, strconv.Itoa(value), ""), strconv.Itoa(setting.Default))
		entries = append(entries, entry)
		body.Add(widget.Inset(1, 0, widget.Across([]float32{1, 90}, widget.Muted(setting.Label), entry)))
	}
	c.Ask("Thresholds", 620, body, "Run the checks", func(d *window.Dialog) {
		thresholds := checks.Thresholds{}
		for i, entry := range entries {
			if n, err := cell.Int(entry.Text); err == nil {
				thresholds[settings[i].Name] = int(n)
			} else if entry.Text != "" {
				d.Fail(fmt.Errorf("%s: %w", settings[i].Label, err))
				return
			}
		}
		d.Finish(func(context.Context) error { return c.Review.SetThresholds(thresholds) }, func() {
			c.start()
			c.RedrawAll()
		})
	})
}
