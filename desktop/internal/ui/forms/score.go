package forms

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// OutcomeCell shows the outcome of one item of a file review.
func OutcomeCell(outcome record.Outcome) view.Cell {
	if outcome == record.NotApplicable {
		return view.Cell{Text: "N/A"}
	}
	return view.Cell{Text: widget.OrDash(record.Label(outcome)), Tone: view.ToneOf(outcome)}
}

// Question shows an item of a rubric, and says if failing it fails the file.
func Question(text string, critical bool) string { return widget.If(critical, "Critical: ", "") + text }

// A scoring is the dialog in which an officer answers a file review, item by item.
type scoring struct {
	*window.Window
	findings              []record.Finding
	grid                  *widget.Grid
	question, tally       *widget.Label
	evidence, remediation *widget.Entry
}

// outcomeKeys are the keys that give the outcomes, in the same order.
const outcomeKeys = "PAFN"

var outcomes = []record.Outcome{record.Pass, record.Advisory, record.Fail, record.NotApplicable}

// openScoring shows the one dialog in which a review is started, scored and completed.
func openScoring(env screen.Env, base record.Record) {
	e := newEdit(env, scoreReview, base)
	review := e.draft.(*record.Review)
	s := &scoring{Window: e.Window, findings: review.Findings, question: widget.Strong(""), tally: widget.Muted(""),
		evidence: widget.NewTextArea("", 3), remediation: widget.NewTextArea("", 3),
		grid: widget.NewGrid(widget.Col("Ref", 44), widget.Col("Question", 1), widget.Col("Outcome", 84))}
	s.connectInputs()
	notes := *record.Reviews.Field("notes")
	notes.Label = "Notes on the whole review" // The two boxes above it are for one item.
	inputs := []record.Value{notes.Of(review)}
	var completion *edit
	if e.User.May(completeReview) && review.Status != record.AwaitingEvidence {
		completion = newEdit(env, completeReview, base)
		inputs = append(inputs, slices.DeleteFunc(completion.inputs(), func(v record.Value) bool {
			return v.Name == notes.Name
		})...)
	}
	e.form = newForm(e.Env, inputs, nil)
	answers := container.NewGridWithColumns(len(outcomes))
	for i, key := range outcomeKeys {
		answers.Add(widget.NewButton(fmt.Sprintf("%s (%c)", OutcomeCell(outcomes[i]).Text, key), func() {
			s.typed(key)
		}))
	}
	pane := widget.Column(widget.Sized(0, 76, s.question), widget.Inset(2, 4, answers),
		widget.Field("Evidence", s.evidence), widget.Field("Remediation", s.remediation), e.form.object)
	keys := widget.Hint(arCanRead + "\nP, A, F or N answers an item and moves on. ↑ and ↓ move. " +
		"E goes to the evidence, and Esc comes back. Enter saves.")
	panes := widget.Panes([]float32{1, 400}, widget.Card(widget.WithFooter(s.grid, s.tally)), pane)

	var d *window.Dialog
	var buttons []*widget.Button
	body := widget.Column(keys, widget.Sized(0, widget.If[float32](len(inputs) > 1, 470, 430), panes))
	if completion != nil {
		body.Add(widget.Hint(consequences[completeReview.Name()]))
		label := widget.If(completion.proposes(), "Save and propose completing", "Save and complete")
		buttons = append(buttons, widget.IconButton(label, theme.WarningIcon(), func() {
			e.complete(d, completion)
		}))
	}
	buttons = append(buttons, widget.Primary("Save", func() { e.save(d) }))
	d = e.Dialog("Score "+e.View.FullTitle(e.base), 1120, body, buttons...)
	s.goTo(max(slices.IndexFunc(s.findings, unanswered), 0))
}

func unanswered(f record.Finding) bool { return f.Outcome == "" }

// connectInputs has the keys and the boxes act on the chosen finding.
func (s *scoring) connectInputs() {
	s.grid.OnRune(s.typed)
	s.grid.OnChosen = func(row int) {
		f := s.findings[row]
		widget.SetMessage(s.question, fmt.Sprintf("%s. %s  %s", f.Item, Question(f.Question, f.Critical), f.Basis))
		s.evidence.SetText(f.Evidence)
		s.remediation.SetText(f.Remediation)
	}
	s.evidence.OnChanged = func(text string) { s.findings[s.grid.Chosen()].Evidence = text }
	s.remediation.OnChanged = func(text string) { s.findings[s.grid.Chosen()].Remediation = text }
	backToList := func(key fyne.KeyName) bool {
		if key == fyne.KeyEscape {
			s.Focus(s.grid.Keyboard())
		}
		return key == fyne.KeyEscape
	}
	s.evidence.OnKey, s.remediation.OnKey = backToList, backToList
}

func (s *scoring) typed(key rune) {
	key = unicode.ToUpper(key)
	if i := strings.IndexRune(outcomeKeys, key); i >= 0 {
		s.findings[s.grid.Chosen()].Outcome = outcomes[i]
		s.TopDialog().Edited = true
		s.goTo(s.grid.Chosen() + 1)
	} else if key == 'E' {
		s.Focus(s.evidence)
	}
}

// goTo redraws the items and the tally, and chooses a row.
func (s *scoring) goTo(row int) {
	s.grid.Set(len(s.findings), row, func(i int) []view.Cell {
		f := s.findings[i]
		return append(widget.Cells(f.Item, Question(f.Question, f.Critical)), OutcomeCell(f.Outcome))
	}, "")
	answered := len(slices.DeleteFunc(slices.Clone(s.findings), unanswered))
	score := view.ScoreCell(record.ScoreOf(s.findings), record.FailsCritically(s.findings))
	widget.SetMessage(s.tally, fmt.Sprintf("%d of %d answered · score so far %s (a pass needs %d, and no critical fail)",
		answered,
		len(s.findings), widget.OrDash(score.Text), record.PassMark))
	s.Focus(s.grid.Keyboard())
}
