package engagement

import (
	"slices"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
)

// A matterFilter chooses the exceptions and leads in sight.
type matterFilter struct {
	check       string
	disposedToo bool
}

func (p page) matters() widget.Object {
	anyOpen := slices.ContainsFunc(p.Matters, papers.Matter.Open)
	options := []widget.Option{{Label: "Every check"}}
	var shown, ticked []papers.Matter
	for _, m := range p.Matters {
		if check, _ := checks.Named(m.Check); options[len(options)-1].Value != m.Check {
			options = append(options, widget.Opt(m.Check, check.Title))
		}
		if (m.Open() || p.filter.disposedToo || !anyOpen) && (p.filter.check == "" || p.filter.check == m.Check) {
			shown = append(shown, m)
		}
	}
	open := slices.DeleteFunc(slices.Clone(shown), func(m papers.Matter) bool { return !m.Open() })
	many := p.editing("", func() { p.dispose(widget.If(len(ticked) > 0, ticked, open)) })
	label := func() {
		which := widget.If(len(ticked) > 0, widget.Number(len(ticked))+" ticked", widget.Number(len(open))+" open")
		many.SetText("Dispose of the " + which + "…")
		many.EnabledIf(len(p.Seals) == 0 && len(ticked)+len(open) > 0)
	}
	label()
	var rows []widget.Object
	for _, m := range shown[:min(len(shown), screen.MaxShown)] {
		tick := widget.NewCheck("", false, func(on bool) {
			ticked = slices.DeleteFunc(ticked, func(other papers.Matter) bool { return other.ID == m.ID })
			if on {
				ticked = append(ticked, m)
			}
			label()
		})
		rows = append(rows, p.matter(m, tick))
	}
	if more := len(shown) - len(rows); more > 0 {
		rows = append(rows, widget.Muted("And "+widget.Number(more)+" more."))
	}
	byCheck := widget.NewChoice(options, p.filter.check, func(check string) {
		p.filter.check = check
		p.Redraw(screen.EngagementPage)
	})
	disposedToo := widget.NewCheck("Show those disposed of", p.filter.disposedToo, func(on bool) {
		p.filter.disposedToo = on
		p.Redraw(screen.EngagementPage)
	})
	widget.Show(disposedToo, anyOpen)
	return p.stepOf(rows, "Nothing here is open.", widget.Sized(260, 0, byCheck), disposedToo, many)
}

func (p page) matter(m papers.Matter, tick widget.Object) widget.Object {
	check, _ := checks.Named(m.Check)
	state := view.Cell{Text: m.Status(), Tone: widget.If(m.Open(), view.Warn, view.Good)}
	lines := []widget.Object{widget.Strong(check.Title + " · " + p.ARName(m.ARID)), widget.Text(m.Message)}
	if !m.Open() {
		lines = append(lines, widget.Muted(m.Disposition.Reason+" ("+p.Stamp(m.ID).String()+")"))
	} else if m.Earlier != nil {
		lines = append(lines, widget.Muted("Before it changed: "+m.Earlier.Decision.Label()+". "+m.Earlier.Reason))
	}
	const maxLinks = 6
	links := widget.Row()
	for _, seq := range m.Seqs[max(len(m.Seqs)-maxLinks, 0):] {
		links.Add(widget.ShortLink("#"+widget.Number(seq), func() { p.ShowEntry(seq) }))
	}
	return rowOf(state, append(lines, links), tick, p.editing("Dispose…", func() { p.dispose([]papers.Matter{m}) }))
}
