package workpapers

import (
	"cmp"
	"context"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/viewer"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// drifts says, of each pin, how the record has changed since it was pinned.
type drifts map[papers.Pin]papers.Drift

// read compares pins with the latest records. It runs in the background.
func (d drifts) read(latest *view.View, pins ...papers.Pin) {
	for _, pin := range pins {
		d[pin] = pin.Drift(latest.Log)
	}
}

func (d drifts) cell(pin papers.Pin) view.Cell {
	return view.Cell{Text: widget.If(d[pin] == papers.Same, "", record.Label(d[pin].String())), Tone: view.Warn}
}

// link opens the exact version that was seen, and says if the record has changed since.
func (d drifts) link(env screen.Env, prefix string, pin papers.Pin) widget.Object {
	link := env.EntryLink(prefix+"entry ", pin.Seq)
	if drift := d.cell(pin); drift.Text != "" {
		return widget.Across([]float32{1, 112}, link, widget.Toned(drift.Text, drift.Tone))
	}
	return link
}

// EditFinding opens the dialog for a finding, new or saved, which is also to cite the given entries.
func EditFinding(env screen.Env, finding papers.Finding, cite ...int64) {
	latest, changed := env.Latest, drifts{}
	window.Go(env.Window, func(context.Context) ([]papers.Finding, error) {
		for _, seq := range cite {
			pin, err := papers.PinEntry(latest, seq)
			if err != nil {
				return nil, err
			}
			finding.Pins = append(slices.Clip(finding.Pins), pin)
		}
		changed.read(latest, finding.Pins...)
		return env.Review.Papers.Findings()
	}, func(saved []papers.Finding, err error) {
		if err != nil {
			env.Tell("The finding cannot be opened", env.Explain(err))
			return
		}
		showFinding(env, finding, changed, saved)
	})
}

func showFinding(env screen.Env, finding papers.Finding, changed drifts, saved []papers.Finding) {
	title := widget.NewEntry(finding.Title, "")
	detail, advice := widget.NewTextArea(finding.Detail, 4), widget.NewTextArea(finding.Recommendation, 4)
	followUp, readFollowUp := followUpForm(finding)
	rating := widget.NewChoice(widget.Options(papers.Ratings...), string(cmp.Or(finding.Rating, papers.Medium)), nil)
	body := widget.Column(widget.Across([]float32{1, 170}, widget.Field("Title", title),
		widget.Field("Rating", rating)),
		widget.SideBySide(widget.Field("What you found", detail), widget.Field("Recommendation", advice)), followUp)
	body.Add(viewer.Links(env, finding.Citations))
	for _, pin := range finding.Pins {
		body.Add(changed.link(env, "Cites "+pin.Title+", ", pin))
	}
	if finding.ID == uuid.Nil && len(finding.Pins) > 0 && len(saved) > 0 {
		var options []widget.Option
		for _, other := range saved {
			options = append(options, widget.Opt(other.ID.String(), other.Title))
		}
		choice := widget.NewChoice(options, "", func(id string) {
			other := saved[slices.IndexFunc(saved, func(f papers.Finding) bool { return f.ID.String() == id })]
			other.Pins = append(other.Pins, finding.Pins...)
			other.Citations = append(other.Citations, finding.Citations...)
			env.TopDialog().Close()
			EditFinding(env, other)
		})
		body.Add(widget.Field("Or cite this in a finding that you already have", choice))
	}
	env.Ask("Finding", 900, body, "Save", func(d *window.Dialog) {
		edited := finding
		edited.Title, edited.Rating = title.Text, papers.Rating(rating.Value())
		edited.Detail, edited.Recommendation = detail.Text, advice.Text
		if err := readFollowUp(&edited); err != nil {
			d.Fail(err)
			return
		}
		save := func(context.Context) (papers.Finding, error) { return env.Review.Papers.SaveFinding(edited) }
		window.Finish(d, save, func(papers.Finding) {
			env.Announce("The finding is in your working papers.")
			env.RedrawAll()
		})
	})
}
