package forms

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A several is the dialog in which one action is taken on the records that the user ticks.
type several struct {
	// edit is of a blank record. What is typed in its form goes to each of the others.
	*edit
	candidates []review.Candidate
	ticks      []*widget.Check
	button     *widget.Button
	label      string
}

// ActOnSeveral opens the dialog for an action on any of a list's records that allow it. peek shows one of them whole.
func ActOnSeveral(env screen.Env, action *record.Action, list view.List, peek func(record.Record)) {
	s, v, more := &several{edit: newEdit(env, action, action.Kind().New())}, env.View, false
	env.Background(func(context.Context) (err error) {
		s.candidates, more, err = env.Review.Candidates(v, list, action.Verb)
		return err
	}, func(err error) {
		switch {
		case err != nil:
			env.Tell(action.Label, env.Explain(err))
		case s.candidates == nil:
			env.Tell(action.Label, "No "+action.Kind().Noun()+" in this list is ready for that.")
		default:
			s.show(more, peek)
		}
	})
}

func (s *several) show(more bool, peek func(record.Record)) {
	s.candidates = readyFirst(s.candidates)
	rows, tickAll := widget.Column(), widget.NewButton("Tick all", s.tickAll)
	for _, c := range s.candidates {
		tick := widget.NewCheck("", false, func(bool) { s.count() })
		tick.Hidden = c.Unready
		s.ticks = append(s.ticks, tick)
		title := widget.Link(s.View.FullTitle(c.Record), func() { peek(c.Record) })
		rows.Add(widget.Across([]float32{36, 1, 1}, tick, title, widget.Dimmed(widget.Clipped(s.View.Gist(c.Record)))))
		if c.Note != "" {
			tickAll.Text = "Tick all that have no warning"
			rows.Add(widget.Across([]float32{36, 1}, widget.Stack(), widget.Toned(c.Note, view.Warn)))
		}
	}
	about := "Tick those that you mean. A title opens the whole record."
	if more {
		about += fmt.Sprintf(" These are the list's first %d: do the rest afterwards.", len(s.candidates))
	}
	body := widget.Column(widget.WithButtons(widget.Muted(about), tickAll),
		widget.Inset(4, 4, widget.Sized(0, 290, widget.Card(widget.Scroll(rows)))))
	if text := consequences[s.action.Name()]; text != "" {
		body.Add(widget.Inset(2, 4, widget.Notice(widget.If(s.action.Terminal, view.Warn, view.Neutral), text)))
	}
	s.form = newForm(s.Env, slices.DeleteFunc(s.inputs(), s.wouldOverwrite), s.action.Needs)
	if s.form.editors != nil {
		body.Add(s.form.object)
		body.Add(widget.Hint("What you type here is recorded on each one that you tick."))
	}
	s.label = s.announceTwo(body, s.action.Label)
	s.button = s.Ask(s.action.Label+": several "+s.action.Kind().Nouns(), 1000, body, s.label, s.send).Buttons[1]
	if s.action.Terminal {
		s.button.Danger()
	}
}

// readyFirst keeps the records that cannot be ticked from pushing the others out of sight.
func readyFirst(candidates []review.Candidate) []review.Candidate {
	var ready, unready []review.Candidate
	for _, c := range candidates {
		if c.Unready {
			unready = append(unready, c)
		} else {
			ready = append(ready, c)
		}
	}
	return append(ready, unready...)
}

// wouldOverwrite reports whether one value for all would replace what a record already says. Each step has its own reason.
func (s *several) wouldOverwrite(input record.Value) bool {
	if isReason(input) || slices.Contains(s.action.Needs, input.Name) || !s.action.CanSet(input.Field) {
		return false
	}
	return slices.ContainsFunc(s.candidates, func(c review.Candidate) bool { return !input.Of(c.Record).IsBlank() })
}

func (s *several) tickAll() {
	for i, c := range s.candidates {
		if c.Note == "" {
			s.ticks[i].SetChecked(true)
		}
	}
}

func (s *several) ticked() (ticked []review.Candidate) {
	for i, c := range s.candidates {
		if s.ticks[i].Checked {
			ticked = append(ticked, c)
		}
	}
	return ticked
}

func (s *several) count() { s.button.SetText(fmt.Sprintf("%s (%d)", s.label, len(s.ticked()))) }

func (s *several) send(d *window.Dialog) {
	if err := s.form.commit(); err != nil {
		d.Fail(err)
		return
	}
	var edits []*edit
	for _, c := range s.ticked() {
		each := s.on(c.Record)
		each.action = c.Action
		edits = append(edits, each)
	}
	if edits == nil {
		d.Fail(errors.New("tick at least one"))
		return
	}
	s.validate(d, edits, func() {
		series := review.ActOnEach(s.key, stepsOf(edits))
		submitSeries(s.Env, d, series, edits[0].logged(), len(edits), func() {
			s.report(edits, series.Outcomes)
			s.keepReason(series.Saved()...)
		}, func(err error) {
			if taken := len(series.Outcomes); taken > 0 {
				s.Sync()
				err = fmt.Errorf("it stopped after %d of %d, and trying again makes none twice: %w", taken, len(edits), err)
			}
			d.Fail(err)
		})
	})
}

// report announces what was done, and names each record that was not.
func (s *several) report(edits []*edit, outcomes []review.Outcome) {
	var refused []string
	for i, outcome := range outcomes {
		if outcome.Refused != nil {
			refused = append(refused, s.View.FullTitle(edits[i].base)+": "+s.Explain(outcome.Refused))
		}
	}
	done := fmt.Sprintf("%s: %d of %d, each verified.", view.Describe(edits[0].logged().Name()), len(edits)-len(refused), len(edits))
	s.Announce(done)
	if refused != nil {
		s.Tell("Some were left as they are", done+"\n\n"+strings.Join(refused, "\n"))
	}
}
