package forms

import (
	"cmp"
	"context"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/client"
)

// proposes reports whether saving the edit only proposes it.
func (e *edit) proposes() bool { return e.Latest.Firm().NeedsTwo(e.action, e.base) }

func (e *edit) step() review.Step { return review.NewStep(e.Latest, e.action, e.base, e.patch()) }

// logged returns the action that saving the edit puts in the log.
func (e *edit) logged() *record.Action {
	return widget.If(e.proposes(), record.Proposals.Action(record.Create), e.action)
}

// showProposed shows the outcome of a write that was only proposed, and reports whether it was one.
func (e *edit) showProposed(receipt client.Receipt) bool {
	switch r := receipt.Record.(type) {
	case *record.Proposal:
		if e.action.Kind() != record.Proposals {
			e.Announce("Proposed, and verified as entry " + widget.Number(receipt.Seq) + ". It awaits a second signer.")
			return true
		}
	case *record.User:
		if e.action.Verb == record.Invite && e.Latest.Firm().IsApprover(r) {
			e.OpenRecord(view.RefTo(r))
			e.Tell("The invitation awaits a second admin", "This user could approve what takes two people, so they get "+
				"their link only once another admin has approved it under Proposals.")
			return true
		}
	}
	return false
}

// announceTwo says, above a dialog's buttons, that its action takes two people, and names the button to suit.
func (e *edit) announceTwo(body *widget.Container, button string) string {
	if !e.proposes() {
		return button
	}
	body.Add(widget.Inset(2, 4, widget.Notice(view.Neutral, "This takes two people. Nothing changes until a "+
		"colleague approves it under Proposals, and it lapses if the record changes first.")))
	return "Propose"
}

// offersOnProposal reports whether the user has a button for an action of [record.Proposals]. r is nil for the list.
func offersOnProposal(user record.Actor, action *record.Action, r record.Record) bool {
	p, isOne := r.(*record.Proposal)
	switch {
	case !isOne: // A proposal is made from the dialog of the action that it proposes.
		return false
	case action.Verb == record.WithdrawProposal:
		return p.ProposedBy == user.ID
	}
	return p.MayDecide(user) == nil
}

// Approve opens the dialog in which the user takes the action that a colleague has proposed.
func Approve(env screen.Env, p *record.Proposal) {
	latest := env.Latest
	var proposed review.Proposed
	read := func(ctx context.Context) (_ []review.Forecast, err error) {
		proposed, err = env.Review.ReadProposal(latest, p)
		if err := cmp.Or(err, proposed.WhyNot); err != nil {
			return nil, err
		}
		return env.Review.Forecast(ctx, latest, []review.Step{proposed.Approval})
	}
	window.Go(env.Window, read, func(forecasts []review.Forecast, err error) {
		if err != nil {
			env.Tell("Approve", env.Explain(err))
			return
		}
		e, write := newEdit(env, proposed.Approval.Action, proposed.Subject), proposed.Approval.Write()
		body := widget.Column(widget.Muted(latest.FullTitle(proposed.Subject) + ". Proposed by " +
			latest.Name(record.Users.Name, p.ProposedBy) + ". Approving makes this your own act."))
		if text := consequences[p.Action]; text != "" {
			body.Add(widget.Inset(2, 4, widget.Notice(view.Warn, text)))
		}
		if proposed.Changes != nil {
			body.Add(screen.ChangeTable("Now", "Once approved", proposed.Changes))
		}
		for _, f := range forecasts {
			body.Add(e.drawForecast(f))
		}
		env.Ask(p.Title(), 680, body, "Approve", func(d *window.Dialog) { Submit(env, d, write, e.showOutcome, d.Fail) }).
			Buttons[1].Danger()
	})
}
