package engagement

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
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

var answerTones = map[papers.Answer]view.Tone{papers.Yes: view.Good, papers.Partly: view.Warn, papers.No: view.Bad}

func (p page) conclusions() widget.Object {
	var rows []widget.Object
	for i, q := range p.Questions {
		lines := linesOf(fmt.Sprintf("%d. %s", i+1, q.Text), q.Conclusion, labelled("Limits: ", q.Limits), p.tally(q))
		for _, item := range p.Contents.Work(q) {
			lines = append(lines, widget.Link(nameOf(item), func() { p.open(item) }))
		}
		answer := view.Cell{Text: cmp.Or(record.Label(q.Answer), "To conclude"), Tone: answerTones[q.Answer]}
		rows = append(rows, rowOf(answer, lines, p.editing("Conclude…", func() { p.conclude(q) })))
	}
	return p.stepOf(rows, "There are no questions yet. Add them under Scope.")
}

// tally says what a question's checks found.
func (p page) tally(q papers.Question) string {
	if len(q.Checks) == 0 {
		return ""
	}
	var its []checks.Result
	for _, r := range p.Results {
		if slices.Contains(q.Checks, r.Check) {
			its = append(its, r)
		}
	}
	return "Its checks gave " + checks.Count(its).String() + "."
}

func (p page) conclude(q papers.Question) {
	answer := widget.NewChoice(widget.Options(papers.Answers...), string(q.Answer), nil)
	conclusion, limits := widget.NewTextArea(q.Conclusion, 4), widget.NewTextArea(q.Limits, 2)
	var linked []string
	for _, id := range p.Links(q) {
		linked = append(linked, id.String())
	}
	var options []widget.Option
	for _, item := range p.Items() {
		if slices.Contains(linked, item.ID.String()) || item.IsWork() {
			options = append(options, widget.Opt(item.ID.String(), fmt.Sprintf("%.90s", nameOf(item))))
		}
	}
	boxes, chosen := ticks(options, linked, 1)
	body := widget.Column(widget.Strong(q.Text), widget.Muted(p.tally(q)), widget.Field("Answer", answer),
		widget.Field("Your conclusion", conclusion), widget.Field("What the evidence could not show", limits))
	if len(options) > 0 {
		body.Add(widget.Field("The work that it rests on", boxes))
	}
	p.Ask("Conclusion", 760, body, "Save", func(d *window.Dialog) {
		q.Answer, q.Conclusion, q.Limits, q.Work = papers.Answer(answer.Value()), conclusion.Text, limits.Text, nil
		for _, id := range chosen() {
			q.Work = append(q.Work, uuid.MustParse(id))
		}
		p.saveQuestion(d, q)
	})
}
