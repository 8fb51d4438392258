package ui

import (
	"context"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// notes is the reviewer's own marks on the record.
func (d *detail) notes() fyne.CanvasObject {
	id := d.record.Base().ID
	marks, err := d.ws.Papers.Marks(id)
	if err != nil {
		return look.Empty(d.explain(err))
	}
	ticks := container.NewHBox()
	for _, text := range papers.TickMarks {
		ticks.Add(look.NewButton(text, func() { d.tick(text) }))
	}
	column := look.Column(look.Section("Tick this version"), look.Inset(2, 6, ticks), buttons(
		look.NewButton("Add a note…", func() { d.addMark(papers.Note) }), look.NewButton("Add a tag…", func() { d.addMark(papers.Tag) }),
		look.NewButton("Raise a finding…", d.raise)), look.Hint("These are your working papers. They never reach the firm's server."))
	for _, mark := range slices.Backward(marks) {
		remove := look.Quiet(theme.DeleteIcon(), func() { d.deletePaper("this "+string(mark.Type), mark.ID) })
		column.Add(widget.NewSeparator())
		column.Add(container.NewBorder(nil, nil, nil, container.NewCenter(remove), look.Column(
			look.Toned(record.Label(mark.Type)+": "+mark.Text, tickCell(mark.Text).Tone), d.pinLine(mark.Pin, day.Clock(mark.At)+" · "))))
	}
	findings, _ := d.ws.Papers.Findings() // Marks has just read the same file.
	for _, finding := range findings {
		if slices.ContainsFunc(finding.Pins, func(pin papers.Pin) bool { return pin.ID == id }) {
			column.Add(widget.NewSeparator())
			column.Add(look.Link("Finding: "+finding.Title, func() { d.editFinding(finding) }))
		}
	}
	return look.Scroll(column)
}

// pinLine links to the exact version that was seen, and says if the record has changed since.
func (s *session) pinLine(pin papers.Pin, prefix string) fyne.CanvasObject {
	link := s.entryLink(prefix+"entry "+count(pin.Seq, ""), pin.Seq)
	if drift := s.driftCell(pin); drift.Text != "" {
		return look.Across([]float32{1, 112}, link, look.Toned(drift.Text, drift.Tone))
	}
	return link
}

func (s *session) driftCell(pin papers.Pin) view.Cell {
	if drift := pin.Drift(s.latest.Log); drift != papers.Same {
		return view.Cell{Text: record.Label(drift.String()), Tone: view.Warn}
	}
	return view.Cell{}
}

func (d *detail) marking(kind papers.MarkType, text string) func(context.Context) error {
	v, r := d.view, d.record
	return func(context.Context) error {
		pin, err := papers.PinOf(v, r)
		if err == nil {
			_, err = d.ws.Papers.AddMark(papers.Mark{Type: kind, Text: text, Pin: pin})
		}
		return err
	}
}

func (d *detail) tick(text string) {
	title := d.view.Title(d.record)
	d.background(d.marking(papers.Tick, text), func(err error) {
		if err != nil {
			d.tell("The tick was not saved", d.explain(err))
			return
		}
		if d.ticked != nil {
			d.ticked()
		}
		d.announce("Ticked " + title + ": " + text)
		d.refresh()
	})
}

func (d *detail) addMark(kind papers.MarkType) {
	entry := look.NewEntry("", "")
	if kind == papers.Note {
		entry = look.NewMemo("", 6)
	}
	d.ask("Add a "+string(kind), 520, look.Column(look.Muted(d.view.FullTitle(d.record)), look.Inset(0, 4, entry)), "Save", func(m *modal) {
		mark := d.marking(kind, entry.Text)
		m.finish(func(ctx context.Context, _ replica.Progress) error { return mark(ctx) }, func() {
			d.tab = "Notes"
			d.refresh()
		})
	})
}

func (d *detail) raise() {
	v, r := d.view, d.record
	d.newFinding(papers.Finding{}, func() (papers.Pin, error) { return papers.PinOf(v, r) })
}

// newFinding raises a finding that cites the pins, or adds them to one that there is.
func (s *session) newFinding(draft papers.Finding, pinners ...func() (papers.Pin, error)) {
	for _, pinner := range pinners {
		pin, err := pinner()
		if err != nil {
			s.tell("Raise a finding", s.explain(err))
			return
		}
		draft.Pins = append(draft.Pins, pin)
	}
	draft.Rating = papers.Medium
	s.editFinding(draft)
}

func (s *session) editFinding(finding papers.Finding) {
	title, detail, advice := look.NewEntry(finding.Title, ""), look.NewMemo(finding.Detail, 5), look.NewMemo(finding.Recommendation, 3)
	rating := look.NewChoice(optionsOf(papers.Ratings, false), string(finding.Rating), nil)
	body := look.Column(look.Across([]float32{1, 170}, labelled("Title", title, ""), labelled("Rating", rating, "")),
		labelled("What you found", detail, ""), labelled("Recommendation", advice, ""))
	for _, pin := range finding.Pins {
		body.Add(s.pinLine(pin, "Cites "+pin.Title+", "))
	}
	m := s.ask("Finding", 680, body, "Save", func(m *modal) {
		finding.Title, finding.Detail, finding.Recommendation, finding.Rating = title.Text, detail.Text, advice.Text, papers.Rating(rating.Value())
		saving := finding
		m.finish(func(context.Context, replica.Progress) error {
			_, err := s.ws.Papers.SaveFinding(saving)
			return err
		}, func() {
			s.announce("The finding is in your working papers.")
			s.refresh()
		})
	})
	if others, _ := s.ws.Papers.Findings(); finding.ID == uuid.Nil && len(finding.Pins) > 0 && len(others) > 0 {
		var options []look.Option
		for _, other := range others {
			options = append(options, look.Option{Value: other.ID.String(), Label: other.Title})
		}
		body.Add(labelled("Or cite this in a finding that you already have", look.NewChoice(options, "", func(id string) {
			other := others[slices.IndexFunc(others, func(f papers.Finding) bool { return f.ID.String() == id })]
			other.Pins = append(other.Pins, finding.Pins...)
			m.close()
			s.editFinding(other)
		}), ""))
		m.fit()
	}
}

func (s *session) deletePaper(what string, id uuid.UUID) {
	s.confirm("Delete", "Delete "+what+" from your working papers?", "Delete", func(m *modal) {
		m.finish(func(context.Context, replica.Progress) error { return s.ws.Papers.Delete(id) }, s.refresh)
	})
}
