package workpapers

import (
	"context"
	"slices"

	"fyne.io/fyne/v2/theme"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/viewer"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// Notes are the reviewer's own marks on one record.
type Notes struct {
	screen.Env
	Record record.Record
	// OnMarked hears when a mark has been saved, before the pages are redrawn.
	OnMarked func(papers.MarkType)
}

// Draw returns a record's Notes tab.
func (n Notes) Draw() widget.Object {
	id, latest := n.Record.Base().ID, n.Latest
	read := func(context.Context) (*contents, error) { return readContents(n.Review.Papers, latest, id) }
	return screen.Later(n.Env, read, func(c *contents) widget.Object {
		ticks := widget.Row()
		for _, text := range papers.TickMarks {
			ticks.Add(widget.NewButton(text, func() { n.Tick(text) }))
		}
		column := widget.Column(widget.Section("Tick this version"), widget.Inset(2, 6, ticks),
			widget.Buttons(widget.NewButton("Add a note…", func() { n.Add(papers.Note) }),
				widget.NewButton("Add a tag…", func() { n.Add(papers.Tag) }),
				widget.NewButton("Raise a finding…", n.RaiseFinding)),
			widget.Hint("These are your working papers, and are private to this computer. They never reach the "+
				"firm's server"+widget.If(n.IsStaff(), ", so a colleague cannot see them: for that, add an addendum.", ".")))
		for _, mark := range slices.Backward(c.marks) {
			remove := widget.PlainIconButton(theme.DeleteIcon(), func() {
				Delete(n.Env, "this "+string(mark.Type), mark.ID)
			})
			text := widget.Toned(record.Label(mark.Type)+": "+mark.Text, TickCell(mark.Text).Tone)
			pin := c.drifts.link(n.Env, day.Clock(mark.At)+" · ", mark.Pin)
			cited := viewer.Links(n.Env, mark.Citations())
			column.Add(widget.Column(widget.Separator(), widget.WithButtons(widget.Column(text, cited, pin), remove)))
		}
		for _, finding := range c.findings {
			link := widget.Link("Finding: "+finding.Title, func() { EditFinding(n.Env, finding) })
			column.Add(widget.Column(widget.Separator(), link))
		}
		return widget.Scroll(column)
	})
}

// TickCell shows a mark's text, in its colour if it is a tick.
func TickCell(text string) view.Cell {
	tones := map[string]view.Tone{papers.TickMarks[0]: view.Good, papers.TickMarks[1]: view.Bad,
		papers.TickMarks[2]: view.Warn}
	return view.Cell{Text: text, Tone: tones[text]}
}

// saver returns the background work that saves a mark.
func (n Notes) saver(kind papers.MarkType, text string) func(context.Context) error {
	v := n.View
	return func(context.Context) error {
		pin, err := papers.PinOf(v, n.Record)
		if err == nil {
			_, err = n.Review.Papers.AddMark(papers.Mark{Type: kind, Text: text, Pin: pin})
		}
		return err
	}
}

// Tick saves one of the tick marks.
func (n Notes) Tick(text string) {
	title := n.View.Title(n.Record)
	n.Background(n.saver(papers.Tick, text), func(err error) {
		if err != nil {
			n.Tell("The tick was not saved", n.Explain(err))
			return
		}
		n.OnMarked(papers.Tick)
		n.Announce("Ticked " + title + ": " + text)
		n.RedrawAll()
	})
}

// Add asks for a note or a tag, and saves it.
func (n Notes) Add(kind papers.MarkType) {
	entry := widget.If(kind == papers.Note, widget.NewTextArea("", 6), widget.NewEntry("", ""))
	body := widget.Column(widget.Muted(n.View.FullTitle(n.Record)), widget.Inset(0, 4, entry))
	n.Ask("Add a "+string(kind), 520, body, "Save", func(d *window.Dialog) {
		d.Finish(n.saver(kind, entry.Text), func() {
			n.OnMarked(kind)
			n.RedrawAll()
		})
	})
}

// RaiseFinding begins a finding that cites the record's version in view.
func (n Notes) RaiseFinding() { EditFinding(n.Env, papers.Finding{}, n.View.Seq(n.Record)) }

// Delete asks, and then deletes a paper.
func Delete(env screen.Env, what string, id uuid.UUID) {
	env.Confirm("Delete", "Delete "+what+" from your working papers?", "Delete", func(d *window.Dialog) {
		d.Finish(func(context.Context) error { return env.Review.Papers.Delete(id) }, env.RedrawAll)
	})
}
