package forms

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/counterfoil/desktop/internal/review"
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
		write := review.Act(e.action, e.base, e.patch())
		write.Key = e.key
		Submit(e.Env, d, write, func(receipt client.Receipt) {
			e.showOutcome(receipt)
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

// validate reads the form and tries its edits on this computer, so that a slip costs no code.
// It calls valid if they pass and there is no new warning.
func (e *edit) validate(d *window.Dialog, edits []*edit, valid func()) {
	if err := e.form.commit(); err != nil {
		d.Fail(err)
		return
	}
	if err := e.needReason(); err != nil {
		d.Fail(e.form.mark(err))
		return
	}
	latest, user, now := e.Latest, e.User, e.Review.Replica.Now()
	window.Run(d, func(context.Context) (warning string, err error) {
		for _, each := range edits {
			change := &record.Change{Now: now, Actor: user, Before: each.base, Records: latest}
			if _, err := each.action.Apply(each.patch(), change); err != nil {
				return "", e.naming(latest, each, err)
			}
		}
		return e.warning(latest), nil
	}, func(warning string, err error) {
		switch {
		case err != nil:
			d.Fail(e.form.mark(err))
		case warning != "" && warning != e.warned:
			e.warned = warning
			d.Fail(errors.New(warning))
		default:
			valid()
		}
	})
}

// naming says which record an error is about, if the form is for several.
func (e *edit) naming(v *view.View, each *edit, err error) error {
	if each.base == nil || each.base.Base().ID == e.base.Base().ID {
		return err
	}
	return fmt.Errorf("%s: %w", v.FullTitle(each.base), err)
}

// warning describes what is allowed in the edit but is likely a slip, or returns "". It runs in the background.
func (e *edit) warning(latest *view.View) string {
	draft, ok := e.draft.(*record.AnnualReview)
	if !ok || !e.action.Makes {
		return ""
	}
	for _, other := range view.All[*record.AnnualReview](latest, draft.ARID) {
		if other.CycleYear == draft.CycleYear {
			return fmt.Sprintf("%s already has an annual review for %d (%s). Neither could be deleted. "+
				"Press Save again to add a second.",
				latest.Name(record.ARs.Name, draft.ARID), draft.CycleYear, record.StatusLabel(other))
		}
	}
	return ""
}

// movesOn reports whether an action changes the state of a record that exists.
func movesOn(a *record.Action) bool { return a.To != "" && !a.Makes && !a.Indirect }

// showOutcome shows what a verified write did.
func (e *edit) showOutcome(receipt client.Receipt) {
	switch r := receipt.Record; {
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
