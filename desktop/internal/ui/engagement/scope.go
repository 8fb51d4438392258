package engagement

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
)

func (p page) scope() widget.Object {
	e, tone := p.Engagement, view.Neutral
	period := e.From.Long() + " to " + e.To.Long() + ". The checks, lists and samples keep to it."
	if e.From == "" || e.To == "" {
		period, tone = "Set the period, and the checks, lists and samples will keep to it.", view.Warn
	}
	rows := []widget.Object{rowOf(view.Cell{Text: "The review", Tone: tone},
		linesOf(cmp.Or(e.Title, "Untitled"), period, e.Scope),
		p.editing("Set the title and period…", func() { workpapers.EditEngagement(p.Env, e) }))}
	for i, q := range p.Questions {
		var titles []string
		for _, name := range q.Checks {
			check, _ := checks.Named(name)
			titles = append(titles, check.Title)
		}
		rows = append(rows, rowOf(view.Cell{Text: fmt.Sprint("Question ", i+1)},
			linesOf(q.Text, labelled("Checks: ", strings.Join(titles, "; "))),
			p.editing("Edit…", func() { p.editQuestion(q) }),
			p.editing("Delete…", func() { workpapers.Delete(p.Env, fmt.Sprint("question ", i+1), q.ID) })))
	}
	starters := p.editing("Add the starter questions", func() {
		p.change("Adding the questions", p.Review.Papers.AddStarterQuestions)
	})
	starters.Highlight(len(p.Questions) == 0)
	return p.stepOf(rows, "", starters, p.editing("New question…", func() { p.editQuestion(papers.Question{}) }))
}

// change makes a change that needs nothing more from the user.
func (p page) change(doing string, change func() error) {
	p.Background(func(context.Context) error { return change() }, func(err error) {
		if err != nil {
			p.Tell(doing+" failed", p.Explain(err))
		}
		p.RedrawAll()
	})
}

// ticks returns a box for each option, in some columns, and what reads the values of those that are ticked.
func ticks(options []widget.Option, ticked []string, columns int) (widget.Object, func() []string) {
	var boxes []*widget.Check
	places := make([]widget.Object, columns)
	for i := range places {
		places[i] = widget.Column()
	}
	for i, option := range options {
		boxes = append(boxes, widget.NewCheck(option.Label, slices.Contains(ticked, option.Value), nil))
		places[i*columns/len(options)].(*widget.Container).Add(boxes[i])
	}
	return widget.SideBySide(places...), func() (values []string) {
		for i, box := range boxes {
			if box.Checked {
				values = append(values, options[i].Value)
			}
		}
		return values
	}
}

func (p page) editQuestion(q papers.Question) {
	var options []widget.Option
	for _, check := range checks.All {
		options = append(options, widget.Opt(check.Name, check.Title))
	}
	text := widget.NewTextArea(q.Text, 2)
	boxes, chosen := ticks(options, q.Checks, 3)
	body := widget.Column(widget.Field("The question", text), widget.Field("The checks that bear on it", boxes))
	p.Ask("Question", 860, body, "Save", func(d *window.Dialog) {
		q.Text, q.Checks = text.Text, chosen()
		p.saveQuestion(d, q)
	})
}

func (p page) saveQuestion(d *window.Dialog, q papers.Question) {
	save := func(context.Context) (papers.Question, error) { return p.Review.Papers.SaveQuestion(q) }
	window.Finish(d, save, func(papers.Question) { p.RedrawAll() })
}
