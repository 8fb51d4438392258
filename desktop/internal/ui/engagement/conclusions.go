package engagement

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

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
	return "Its checks gave " + p.Results.OfChecks(q.Checks...).Count().String() + "."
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
