package fieldwork

import (
	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/engagement"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

var noResults = map[checks.Outcome]string{checks.Exception: "There are no exceptions or leads.",
	checks.CannotTest: "Nothing went untested.", checks.Pass: "There are no passes."}

// resultsOf shows those of one group's results that have the chosen outcome.
func (c *Checks) resultsOf(g group, disposer engagement.Disposer) widget.Object {
	var rows []widget.Object
	if check, isCheck := checks.Named(g.key); isCheck {
		basis := "Basis: " + check.Basis + "." + widget.If(check.Pattern, " It raises leads to follow up, not findings.", "")
		rows = append(rows, widget.Muted(check.Tests+" "+basis+" "+check.Caveat))
	}
	results := g.among(c.run.results)
	if g.counts.Of(c.outcome) == 0 {
		rows = append(rows, widget.Notice(view.Neutral, noResults[c.outcome]))
	}
	rows = append(rows, c.firstOf(results.Imported(false), disposer)...)
	if imported := c.firstOf(results.Imported(true), disposer); imported != nil {
		rows = append(append(rows, widget.Section("Imported history, which is the firm's word")), imported...)
	}
	top := widget.WithButtons(widget.Heading(g.name), disposer.Button())
	return widget.Page(top, widget.Scroll(widget.Column(rows...)))
}

// firstOf shows as many of the results with the chosen outcome as a screen lays out, and counts the rest.
func (c *Checks) firstOf(results checks.Results, disposer engagement.Disposer) (rows []widget.Object) {
	for r := range results.With(c.outcome) {
		if len(rows) == screen.MaxShown {
			more := results.Count().Of(c.outcome) - screen.MaxShown
			return append(rows, widget.Muted("And "+widget.Number(more)+" more. Group by AR to see them."))
		}
		rows = append(rows, c.result(r, disposer))
	}
	return rows
}

func (c *Checks) result(r checks.Result, disposer engagement.Disposer) widget.Object {
	const maxLinks = 4
	check, _ := checks.Named(r.Check)
	links := widget.Row()
	if subject, found := c.View.Outline(record.Lookup(r.SubjectType), r.SubjectID); found {
		links.Add(widget.ShortLink("Open the "+subject.Kind.Noun(), func() { c.OpenRecord(subject.Ref) }))
	}
	for _, seq := range r.Seqs[:min(len(r.Seqs), maxLinks)] {
		links.Add(widget.ShortLink("#"+widget.Number(seq), func() { c.ShowEntry(seq) }))
	}
	if len(r.Seqs) > maxLinks {
		links.Add(widget.ShortLink("all "+widget.Number(len(r.Seqs)), func() { c.listEntries(r.Seqs) }))
	}
	actions := widget.Row(disposer.Link(r), widget.ShortLink("Raise a finding…", func() {
		cite := r.Seqs[:min(len(r.Seqs), papers.MaxPins)]
		workpapers.EditFinding(c.Env, papers.Finding{Title: check.Title, Detail: r.Message}, cite...)
	}))
	heading := widget.If(c.byAR, check.Title+" · "+check.Basis, c.ARName(r.ARID))
	return widget.Column(widget.Separator(), widget.Strong(heading), widget.Text(r.Message), links, actions)
}

func (c *Checks) listEntries(seqs []int64) {
	column := widget.Column()
	for _, seq := range seqs {
		column.Add(c.EntryLink("Entry ", seq))
	}
	c.Dialog("The entries that it rests on", 360, column)
}
