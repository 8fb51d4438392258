package forms

import (
	"context"
	"slices"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
	"example.com/counterfoil/sync/client"
)

func (e *edit) save(d *window.Dialog) { e.saveThen(d, func(record.Record) {}) }

// saveThen validates the edit and submits it. Once it is verified, the dialog closes and then is given the record.
func (e *edit) saveThen(d *window.Dialog, then func(record.Record)) {
	if e.startsReview() {
		e.saveInTurn(d, nil, then)
		return
	}
	e.validate(d, []*edit{e}, func() {
		write := e.step().Write()
		write.Key = e.key
		Submit(e.Env, d, write, func(receipt client.Receipt) {
			e.showOutcome(receipt)
			e.keepReason(receipt.Record)
			then(receipt.Record)
		}, func(err error) { e.refused(d, err, then) })
	})
}

// refused offers a merge if someone else changed the record first, and otherwise says what is wrong.
func (e *edit) refused(d *window.Dialog, err error, then func(record.Record)) {
	if refusal.Of(err).Code == refusal.Stale {
		e.merge(d, then)
		return
	}
	d.Fail(e.form.mark(err))
}

// validate reads the form and tries its edits on this computer, so that a slip costs no code. It calls
// valid if they pass, once the user has seen anything that a reviewer's checks would make of them.
func (e *edit) validate(d *window.Dialog, edits []*edit, valid func()) {
	if err := e.form.commit(); err != nil {
		d.Fail(err)
		return
	}
	if err := e.needReason(); err != nil {
		d.Fail(e.form.mark(err))
		return
	}
	latest, steps := e.Latest, stepsOf(edits)
	window.Run(d, func(ctx context.Context) ([]review.Forecast, error) {
		return e.Review.Forecast(ctx, latest, steps)
	}, func(forecasts []review.Forecast, err error) {
		switch {
		case err != nil:
			d.Fail(e.form.mark(err))
		case forecasts == nil:
			e.goingOn = goingOn{}
			valid()
		case e.goingOn.hasSeen(forecasts):
			valid()
		default:
			e.askToGoOn(forecasts, valid)
		}
	})
}

// movesOn reports whether an action changes the state of a record that exists.
func movesOn(a *record.Action) bool { return a.To != "" && !a.Makes && !a.Indirect }

// showOutcome shows what a verified write did.
func (e *edit) showOutcome(receipt client.Receipt) {
	if e.showProposed(receipt) {
		return
	}
	switch r := receipt.Record; {
	case record.KindOf(r) == record.Addenda: // It shows on the page that the user is on.
	case e.action.Makes && e.CurrentPage() == screen.DuePage: // The next line comes up in its place.
	case e.action.Makes:
		e.OpenRecord(view.RefTo(r))
	case e.action.To != "" && !slices.ContainsFunc(Offered(e.Env, e.action.Kind(), r), movesOn):
		e.MoveOnFrom(view.RefTo(r))
	}
	e.Announce(view.Describe(e.action.Name()) + ". Verified as entry " + widget.Number(receipt.Seq) + ".")
	if receipt.Link == "" {
		return
	}
	body := widget.Column(widget.Muted("This server sends no email. Give the link to the user yourself, by a route "+
		"that only they can read. It works once, within 24 hours."), widget.Card(widget.Mono(receipt.Link)))
	e.Ask("Pass on this link", 620, body, "Copy the link", func(d *window.Dialog) {
		e.App.Clipboard().SetContent(receipt.Link)
		e.Announce("The link is copied.")
		d.Close()
	}).Buttons[0].SetText("Close")
}
