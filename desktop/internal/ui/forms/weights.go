package forms

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// changeWeights shows, as the weights are typed, which ARs would change band.
func (e *edit) changeWeights() {
	e.form = newForm(e.Env, e.action.Inputs(e.draft, &e.facts), nil)
	latest, now := e.Latest, e.Review.Replica.Now()
	read := func(context.Context) ([]scoredAR, error) { return scoreARs(latest, now) }
	effect := screen.Later(e.Env, read, func(ars []scoredAR) widget.Object {
		changes := widget.Stack()
		preview := func(string) {
			for _, field := range e.form.editors {
				_ = field.commit() // What cannot be read yet is marked when the form is sent.
			}
			widget.Fill(changes, bandChanges(ars, e.draft.(*record.Firm).Weights))
		}
		for _, field := range e.form.editors {
			if field.value.Type == record.Percent {
				field.input.(*widget.Entry).OnChanged = preview
			}
		}
		preview("")
		return changes
	})
	const warning = "Every AR is scored again, and each one's risk chart is marked with your name and this date."
	panes := widget.Panes([]float32{400, 1}, e.form.object, widget.Titled("Who would change band", effect))
	body := widget.Column(widget.Inset(2, 4, widget.Notice(view.Warn, warning)), widget.Sized(0, 330, panes))
	e.Ask(e.action.Label, 960, body, e.announceTwo(body, "Change the weights"), e.save).Buttons[1].Danger()
}

// A scoredAR is a supervised AR with its score, and with its inputs as the server would work them out now.
type scoredAR struct {
	name   string
	score  *record.RiskScore
	inputs []record.RiskInput
}

func scoreARs(v *view.View, now time.Time) (ars []scoredAR, err error) {
	all, err := risk.Load(v, uuid.Nil)
	if err != nil {
		return nil, err
	}
	peers := risk.Compare(all, now)
	for _, h := range all {
		ars = append(ars, scoredAR{h.AR.Title(), v.Risk(h.AR), risk.Inputs(h, peers, v.Firm().Weights, now)})
	}
	return ars, v.Err()
}

func bandChanges(ars []scoredAR, weights record.Weights) widget.Object {
	if sum := weights.Sum(); sum != record.Whole {
		return widget.Toned(fmt.Sprintf("The weights sum to %s. They must sum to 100%%.", sum), view.Warn)
	}
	var rows [][]view.Cell
	for _, ar := range ars {
		score := record.Weigh(risk.Reweigh(ar.inputs, weights))
		after := &record.RiskScore{Score: score, Band: record.BandOf(score)}
		if ar.score != nil && ar.score.Band != after.Band {
			rows = append(rows, []view.Cell{{Text: ar.name}, view.RiskCell(ar.score), view.RiskCell(after)})
		}
	}
	slices.SortStableFunc(rows, func(a, b []view.Cell) int { return int(b[2].Tone) - int(a[2].Tone) })
	grid := widget.NewGrid(widget.Col("AR", 1), widget.Col("Now", 112), widget.Col("Would be", 112))
	grid.SetRows(rows, -1, "No AR would change band.")
	return widget.Page(widget.Muted(widget.Number(len(rows))+" of "+widget.Count(len(ars), "supervised AR")+"."), grid)
}
