package ui

import (
	"fmt"
	"slices"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"example.com/counterfoil/desktop/internal/look"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

func outcomeCell(outcome record.Outcome) view.Cell {
	if outcome == record.NotApplicable {
		return view.Cell{Text: "N/A"}
	}
	return view.Cell{Text: orDash(record.Label(outcome)), Tone: view.ToneOf(outcome)}
}

func findingDetail(f record.Finding) *fyne.Container {
	column := look.Column()
	for _, part := range [][2]string{{"Evidence: ", f.Evidence}, {"Remediation: ", f.Remediation}} {
		if part[1] != "" {
			column.Add(look.Hint(part[0] + part[1]))
		}
	}
	return column
}

func findingParts(title string, findings []record.Finding) []fyne.CanvasObject {
	parts := []fyne.CanvasObject{look.Section(title)}
	for _, f := range findings {
		outcome := outcomeCell(f.Outcome)
		parts = append(parts, look.Across([]float32{34, 1, 74}, look.Muted(f.Item), look.Column(look.Text(f.Question), findingDetail(f)), look.Toned(outcome.Text, outcome.Tone)))
	}
	return append(parts, widget.NewSeparator())
}

func (d *detail) challengeParts(r *record.Review) (parts []fyne.CanvasObject) {
	if r.Status == record.Complete && !r.CompletedAt.IsZero() && r.ChallengeBy() >= d.view.Today() {
		parts = append(parts, look.Inset(2, 0, look.Notice(view.Neutral, "The AR can challenge this review until "+r.ChallengeBy().Long()+".")))
	}
	if len(r.Earlier) > 0 {
		parts = append(parts, look.Inset(2, 0, look.Notice(view.Neutral, "This review was challenged and reopened.",
			look.NewButton("Side by side", func() { d.completions(r) }))))
	}
	return parts
}

// completions shows each completion of a challenged review in a column of its own.
func (s *session) completions(r *record.Review) {
	all := append(slices.Clone(r.Earlier), record.Completion{CompletedAt: r.CompletedAt, Score: r.Score, Notes: r.Notes, Findings: r.Findings})
	weights := append([]float32{1.3}, look.Even(len(all))...)
	row := func(label fyne.CanvasObject, cell func(i int, c record.Completion) fyne.CanvasObject) fyne.CanvasObject {
		cells := look.Across(weights, label)
		for i, c := range all {
			cells.Add(cell(i, c))
		}
		return look.Column(cells, widget.NewSeparator())
	}
	body := look.Column(row(look.Muted(""), func(_ int, c record.Completion) fyne.CanvasObject {
		if c.CompletedAt.IsZero() {
			return look.Strong("Not yet completed again")
		}
		return look.Strong(fmt.Sprintf("Completed %s · score %s", day.Clock(c.CompletedAt.Time()), orDash(view.ScoreCell(c.Score).Text)))
	}), row(look.Muted("The challenge, and its outcome"), func(i int, c record.Completion) fyne.CanvasObject {
		if i == len(all)-1 && r.ChallengeOutcome != "" {
			return look.Text("Findings " + r.ChallengeOutcome)
		}
		return look.Text(c.ChallengeNote)
	}), row(look.Muted("Notes"), func(_ int, c record.Completion) fyne.CanvasObject { return look.Text(c.Notes) }))
	for item, finding := range r.Findings {
		body.Add(row(look.Text(finding.Item+". "+finding.Question), func(i int, c record.Completion) fyne.CanvasObject {
			if item >= len(c.Findings) {
				return look.Text("")
			}
			outcome := outcomeCell(c.Findings[item].Outcome)
			if i > 0 && item < len(all[i-1].Findings) && all[i-1].Findings[item].Outcome != c.Findings[item].Outcome {
				outcome.Text += " · changed"
			}
			return look.Column(look.Toned(outcome.Text, outcome.Tone), findingDetail(c.Findings[item]))
		}))
	}
	s.dialog(r.Title()+": completions side by side", 1080, body)
}

// A scoring is the workspace in which an officer answers a review, item by item.
type scoring struct {
	*session
	review                *record.Review
	grid                  *look.Grid
	question, tally       *widget.Label
	evidence, remediation *look.Entry
}

var outcomeKeys = []struct {
	key     rune
	outcome record.Outcome
}{{'P', record.Pass}, {'A', record.Advisory}, {'F', record.Fail}, {'N', record.NotApplicable}}

func (s *session) score(action *record.Action, base *record.Review) {
	e := newEdit(action, base)
	w := &scoring{session: s, review: e.draft.(*record.Review), question: look.Muted(""), tally: look.Muted(""),
		evidence: look.NewMemo("", 3), remediation: look.NewMemo("", 3),
		grid: look.NewGrid(look.Head{Label: "Ref", Weight: 44}, look.Head{Label: "Question", Weight: 1}, look.Head{Label: "Outcome", Weight: 84})}
	if len(w.review.Findings) == 0 {
		s.fillIn(action, base)
		return
	}
	w.question.Importance, w.question.TextStyle.Bold = widget.MediumImportance, true
	notes := *record.Reviews.Field("notes")
	notes.Label = "Notes on the whole review" // The two boxes above it are for one item.
	e.form = s.newForm([]record.Value{notes.Of(e.draft)}, nil)
	answers := w.wire()
	pane := look.Column(look.Sized(0, 76, w.question), look.Inset(2, 4, answers),
		labelled("Evidence", w.evidence, ""), labelled("Remediation", w.remediation, ""), e.form.object)
	list := look.Card(container.NewBorder(nil, w.tally, nil, nil, w.grid))
	body := look.Column(look.Hint("P, A, F or N answers an item and moves on. ↑ and ↓ move. E goes to the evidence, and Esc comes back. Enter saves."),
		look.Sized(0, 430, look.Panes([]float32{1, 400}, list, pane)))

	var m *modal
	complete := look.NewButton("Save and complete…", func() {
		s.send(m, e, func(saved record.Record) { s.fillIn(record.Reviews.Action("complete"), saved) })
	})
	actions := []*look.Button{complete, look.Primary("Save", func() { s.send(m, e, nil) })}
	if !slices.Contains(s.offered(record.Reviews, base), record.Reviews.Action("complete")) {
		actions = actions[1:]
	}
	m = s.dialog("Score "+s.view.FullTitle(base), 1120, body, actions...)
	w.redraw(max(slices.IndexFunc(w.review.Findings, func(f record.Finding) bool { return f.Outcome == "" }), 0))
	s.focus(w.grid.Keyboard())
}

// wire connects the keys and the boxes to the chosen finding, and returns a button for each outcome.
func (w *scoring) wire() fyne.CanvasObject {
	answers := container.NewGridWithColumns(len(outcomeKeys))
	for _, choice := range outcomeKeys {
		answers.Add(look.NewButton(fmt.Sprintf("%s (%c)", outcomeCell(choice.outcome).Text, choice.key), func() { w.typed(choice.key) }))
	}
	w.grid.OnChosen = w.choose
	w.grid.OnRune(w.typed)
	w.evidence.OnChanged = func(text string) { w.review.Findings[w.grid.Chosen()].Evidence = text }
	w.remediation.OnChanged = func(text string) { w.review.Findings[w.grid.Chosen()].Remediation = text }
	backToList := func(key fyne.KeyName) bool {
		if key == fyne.KeyEscape {
			w.focus(w.grid.Keyboard())
		}
		return key == fyne.KeyEscape
	}
	w.evidence.OnKey, w.remediation.OnKey = backToList, backToList
	return answers
}

func (w *scoring) typed(key rune) {
	row := w.grid.Chosen()
	if key = unicode.ToUpper(key); key == 'E' {
		w.focus(w.evidence)
	}
	for _, choice := range outcomeKeys {
		if choice.key == key {
			w.review.Findings[row].Outcome = choice.outcome
			w.topDialog().edited = true
			w.redraw(min(row+1, len(w.review.Findings)-1))
			w.focus(w.grid.Keyboard())
		}
	}
}

func (w *scoring) redraw(row int) {
	findings := w.review.Findings
	w.grid.Set(len(findings), row, func(i int) []view.Cell {
		return []view.Cell{{Text: findings[i].Item}, {Text: findings[i].Question}, outcomeCell(findings[i].Outcome)}
	}, "")
	answered := len(slices.DeleteFunc(slices.Clone(findings), func(f record.Finding) bool { return f.Outcome == "" }))
	look.Say(w.tally, fmt.Sprintf("%d of %d answered · score so far %s · under %d fails", answered, len(findings),
		orDash(view.ScoreCell(record.ScoreOf(findings)).Text), record.PassMark))
	w.choose(row)
}

func (w *scoring) choose(row int) {
	f := w.review.Findings[row]
	look.Say(w.question, fmt.Sprintf("%s. %s  %s", f.Item, f.Question, f.Basis))
	w.evidence.SetText(f.Evidence)
	w.remediation.SetText(f.Remediation)
}
