package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// A checksScreen shows the checks' results, grouped by check or by AR.
type checksScreen struct {
	*session
	// results are those of the view ran, under thresholds.
	ran        *view.View
	results    []checks.Result
	thresholds checks.Thresholds
	cancel     func()

	byAR    bool
	outcome checks.Outcome
	group   string
}

func (c *checksScreen) exceptions() (n int) {
	for _, r := range c.results {
		if r.Outcome == checks.Exception && c.ran == c.view {
			n++
		}
	}
	return n
}

// run starts the checks, and returns what to show meanwhile.
func (c *checksScreen) run() fyne.CanvasObject {
	c.page.keys = commands{} // Those of the last results are for a view that has gone.
	v := c.view
	var results []checks.Result
	var engagement papers.Engagement
	if c.cancel != nil {
		c.cancel()
	}
	bar := look.NewProgress()
	progress := func(done, total int64) { c.post(func() { bar.Set(done, total) }) }
	c.cancel = c.background(func(ctx context.Context) (err error) {
		// If the papers cannot be read, the defaults apply, and their own page says why.
		engagement, _ = c.ws.Papers.Engagement()
		results, err = checks.Run(ctx, v, engagement.Thresholds, progress)
		return err
	}, func(err error) {
		if p := c.pageNamed("Checks"); v == c.view && err == nil {
			c.ran, c.results, c.thresholds, p.fresh = v, results, engagement.Thresholds, false
			c.show(c.page)
		} else if v == c.view && c.page == p && !errors.Is(err, context.Canceled) {
			look.Fill(c.frame.content, look.Empty(c.explain(err)))
		}
	})
	stop := look.NewButton("Stop", func() {
		c.cancel()
		c.page.fresh = false
		c.back()
	})
	return container.NewCenter(look.Sized(420, 0, look.Spaced(look.Centred("Verifying every entry, and running the checks…"), bar, container.NewCenter(stop))))
}

func (c *checksScreen) draw() fyne.CanvasObject {
	if c.ran != c.view {
		return c.run()
	}
	c.outcome = cmp.Or(c.outcome, checks.Exception)
	grouping := look.NewChoice([]look.Option{{Label: "By check"}, {Value: "ar", Label: "By AR"}}, either(c.byAR, "ar", ""), func(by string) {
		c.byAR, c.group = by != "", ""
		c.revisit("Checks")
	})
	outcomes := look.NewChoice([]look.Option{{Value: string(checks.Exception), Label: "Exceptions"}, {Value: string(checks.CannotTest), Label: "Cannot be tested"},
		{Value: string(checks.Pass), Label: "Passes"}}, string(c.outcome), func(outcome string) {
		c.outcome = checks.Outcome(outcome)
		c.revisit("Checks")
	})
	top := toolbar("Checks", container.NewHBox(look.Sized(130, 0, grouping), look.Sized(170, 0, outcomes)),
		look.NewButton("Thresholds…", c.editThresholds), look.Primary("Write the report…", c.saveReport))

	names, groups := c.groups()
	grid := look.NewGrid(look.Head{Label: either(c.byAR, "AR", "Check"), Weight: 1},
		look.Head{Label: "Exceptions", Weight: 84, Right: true}, look.Head{Label: "Untested", Weight: 72, Right: true}, look.Head{Label: "Pass", Weight: 58, Right: true})
	pane := container.NewStack()
	grid.OnChosen = func(i int) {
		c.group = names[i]
		look.Fill(pane, c.resultsOf(names[i], groups[names[i]]))
	}
	row := min(max(slices.Index(names, c.group), 0), len(names)-1)
	grid.Set(len(names), row, func(i int) []view.Cell {
		n := tally(groups[names[i]])
		return []view.Cell{{Text: names[i]}, {Text: count(n[checks.Exception], ""), Tone: either(n[checks.Exception] > 0, view.Bad, view.Neutral)},
			{Text: count(n[checks.CannotTest], "")}, {Text: count(n[checks.Pass], "")}}
	}, "There are no records to check.")
	if row >= 0 {
		grid.OnChosen(row)
	}
	c.page.keys = commands{grid: grid, export: c.saveReport}
	return container.NewBorder(top, nil, nil, nil, look.Panes([]float32{490, 1}, look.Card(grid), look.Card(pane)))
}

func tally(results []checks.Result) map[checks.Outcome]int {
	n := map[checks.Outcome]int{}
	for _, r := range results {
		n[r.Outcome]++
	}
	return n
}

// groups gives the checks in their own order, or the ARs with most exceptions first.
func (c *checksScreen) groups() (names []string, groups map[string][]checks.Result) {
	groups = map[string][]checks.Result{}
	for _, r := range c.results {
		check, _ := checks.Named(r.Check)
		name := check.Title
		if c.byAR {
			name = cmp.Or(c.view.Name(record.ARs.Name, r.ARID), "The firm as a whole")
		}
		groups[name] = append(groups[name], r)
	}
	if !c.byAR {
		for _, check := range checks.All {
			names = append(names, check.Title)
		}
		return names, groups
	}
	names = slices.Sorted(maps.Keys(groups))
	exceptions := map[string]int{}
	for name, results := range groups {
		exceptions[name] = tally(results)[checks.Exception]
	}
	slices.SortStableFunc(names, func(a, b string) int { return exceptions[b] - exceptions[a] })
	return names, groups
}

var noneThatAre = map[checks.Outcome]string{
	checks.Exception: "There are no exceptions.", checks.CannotTest: "Nothing went untested.", checks.Pass: "There are no passes.",
}

func (c *checksScreen) resultsOf(name string, results []checks.Result) fyne.CanvasObject {
	column := look.Column()
	if i := slices.IndexFunc(checks.All, func(check checks.Check) bool { return check.Title == name }); i >= 0 && !c.byAR {
		check := checks.All[i]
		basis := "Basis: " + check.Basis + "."
		if check.Pattern {
			basis = "A pattern: a lead to follow up, not a finding."
		}
		column.Add(look.Muted(check.Tests + " " + basis + " " + check.Caveat))
	}
	results = slices.DeleteFunc(slices.Clone(results), func(r checks.Result) bool { return r.Outcome != c.outcome })
	if len(results) == 0 {
		column.Add(look.Notice(view.Neutral, noneThatAre[c.outcome]))
	}
	for _, imported := range []bool{false, true} {
		part := slices.DeleteFunc(slices.Clone(results), func(r checks.Result) bool { return r.Imported != imported })
		if imported && len(part) > 0 {
			column.Add(look.Section("Imported history, which is the firm's word"))
		}
		for _, r := range part[:min(len(part), inSight)] {
			column.Add(c.result(r))
		}
		if len(part) > inSight {
			column.Add(look.Muted(fmt.Sprintf("And %s more. Group by AR to see them.", count(len(part)-inSight, ""))))
		}
	}
	return container.NewBorder(look.Heading(name), nil, nil, nil, look.Scroll(column))
}

func (c *checksScreen) result(r checks.Result) fyne.CanvasObject {
	check, _ := checks.Named(r.Check)
	links := container.NewHBox()
	link := func(text string, tapped func()) { links.Add(look.ShortLink(text, tapped)) }
	if subject := c.view.Subject(r.SubjectType, r.SubjectID); subject != nil {
		link("Open the "+record.KindOf(subject).Noun(), func() { c.openRecord(subject) })
	}
	for _, seq := range r.Seqs[:min(len(r.Seqs), 4)] {
		link("#"+count(seq, ""), func() { c.showEntry(seq) })
	}
	if len(r.Seqs) > 4 {
		link(fmt.Sprintf("all %d", len(r.Seqs)), func() { c.listEntries(r.Seqs) })
	}
	v := c.view
	link("Raise a finding…", func() {
		var pins []func() (papers.Pin, error)
		for _, seq := range r.Seqs[:min(len(r.Seqs), papers.MaxPins)] {
			pins = append(pins, func() (papers.Pin, error) { return papers.PinEntry(v, seq) })
		}
		c.newFinding(papers.Finding{Title: check.Title, Detail: r.Message}, pins...)
	})
	heading := cmp.Or(c.view.Name(record.ARs.Name, r.ARID), "The firm as a whole")
	if c.byAR {
		heading = check.Title + " · " + check.Basis
	}
	return look.Column(widget.NewSeparator(), look.Strong(heading), look.Text(r.Message), links)
}

func (s *session) listEntries(seqs []int64) {
	column := look.Column()
	for _, seq := range seqs {
		column.Add(s.entryLink("Entry "+count(seq, ""), seq))
	}
	s.dialog("The entries that it rests on", 360, column)
}

func (c *checksScreen) editThresholds() {
	settings, body := checks.Settings(c.view.Firm()), look.Column(look.Muted("These are kept in your working papers, and stated in the report. An empty box takes the default."))
	entries := make([]*look.Entry, len(settings))
	for i, setting := range settings {
		entries[i] = look.NewEntry("", strconv.Itoa(setting.Default))
		if value, set := c.thresholds[setting.Name]; set {
			entries[i].Text = strconv.Itoa(value)
		}
		body.Add(look.Inset(1, 0, look.Across([]float32{1, 90}, look.Muted(setting.Label), entries[i])))
	}
	c.ask("Thresholds", 620, body, "Run the checks", func(m *modal) {
		thresholds := checks.Thresholds{}
		for i, entry := range entries {
			if n, err := cell.Int(entry.Text); err == nil {
				thresholds[settings[i].Name] = int(n)
			} else if entry.Text != "" {
				m.fail(fmt.Errorf("%s: %w", settings[i].Label, err))
				return
			}
		}
		m.finish(func(context.Context, replica.Progress) error {
			engagement, err := c.ws.Papers.Engagement()
			engagement.Thresholds = thresholds
			if err = cmp.Or(err, thresholds.Validate()); err != nil {
				return err
			}
			return c.ws.Papers.SetEngagement(engagement)
		}, func() {
			c.ran = nil
			c.revisit("Checks")
		})
	})
}
