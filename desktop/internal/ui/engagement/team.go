package engagement

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
)

func (p page) askName(then func()) {
	name := widget.NewEntry(p.author, "")
	body := widget.Field("Your name", name, "What you write and sign from now on bears it.")
	p.Ask("Who is working?", 460, body, "Save", func(d *window.Dialog) {
		typed := name.Text
		d.Finish(func(context.Context) error { return p.Review.Papers.SetAuthor(typed) }, func() {
			p.RedrawAll()
			then()
		})
	})
}

func (p page) signOffs() widget.Object {
	var rows []widget.Object
	for _, id := range p.ToSign() {
		item, _ := p.Item(id)
		signed := p.SignOffs(id)
		state, role := view.Cell{Text: "To prepare", Tone: view.Warn}, papers.Preparer
		if signed.Complete() {
			state = view.Cell{Text: "Signed off", Tone: view.Good}
		} else if !signed.Preparer.IsZero() {
			state.Text, role = "To review", papers.Reviewer
		}
		sign := p.editing("Sign as "+string(role), func() { p.sign(role, id) })
		widget.Show(sign, !signed.Complete())
		rows = append(rows, rowOf(state, linesOf(nameOf(item), signed.String()), sign,
			widget.NewButton("Open…", func() { p.open(item) }), widget.NewButton("History…", func() { p.history(id) })))
	}
	var buttons []widget.Object
	for _, role := range []papers.Role{papers.Preparer, papers.Reviewer} {
		if ids := p.WaitingFor(role, p.author); len(ids) > 1 {
			label := "Sign all " + widget.Number(len(ids)) + " as " + string(role)
			buttons = append(buttons, p.editing(label, func() { p.sign(role, ids...) }))
		}
	}
	return p.stepOf(rows, "Each sample, finding and conclusion will be listed here.", buttons...)
}

func (p page) sign(role papers.Role, ids ...uuid.UUID) {
	signOff := func(context.Context) error { return p.Review.Papers.SignOff(p.Contents, role, ids...) }
	p.Background(signOff, func(err error) {
		switch {
		case errors.Is(err, papers.ErrNoAuthor):
			p.askName(func() { p.sign(role, ids...) })
		case err != nil:
			p.Tell("It was not signed", p.Explain(err))
		default:
			p.RedrawAll()
		}
	})
}

// version shows who wrote a version of a paper, and how it differs from some others.
func version(item papers.Item, others ...papers.Item) widget.Object {
	column := widget.Column(widget.Section(item.String()))
	for _, field := range item.Differences(others...) {
		column.Add(widget.Fact(field.Label, field.Text))
	}
	return column
}

func (p page) history(id uuid.UUID) {
	column, versions := widget.Column(), p.History(id)
	for i, item := range versions {
		column.Add(version(item, versions[max(i-1, 0):i]...))
	}
	p.Dialog("History", 720, column)
}

func (p page) team() widget.Object {
	var rows []widget.Object
	for _, sides := range p.Conflicts {
		lines := linesOf(nameOf(sides[0]), "Each was written without sight of the other. The first stands until you choose.")
		for _, side := range sides {
			keep := p.editing("Keep this one", func() {
				p.change("Settling the conflict", func() error { return p.Review.Papers.Keep(side) })
			})
			lines = append(lines, version(side, sides...), widget.Buttons(keep))
		}
		rows = append(rows, rowOf(view.Cell{Text: "In conflict", Tone: view.Bad}, lines))
	}
	return p.stepOf(rows, "No paper has versions in conflict.",
		widget.NewButton("Save a file for a colleague…", func() { workpapers.BackUp(p.Env) }),
		widget.NewButton("Merge a colleague's file…", p.merge))
}

func (p page) merge() {
	file, passphrase := p.PathField(window.File), widget.NewPassword()
	body := widget.Column(widget.Field("The file", file.Object, "Their work is added to yours. Nothing is lost."),
		widget.Field("Its passphrase", passphrase))
	p.Ask("Merge a colleague's file", 560, body, "Merge", func(d *window.Dialog) {
		path, typed := file.Path(), passphrase.Text
		merge := func(context.Context) (review.Merged, error) { return p.Review.MergePapers(path, typed) }
		window.Finish(d, merge, func(merged review.Merged) {
			p.Announce(merged.String())
			p.Reload(nil) // The period may have changed.
		})
	})
}
