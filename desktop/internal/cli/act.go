package cli

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

type actCommand struct {
	Kind string   `arg:"" help:"One of ${kinds}."`
	Verb string   `arg:"" help:"The action, such as accept, complete or sign-off."`
	IDs  []string `arg:"" optional:"" name:"id" help:"The records, by id or name. If left out, all that the filters give and that are ready."`

	Replica string            `required:"" placeholder:"DIR" help:"Your replica."`
	Set     map[string]string `mapsep:"none" placeholder:"FIELD=VALUE" help:"What the action takes, as in reason=TEXT. It goes on each record."`
	Confirm string            `placeholder:"MARK" help:"Do not ask: go on only if the list is exactly the one that was shown with this mark."`
	GoingOn string            `placeholder:"REASON" help:"Why you are going on, if a reviewer's checks would raise something. It is kept as an addendum."`
	filterFlags
}

func (actCommand) Help() string {
	return "It syncs, shows the list and asks. With no terminal it shows the list and its mark, and changes nothing.\n\n" +
		example("act mi-returns accept --status submitted --replica firm",
			`act annual-reviews sign-off --set signOffNotes="Agreed at the board" --replica firm`)
}

func (a *actCommand) Run(c *console) error {
	kind, err := kindNamed(a.Kind)
	if err != nil {
		return err
	}
	w, err := c.unlock(a.Replica)
	if err != nil {
		return err
	}
	defer w.Close()
	if err := (accountFlags{}).apply(c, w); err != nil {
		return err
	}
	var typed review.Credentials
	if err := c.sync(w, &typed, 2); err != nil {
		return err
	}
	v, err := c.view(w, moment{})
	if err != nil {
		return err
	}
	candidates, err := a.candidates(c, w, v, kind)
	if err != nil {
		return err
	}
	steps, err := a.steps(v, candidates)
	if err != nil {
		return err
	}
	forecasts, err := c.forecast(w, v, steps)
	if err != nil {
		return err
	}
	agreed, err := a.agree(c, v, candidates, markOf(steps))
	if err != nil || !agreed {
		return err
	}
	if err := review.CheckReason(a.GoingOn, forecasts); err != nil {
		return advise(misuse(err), "Nothing is changed. Mend what is listed above, or give a reason with --going-on.")
	}
	if err := c.credentials(&typed, "step up"); err != nil {
		return err
	}
	series := review.ActOnEach(rand.Text(), steps)
	err = w.DoSeries(c.ctx, series, &typed, nil)
	refused := c.sayOutcomes(v, steps, series.Outcomes)
	if a.GoingOn != "" {
		refused = errors.Join(w.KeepReason(c.ctx, a.GoingOn, review.Flagged(forecasts, series.Saved()...)...), refused)
	}
	if err != nil {
		return advise(fmt.Errorf("it stopped after %d of %d: %w", len(series.Outcomes), len(steps), err),
			"Run this again. It lists only those that are left.")
	}
	return refused
}

func (a *actCommand) steps(v *view.View, candidates []review.Candidate) (steps []review.Step, _ error) {
	for _, c := range candidates {
		draft, facts := record.Clone(c.Record), record.Facts{}
		if err := a.set(c.Action.Inputs(draft, &facts)); err != nil {
			return nil, err
		}
		steps = append(steps, review.NewStep(v, c.Action, c.Record, c.Action.Patch(c.Record, draft, facts)))
	}
	return steps, nil
}

// forecast tries the steps here, so that a slip costs no code, and says what they would bring.
func (c *console) forecast(w *review.Review, v *view.View, steps []review.Step) ([]review.Forecast, error) {
	forecasts, err := w.Forecast(c.ctx, v, steps)
	if code := refusal.Of(err).Code; code == refusal.Invalid || code == refusal.IllegalTransition {
		return nil, advise(misuse(err), "Give what is needed with --set.")
	}
	for _, f := range forecasts {
		for _, raised := range f.Raised {
			c.note("A reviewer would see this (%s): %s", raised.Check, raised.Message)
		}
		for _, task := range f.Owed {
			c.note("%s would lock, with this still due by %s: %s.", v.FullTitle(f.Record), task.By.Long(), task.What)
		}
	}
	return forecasts, err
}

func (a *actCommand) set(inputs []record.Value) error {
	names := make([]string, len(inputs))
	for i, input := range inputs {
		names[i] = input.Name
		// The last reason was for the last status.
		if input.Name == "reason" {
			input.Clear()
		}
	}
	for name, text := range a.Set {
		i := slices.Index(names, name)
		if i < 0 {
			return misusef("%s takes no %.60q; it takes: %s", a.Verb, name, either(len(names) > 0, strings.Join(names, ", "), "nothing"))
		}
		if err := inputs[i].Set(text); err != nil {
			return misusef("--set %s: %v", name, err)
		}
	}
	return nil
}

// sayOutcomes gives a line for each step that was taken, and returns an error if any was refused.
func (c *console) sayOutcomes(v *view.View, steps []review.Step, outcomes []review.Outcome) (err error) {
	for i, outcome := range outcomes {
		line := struct {
			ID       uuid.UUID `json:"id"`
			Seq      int64     `json:"seq,omitzero"`
			Refused  string    `json:"refused,omitzero"`
			Proposal uuid.UUID `json:"proposal,omitzero"`
		}{ID: steps[i].Base.Base().ID, Seq: outcome.Seq}
		result := fmt.Sprintf("%s, and verified as entry %d.", steps[i].Action.Done, outcome.Seq)
		if steps[i].Proposes && outcome.Refused == nil {
			line.Proposal, result = outcome.Record.Base().ID, proposedAs(outcome.Record)
		}
		if outcome.Refused != nil {
			line.Refused, result = outcome.Refused.Error(), "Refused. "+outcome.Refused.Error()
			err = &failure{Kind: "refused", Message: "Some of the records were left as they are.",
				Advice: "Look at each with counterfoil show, and run this again.", exit: exitFailed}
		}
		c.emit(line)
		c.say("%s: %s", v.FullTitle(steps[i].Base), result)
	}
	return err
}
