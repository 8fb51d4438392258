package engagement

import (
	"context"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/ui/workpapers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/sync/replica"
)

func (p page) closing() widget.Object {
	var rows []widget.Object
	for _, seal := range p.Seals {
		key, _ := evidence.ParseKey(seal.Key) // One that is no key has no fingerprint to show.
		lines := linesOf(p.Stamp(seal.ID).String(), "The file verifies under this key. Keep it apart from the file.",
			labelled("Its fingerprint is ", key.Fingerprint()))
		rows = append(rows, rowOf(view.Cell{Text: "Sealed", Tone: view.Good}, append(lines, widget.Mono(seal.Key)),
			widget.NewButton("Copy the key", func() {
				p.App.Clipboard().SetContent(seal.Key)
				p.Announce("The key is on the clipboard.")
			})))
	}
	for _, a := range p.Addenda {
		rows = append(rows, rowOf(view.Cell{Text: "Addendum"}, linesOf(a.Text, "Why: "+a.Reason, p.Stamp(a.ID).String())))
	}
	for _, task := range p.Left[:min(len(p.Left), screen.MaxShown)] {
		rows = append(rows, rowOf(view.Cell{Text: "Left to do", Tone: view.Warn}, linesOf(task.What, task.Why)))
	}
	isSealed := len(p.Seals) > 0
	addendum := widget.NewButton("Add an addendum…", p.addAddendum)
	widget.Show(addendum, isSealed)
	return p.stepOf(rows, "Nothing is left to do but to write the report and seal the file.",
		widget.NewButton("Write the report…", func() { workpapers.SaveReport(p.Env) }),
		widget.NewButton(widget.If(isSealed, "Seal again, with the addenda…", "Seal…"), p.seal), addendum)
}

func (p page) seal() {
	warning := "Sealing cannot be undone: the papers then take only addenda. The file is not encrypted."
	if len(p.Left) > 0 {
		warning += " The report in it will list " + widget.Count(len(p.Left), "thing") + " left to do."
	}
	urls := widget.NewEntry("", "https://…")
	options := widget.Column(widget.Notice(view.Warn, warning), widget.Field("Timestamp authority", urls,
		"Optional. It is sent one hash, and its stamp shows when the file existed."))
	p.Save(screen.File{Title: "Seal the review", Name: "sealed-review.zip", Options: options,
		Prepare: func() (screen.Saver, error) {
			authorities, err := review.ParseAuthorities(urls.Text)
			v := p.View
			return func(ctx context.Context, path string, progress replica.Progress) (papers.Export, error) {
				defer p.Post(p.RedrawAll)
				checked, err := p.Review.Check(ctx, v, nil, progress)
				if err != nil {
					return papers.Export{}, err
				}
				return checked.Seal(ctx, path, authorities...)
			}, err
		}})
}

func (p page) addAddendum() {
	text, reason := widget.NewTextArea("", 4), widget.NewEntry("", "")
	body := widget.Column(widget.Field("What you add", text), widget.Field("Why it comes after the seal", reason))
	p.Ask("Addendum", 620, body, "Add", func(d *window.Dialog) {
		what, why := text.Text, reason.Text
		add := func(context.Context) (papers.Addendum, error) { return p.Review.Papers.AddAddendum(what, why) }
		window.Finish(d, add, func(papers.Addendum) { p.RedrawAll() })
	})
}
