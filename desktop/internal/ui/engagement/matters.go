package engagement

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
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
	many := p.editing("Dispose of all "+widget.Number(len(shown))+"…", func() {
		p.dispose(widget.If(len(ticked) > 0, ticked, shown))
	})
	var rows []widget.Object
	for _, m := range shown[:min(len(shown), screen.MaxShown)] {
		tick := widget.NewCheck("", false, func(on bool) {
			ticked = slices.DeleteFunc(ticked, func(other papers.Matter) bool { return other.ID == m.ID })
			if on {
				ticked = append(ticked, m)
			}
			count := widget.If(len(ticked) > 0, "the "+widget.Number(len(ticked))+" ticked", "all "+widget.Number(len(shown)))
			many.SetText("Dispose of " + count + "…")
		})
		rows = append(rows, p.matter(m, tick))
	}
	if more := len(shown) - len(rows); more > 0 {
		rows = append(rows, widget.Muted("And "+widget.Number(more)+" more."))
	}
	widget.Show(many, len(shown) > 1)
	byCheck := widget.NewChoice(options, p.filter.check, func(check string) {
		p.filter.check = check
		p.Redraw(screen.EngagementPage)
	})
	disposedToo := widget.NewCheck("Show those disposed of", p.filter.disposedToo, func(on bool) {
		p.filter.disposedToo = on
		p.Redraw(screen.EngagementPage)
	})
	widget.Show(disposedToo, anyOpen)
	return stepOf(rows, "Nothing here is open.", widget.Sized(260, 0, byCheck), disposedToo, many)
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

// Dispose asks what is to become of some exceptions and leads in the present view. Of several, it takes the open ones.
func Dispose(env screen.Env, results ...checks.Result) {
	v := env.View
	window.Go(env.Window, func(ctx context.Context) (page, error) { return read(ctx, env, v) }, func(p page, err error) {
		if err != nil {
			env.Tell("The working papers cannot be read", env.Explain(err))
			return
		}
		wanted := map[string]bool{}
		for _, r := range results {
			wanted[r.Check+r.SubjectID.String()+r.Message] = true
		}
		matters := slices.DeleteFunc(p.Matters, func(m papers.Matter) bool {
			return !wanted[m.Check+m.SubjectID.String()+m.Message] || len(results) > 1 && !m.Open()
		})
		if len(matters) == 0 {
			env.Tell("Nothing is open", "Each of these has been disposed of.")
			return
		}
		p.dispose(matters)
	})
}

func (p page) dispose(matters []papers.Matter) {
	options := []widget.Option{widget.Opt(string(papers.IntoFinding), "Take it into a new finding"),
		widget.Opt(string(papers.Explained), "Explained: it happened, and there is a good reason"),
		widget.Opt(string(papers.SetAside), "Set aside: a false alarm, or outside the scope")}
	for _, f := range p.Findings {
		options = append(options, widget.Opt(f.ID.String(), "Add to the finding: "+f.Title))
	}
	var was papers.Ruling
	if len(matters) == 1 && !matters[0].Open() {
		was = matters[0].Disposition.Ruling
	}
	title := widget.NewEntry(papers.Draft("", matters).Title, "")
	chosen := widget.If(was.Finding == uuid.Nil, string(was.Decision), was.Finding.String())
	decision, reason := widget.NewChoice(options, chosen, nil), widget.NewTextArea(was.Reason, 3)
	about := widget.If(len(matters) == 1, matters[0].Message,
		"One decision for "+widget.Number(len(matters))+" exceptions and leads.")
	body := widget.Column(widget.Text(about), widget.Field("Decision", decision), widget.Field("Your reason", reason),
		widget.Field("The title, if it is a new finding", title))
	p.Ask("Dispose", 680, body, "Save", func(d *window.Dialog) {
		ruling, title := papers.Ruling{Decision: papers.Decision(decision.Value()), Reason: reason.Text}, title.Text
		if finding, err := uuid.Parse(decision.Value()); err == nil {
			ruling.Decision, ruling.Finding = papers.IntoFinding, finding
		}
		d.Finish(func(context.Context) error { return p.checked.Dispose(ruling, title, matters...) }, func() {
			p.Announce("Disposed of " + widget.Count(len(matters), "result") + ".")
			p.RedrawAll()
		})
	})
}
