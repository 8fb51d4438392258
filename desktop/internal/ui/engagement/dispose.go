package engagement

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
)

// A Disposer lets another screen dispose of the exceptions and leads that it shows.
type Disposer struct {
	page page
	// places are those of the page's matters. There can be too many to copy.
	places map[resultKey]int
}

type resultKey struct {
	check, message string
	subject        uuid.UUID
}

func keyOf(r checks.Result) resultKey { return resultKey{r.Check, r.Message, r.SubjectID} }

// WithDisposer reads what the working papers say of some of the results, and then shows what draw returns.
func WithDisposer(
	env screen.Env, some func(checks.Results) checks.Results, draw func(Disposer) widget.Object,
) widget.Object {
	v := env.View
	return screen.Later(env, func(ctx context.Context) (Disposer, error) {
		p, err := read(ctx, env, v, func(c *review.Checked) (*review.Work, error) { return c.WorkOn(some(c.Results)) })
		d := Disposer{p, map[resultKey]int{}}
		if err != nil {
			d.page.Work = new(review.Work)
			return d, nil //nolint:nilerr // The results are still worth showing. The Engagement page gives the error.
		}
		for i, m := range p.Matters {
			d.places[keyOf(m.Result)] = i
		}
		return d, nil
	}, draw)
}

func (d Disposer) matterOf(r checks.Result) (m papers.Matter, found bool) {
	if i, found := d.places[keyOf(r)]; found {
		return d.page.Matters[i], true
	}
	return m, false
}

// Link says what has become of a result, and asks what is to. It is hidden for a result that needs no disposition.
func (d Disposer) Link(r checks.Result) widget.Object {
	m, found := d.matterOf(r)
	text := widget.If(m.Status() == "Open", "Dispose…", m.Status()+"…")
	link := widget.ShortLink(text, func() { d.page.dispose([]papers.Matter{m}) })
	widget.Show(link, found)
	return link
}

// Button asks about all its results that are open. It is hidden unless there are several.
func (d Disposer) Button() widget.Object {
	var open int
	for _, m := range d.page.Matters {
		open += widget.If(m.Open(), 1, 0)
	}
	button := widget.NewButton("Dispose of the "+widget.Number(open)+" open…", func() {
		d.page.dispose(slices.DeleteFunc(slices.Clone(d.page.Matters), func(m papers.Matter) bool { return !m.Open() }))
	})
	widget.Show(button, open > 1)
	return button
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
