package engagement

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

var statusTones = map[string]view.Tone{"Received": view.Good, "Closed": view.Good, "Overdue": view.Bad,
	"Waiting": view.Warn, "Awaiting response": view.Warn}

func statusCell(status string) view.Cell { return view.Cell{Text: status, Tone: statusTones[status]} }

func (p page) requests() widget.Object {
	var rows []widget.Object
	for i, r := range p.Requests {
		dates := "Asked" + labelled(" of ", r.Of) + " on " + r.Asked.Long() + labelled(" · due ", r.Due.Long()) +
			labelled(" · received ", r.Received.Long()) + labelled(" · in ", r.Delivery)
		lines := linesOf(fmt.Sprintf("%d. %s", i+1, r.What), dates, r.Reply)
		if delivery, found := p.View.DeliveryNamed(r.Delivery); found {
			openQueries := func() {
				p.OpenList(view.Query{Kind: record.Queries.Route, Choices: map[string]string{"status": "open"}})
			}
			lines = append(lines, widget.Row(widget.ShortLink(delivery.Title(), func() { p.OpenRecord(delivery.Ref) }),
				widget.ShortLink("Open queries", openQueries)))
		}
		rows = append(rows, rowOf(statusCell(r.Status(p.today)), lines,
			p.editing("Edit…", func() { p.editRequest(r) }),
			p.editing("Delete…", func() { workpapers.Delete(p.Env, fmt.Sprint("request ", i+1), r.ID) })))
	}
	export := func(ctx context.Context, path string, _ replica.Progress) (papers.Export, error) {
		return p.Review.SaveRequests(ctx, path)
	}
	formats := []document.Format{document.XLSX, document.PDF}
	return p.stepOf(rows, "You have asked the firm for nothing yet.",
		p.editing("New request…", func() { p.editRequest(papers.Request{Asked: p.today}) }),
		widget.NewButton("Export…", func() { p.SaveWith("Export the requests", "requests", formats, export) }))
}

func (p page) editRequest(r papers.Request) {
	what, of, reply := widget.NewTextArea(r.What, 2), widget.NewEntry(r.Of, ""), widget.NewTextArea(r.Reply, 2)
	asked, due, received := widget.NewDateEntry(r.Asked), widget.NewDateEntry(r.Due), widget.NewDateEntry(r.Received)
	delivery := widget.NewEntry(r.Delivery, "")
	body := widget.Column(widget.Field("What you ask for", what),
		widget.SideBySide(widget.Field("Asked of", of), widget.Field("Asked on", asked), widget.Field("Due", due)),
		widget.SideBySide(widget.Field("Received on", received), widget.Field("In the delivery", delivery)),
		widget.Field("What came", reply))
	p.Ask("Request", 680, body, "Save", func(d *window.Dialog) {
		var errs [3]error
		r.What, r.Of, r.Reply, r.Delivery = what.Text, of.Text, reply.Text, delivery.Text
		r.Asked, errs[0] = widget.ParseDate(asked.Text)
		r.Due, errs[1] = widget.ParseDate(due.Text)
		r.Received, errs[2] = widget.ParseDate(received.Text)
		if err := errors.Join(errs[:]...); err != nil {
			d.Fail(err)
			return
		}
		save := func(context.Context) (papers.Request, error) { return p.Review.SaveRequest(r) }
		window.Finish(d, save, func(papers.Request) { p.RedrawAll() })
	})
}

func (p page) samples() widget.Object {
	var rows []widget.Object
	left := p.left(papers.TestStep)
	for _, s := range p.Samples {
		state, why := view.Cell{Text: "Tested", Tone: view.Good}, ""
		if i := slices.IndexFunc(left, func(task papers.Task) bool { return task.ID == s.ID }); i >= 0 {
			state, why = view.Cell{Text: "To test", Tone: view.Warn}, left[i].Why
		} else if !p.Worksheet(s).HasSheet() {
			state = view.Cell{Text: "No test sheet"}
		}
		drawn := fmt.Sprintf("%s of %s, drawn by %s", widget.Number(len(s.Items)), widget.Number(s.Population), p.Stamp(s.ID))
		rows = append(rows, rowOf(state, linesOf(s.Name, drawn, why),
			widget.NewButton("Open", func() { p.OpenSample(s.ID) })))
	}
	var buttons []widget.Object
	for _, kind := range []*record.Kind{record.Reviews, record.Breaches, record.ARs} {
		query := view.Query{Kind: kind.Route, Period: p.View.ByDefault(kind)}
		buttons = append(buttons, p.editing("Sample "+kind.Nouns()+"…", func() { workpapers.DrawSample(p.Env, query) }))
	}
	return p.stepOf(rows, "You have drawn no sample.", buttons...)
}

func (p page) findings() widget.Object {
	taken := map[uuid.UUID]int{}
	for _, m := range p.Matters {
		if !m.Open() {
			taken[m.Disposition.Finding]++
		}
	}
	var rows []widget.Object
	for _, f := range p.Findings {
		about := "Rated " + string(f.Rating) + " · takes in " + widget.Count(taken[f.ID], "result") +
			labelled(" · owner: ", f.Owner) + labelled(" · due ", f.Due.Long()) +
			widget.If(f.Reportable, " · for the FCA", "")
		rows = append(rows, rowOf(statusCell(f.Status(p.today)),
			linesOf(f.Title, about, labelled("Recommendation: ", f.Recommendation), labelled("The firm says: ", f.Response)),
			widget.NewButton("Open…", func() { workpapers.EditFinding(p.Env, f) })))
	}
	return p.stepOf(rows, "There are no findings. Most begin as an exception or a lead.",
		p.editing("New finding…", func() { workpapers.EditFinding(p.Env, papers.Finding{}) }))
}

func nameOf(item papers.Item) string { return record.Label(item.Kind()) + ": " + item.Title() }

// open shows a paper where it is worked on, or else all that it says.
func (p page) open(item papers.Item) {
	if i := slices.IndexFunc(p.Findings, func(f papers.Finding) bool { return f.ID == item.ID }); i >= 0 {
		workpapers.EditFinding(p.Env, p.Findings[i])
	} else if i := slices.IndexFunc(p.Questions, func(q papers.Question) bool { return q.ID == item.ID }); i >= 0 {
		p.conclude(p.Questions[i])
	} else if slices.ContainsFunc(p.Samples, func(s papers.Saved) bool { return s.ID == item.ID }) {
		p.OpenSample(item.ID)
	} else {
		p.Dialog(record.Label(item.Kind()), 640, version(item))
	}
}
