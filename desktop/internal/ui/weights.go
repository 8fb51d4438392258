package ui

import (
	"context"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/risk"
)

// changeWeights shows, as the weights are typed, which ARs would change band.
func (s *session) changeWeights(action *record.Action, firm *record.Firm) {
	e := newEdit(action, firm)
	e.form = s.newForm(action.Inputs(e.draft, &e.facts), nil)
	effect := container.NewStack(look.Muted("Working out each AR's inputs…"))
	var ars []weighed
	preview := func(string) {
		if ars == nil {
			return
		}
		for _, field := range e.form.editors {
			_ = field.commit() // What cannot be read yet is marked when the form is sent.
		}
		look.Fill(effect, bandChanges(ars, e.draft.(*record.Firm).Weights))
	}
	for _, field := range e.form.editors {
		if field.value.Type == record.Percent {
			field.input.(*look.Entry).OnChanged = preview
		}
	}
	var loaded []weighed
	v, now := s.latest, s.ws.Replica.Now()
	s.background(func(context.Context) (err error) {
		loaded, err = weigh(v, firm.Weights, now)
		return err
	}, func(err error) {
		if ars = loaded; err != nil {
			look.Fill(effect, look.Toned(s.explain(err), view.Bad))
		}
		preview("")
	})
	body := look.Column(look.Inset(2, 4, look.Notice(view.Warn, "Every AR is scored again, and each one's risk chart is marked with your name and this date.")),
		look.Sized(0, 330, look.Panes([]float32{400, 1}, e.form.object, look.Titled("Who would change band", effect))))
	s.ask(action.Label, 960, body, "Change the weights", func(m *modal) { s.send(m, e, nil) }).irreversible()
}

// A weighed is a supervised AR with its score, and with its inputs as the server would work them out now.
type weighed struct {
	name   string
	score  *record.RiskScore
	inputs []record.RiskInput
}

func weigh(v *view.View, weights record.Weights, now time.Time) ([]weighed, error) {
	all, err := risk.Load(v, uuid.Nil)
	if err != nil {
		return nil, err
	}
	peers, ars := risk.Compare(all, now), make([]weighed, len(all))
	for i, h := range all {
		ars[i] = weighed{h.AR.Title(), v.Risk(h.AR), risk.Inputs(h, peers, weights, now)}
	}
	return ars, v.Err()
}

func bandChanges(ars []weighed, weights record.Weights) fyne.CanvasObject {
	if sum := weights.Sum(); sum != record.Whole {
		return look.Column(look.Toned(fmt.Sprintf("The weights sum to %s. They must sum to 100%%.", sum), view.Warn))
	}
	var rows [][]view.Cell
	for _, ar := range ars {
		score := record.Weigh(risk.Reweigh(ar.inputs, weights))
		if after := (&record.RiskScore{Score: score, Band: record.BandOf(score)}); ar.score != nil && ar.score.Band != after.Band {
			rows = append(rows, []view.Cell{{Text: ar.name}, view.RiskCell(ar.score), view.RiskCell(after)})
		}
	}
	slices.SortStableFunc(rows, func(a, b []view.Cell) int { return int(b[2].Tone) - int(a[2].Tone) })
	grid := look.NewGrid(look.Head{Label: "AR", Weight: 1}, look.Head{Label: "Now", Weight: 112}, look.Head{Label: "Would be", Weight: 112})
	grid.Set(len(rows), -1, func(row int) []view.Cell { return rows[row] }, "No AR would change band.")
	return container.NewBorder(look.Muted(fmt.Sprintf("%s of %s.", count(len(rows), ""), count(len(ars), "supervised AR"))), nil, nil, nil, grid)
}
