package forms

import (
	"context"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A goingOn is what the user was shown before a write, and why they went on.
type goingOn struct {
	shown  []review.Forecast
	reason string
}

// askToGoOn shows what a write would bring. The user goes back to the form, or goes on.
func (e *edit) askToGoOn(forecasts []review.Forecast, proceed func()) {
	body, raised := widget.Column(), false
	for _, f := range forecasts {
		body.Add(e.drawForecast(f))
		raised = raised || len(f.Raised) > 0
	}
	reason := widget.NewTextArea(e.goingOn.reason, 2)
	if raised {
		body.Add(widget.Field("Reason for going on *", reason,
			"It is kept as an addendum, which reviewers can read and the AR cannot. It does not change what is raised."))
	}
	d := e.Ask("Before you save", 720, body, "Go on", func(d *window.Dialog) {
		given := widget.If(raised, strings.TrimSpace(reason.Text), "")
		if err := review.CheckReason(given, forecasts); err != nil {
			d.Fail(err)
			return
		}
		e.goingOn = goingOn{forecasts, given}
		d.Close()
		proceed()
	})
	d.Buttons[0].SetText("Go back")
}

func (e *edit) drawForecast(f review.Forecast) widget.Object {
	column := widget.Column(widget.Strong(e.View.FullTitle(f.Record)))
	if r, ok := f.Record.(*record.Review); ok && r.Score != nil {
		score := view.ScoreCell(r.Score, r.CriticalFail)
		column.Add(widget.Toned("Score "+score.Text, score.Tone))
	}
	if len(f.Raised) > 0 {
		column.Add(widget.Muted("A reviewer's checks would raise:"))
	}
	for _, r := range f.Raised {
		check, _ := checks.Named(r.Check)
		text := r.Label() + " · " + check.Title + ". " + strings.TrimPrefix(r.Message, "Lead: ")
		column.Add(widget.Inset(2, 0, widget.Notice(widget.If(r.Lead, view.Warn, view.Bad), text)))
	}
	if f.Locks {
		column.Add(widget.Muted(lockNote(record.KindOf(f.Record))))
	}
	for _, task := range f.Owed {
		deadline := e.View.Deadline(task.By)
		column.Add(widget.Inset(2, 0, widget.Notice(deadline.Tone, "Still due: "+task.What+", by "+task.By.Long()+".")))
	}
	return widget.Inset(2, 0, column)
}

func lockNote(kind *record.Kind) string {
	return "This locks the " + kind.Noun() + ". It can then be added to, but not edited."
}

// hasSeen reports whether the user has already gone on from just these results, as when a first try failed.
func (g goingOn) hasSeen(forecasts []review.Forecast) bool {
	return slices.EqualFunc(g.shown, forecasts, func(was, is review.Forecast) bool {
		return len(was.Owed) == len(is.Owed) &&
			slices.EqualFunc(was.Raised, is.Raised, func(a, b checks.Result) bool { return a.Message == b.Message })
	})
}

// keepReason adds the reason for going on, if there was one, to the records that it was given for.
func (e *edit) keepReason(saved ...record.Record) {
	reason, flagged := e.goingOn.reason, review.Flagged(e.goingOn.shown, saved...)
	if reason == "" || len(flagged) == 0 {
		return
	}
	e.Background(func(ctx context.Context) error { return e.Review.KeepReason(ctx, reason, flagged...) }, func(err error) {
		e.Reload(nil)
		if err != nil {
			e.Tell("Your reason was not kept", e.Explain(err)+" Add it on the record's Addenda tab:\n\n"+reason)
		}
	})
}
