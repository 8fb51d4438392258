package records

import (
	"context"
	"slices"

	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

// finding shows some text about a finding, above its evidence and remediation.
func finding(text *widget.Label, f record.Finding) widget.Object {
	column := widget.Column(text)
	if f.Evidence != "" {
		column.Add(widget.Hint("Evidence: " + f.Evidence))
	}
	if f.Remediation != "" {
		column.Add(widget.Hint("Remediation: " + f.Remediation))
	}
	return column
}

func findingRows(findings []record.Finding) []widget.Object {
	if len(findings) == 0 {
		return nil
	}
	rows := []widget.Object{widget.Section("Findings")}
	for _, f := range findings {
		outcome := forms.OutcomeCell(f.Outcome)
		rows = append(rows, widget.Across([]float32{34, 1, 74},
			widget.Muted(f.Item), finding(widget.Text(forms.Question(f.Question, f.Critical)), f),
			widget.Toned(outcome.Text, outcome.Tone)))
	}
	return append(rows, widget.Separator())
}

func (s *shownRecord) challengeNotices(r *record.Review) (notices []widget.Object) {
	if r.Status == record.Complete && !r.CompletedAt.IsZero() && r.ChallengeBy() >= s.View.Today() {
		notices = append(notices,
			notice(view.Neutral, "The AR can challenge this review until "+r.ChallengeBy().Long()+"."))
	}
	if len(r.Earlier) > 0 {
		show := func() { s.showCompletions(r) }
		notices = append(notices,
			notice(view.Neutral, "This review was challenged and reopened.", widget.NewButton("Side by side", show)))
	}
	return notices
}

func (s *shownRecord) showCompletions(r *record.Review) {
	v := s.View
	read := func(context.Context) (*record.Review, error) { return v.Unabridged(r) }
	window.Go(s.Window, read, func(whole *record.Review, err error) {
		if err != nil {
			s.Tell("The earlier completions cannot be read", s.Explain(err))
			return
		}
		s.Dialog(r.Title()+": completions side by side", 1080, completions(whole))
	})
}

// completions shows each completion of a challenged review in a column of its own.
func completions(r *record.Review) widget.Object {
	last := record.Completion{CompletedAt: r.CompletedAt, Score: r.Score, Notes: r.Notes, Findings: r.Findings,
		ChallengeNote: widget.If(r.ChallengeOutcome == "", "", "Findings "+r.ChallengeOutcome)}
	all, table := append(slices.Clone(r.Earlier), last), widget.Column()
	addRow := func(label widget.Object, draw func(i int) widget.Object) {
		cells := widget.Across(append([]float32{1.3}, widget.Even(len(all))...), label)
		for i := range all {
			cells.Add(draw(i))
		}
		table.Add(widget.Column(cells, widget.Separator()))
	}
	addRow(widget.Muted(""), func(i int) widget.Object {
		at := all[i].CompletedAt
		score := widget.OrDash(view.ScoreCell(all[i].Score, record.FailsCritically(all[i].Findings)).Text)
		return widget.Strong(widget.If(at.IsZero(), "Not yet completed again",
			"Completed "+day.Clock(at.Time())+" · score "+score))
	})
	addRow(widget.Muted("The challenge, and its outcome"), func(i int) widget.Object {
		return widget.Text(all[i].ChallengeNote)
	})
	addRow(widget.Muted("Notes"), func(i int) widget.Object { return widget.Text(all[i].Notes) })
	for item, question := range r.Findings {
		addRow(widget.Text(question.Item+". "+question.Question), func(i int) widget.Object {
			if item >= len(all[i].Findings) {
				return widget.Text("")
			}
			f := all[i].Findings[item]
			outcome := forms.OutcomeCell(f.Outcome)
			if i > 0 && item < len(all[i-1].Findings) && all[i-1].Findings[item].Outcome != f.Outcome {
				outcome.Text += " · changed"
			}
			return finding(widget.Toned(outcome.Text, outcome.Tone), f)
		})
	}
	return table
}
