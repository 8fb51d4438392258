package fieldwork

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/engagement"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// groups gives the checks in their own order, or the ARs with most exceptions first.
func (c *Checks) groups() (names []string, groups map[string][]checks.Result) {
	groups, exceptions := map[string][]checks.Result{}, map[string]int{}
	for _, r := range c.run.results {
		check, _ := checks.Named(r.Check)
		name := check.Title
		if c.byAR {
			name = c.ARName(r.ARID)
		}
		groups[name] = append(groups[name], r)
		exceptions[name] += widget.If(r.Outcome == checks.Exception, 1, 0)
	}
	if c.byAR {
		worstFirst := func(a, b string) int { return cmp.Or(exceptions[b]-exceptions[a], strings.Compare(a, b)) }
		return slices.SortedFunc(maps.Keys(groups), worstFirst), groups
	}
	for _, check := range checks.All {
		names = append(names, check.Title)
	}
	return names, groups
}

var noResults = map[checks.Outcome]string{checks.Exception: "There are no exceptions or leads.",
	checks.CannotTest: "Nothing went untested.", checks.Pass: "There are no passes."}

// resultsOf shows those of one group's results that have the chosen outcome.
func (c *Checks) resultsOf(name string, results []checks.Result, disposer engagement.Disposer) widget.Object {
	column := widget.Column()
	i := slices.IndexFunc(checks.All, func(check checks.Check) bool { return check.Title == name })
	if i >= 0 && !c.byAR {
		check := checks.All[i]
		basis := "Basis: " + check.Basis + "." + widget.If(check.Pattern, " It raises leads to follow up, not findings.", "")
		column.Add(widget.Muted(check.Tests + " " + basis + " " + check.Caveat))
	}
	if !slices.ContainsFunc(results, func(r checks.Result) bool { return r.Outcome == c.outcome }) {
		column.Add(widget.Notice(view.Neutral, noResults[c.outcome]))
	}
	for _, imported := range []bool{false, true} {
		part := slices.DeleteFunc(slices.Clone(results), func(r checks.Result) bool {
			return r.Outcome != c.outcome || r.Imported != imported
		})
		if imported && len(part) > 0 {
			column.Add(widget.Section("Imported history, which is the firm's word"))
		}
		for _, r := range part[:min(len(part), screen.MaxShown)] {
			column.Add(c.result(r, disposer))
		}
		if more := len(part) - screen.MaxShown; more > 0 {
			column.Add(widget.Muted("And " + widget.Number(more) + " more. Group by AR to see them."))
		}
	}
	return widget.Page(widget.WithButtons(widget.Heading(name), disposer.Button(results)), widget.Scroll(column))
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
