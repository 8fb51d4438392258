package fieldwork

import (
	"fmt"
	"slices"
	"unicode"

	"fyne.io/fyne/v2"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/forms"
	"example.com/counterfoil/desktop/internal/ui/records"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// A tester is the dialog in which a sheet's items are tested, one after another.
type tester struct {
	screen.Env
	sheet papers.Worksheet
	// row is the item in hand, with the answers that are not yet saved.
	row papers.SheetRow
	// onShown hears the number of each item that is shown.
	onShown func(number int)
	// While an item is being saved, what is typed waits for the next.
	busy  bool
	ahead []rune

	dialog         *window.Dialog
	detail         *records.Detail
	grid           *widget.Grid
	title, status  *widget.Label
	evidence, note *widget.Entry
}

// enter stands for that key among those that are typed.
const enter = '\n'

// test opens the dialog at an item.
func (s *Samples) test(w papers.Worksheet, number int) {
	t := &tester{Env: s.Env, sheet: w, onShown: func(number int) { s.row = number - 1 },
		detail: records.NewDetail(peeking(s.Env)), title: widget.Strong(""), status: widget.Muted(""),
		evidence: widget.NewEntry("", ""), note: widget.NewEntry("", "The cause of a deviation")}
	columns := []widget.GridColumn{widget.Col("Ref", 44), widget.Col("Question", 1), widget.Col("Answer", 84)}
	keys := "Y, N or X answers and moves down. Enter saves, and opens the next item. "
	if w.Sheet.Reperform {
		columns = append(columns, widget.Col("The firm", 84))
		keys = "P, A, F or X answers. Once all are answered, Enter makes them final and shows the firm's. "
	}
	t.grid = widget.NewGrid(columns...)
	t.connectInputs()
	inputs := widget.Column(t.answerButtons(), widget.SideBySide(widget.Field("Evidence (E)", t.evidence),
		widget.Field("Note on the item (T)", t.note)), t.status)
	questions := widget.Page(t.title, widget.WithFooter(widget.Card(t.grid), inputs))
	panes := widget.Panes([]float32{1, screen.DetailWidth}, questions, t.detail.Object())
	t.dialog = s.Dialog(w.Saved.Name, 1200,
		widget.Column(widget.Hint(keys+"↑ and ↓ move. C is for an item that cannot be tested."), widget.Sized(0, 480, panes)),
		widget.NewButton("Cannot test…", t.cannotTest), widget.Primary("Save and go on", func() { t.typed(enter) }))
	t.dialog.Buttons[0].OnTapped = t.leave
	t.dialog.Buttons[0].SetText("Close")
	t.dialog.OnDismissed, t.dialog.OnRune = s.RedrawAll, t.typed
	t.open(number)
}

func (t *tester) answerButtons() widget.Object {
	var buttons []widget.Object
	for _, outcome := range t.sheet.Sheet.Outcomes() {
		word := t.sheet.Sheet.Word(outcome)
		key := widget.If(outcome == record.NotApplicable, 'X', rune(word[0]))
		buttons = append(buttons, widget.NewButton(fmt.Sprintf("%s (%c)", word, key), func() { t.typed(key) }))
	}
	return widget.Inset(4, 4, widget.SideBySide(buttons...))
}

// connectInputs has the keys and the boxes act on the item in hand.
func (t *tester) connectInputs() {
	t.grid.OnRune(t.typed)
	t.grid.OnChosen = func(i int) {
		t.evidence.SetPlaceHolder("What the answer to " + widget.Plain(t.row.Answers[i].Ref) + " rests on")
		t.evidence.Replace(t.row.Answers[i].Evidence)
	}
	t.evidence.OnChanged = func(text string) {
		if i := t.grid.Chosen(); i >= 0 && t.row.Answers[i].Evidence != text {
			t.row.Answers[i].Evidence, t.dialog.Edited = text, true
		}
	}
	t.note.OnChanged = func(text string) {
		if t.row.Note != text {
			t.row.Note, t.dialog.Edited = text, true
		}
	}
	backToList := func(key fyne.KeyName) bool {
		leaves := key == fyne.KeyEscape || key == fyne.KeyReturn || key == fyne.KeyEnter
		if leaves {
			t.Focus(t.grid.Keyboard())
		}
		return leaves
	}
	t.evidence.OnKey, t.note.OnKey = backToList, backToList
}

func (t *tester) typed(key rune) {
	outcome, answers := t.sheet.Sheet.OutcomeOf(key)
	switch key = unicode.ToUpper(key); {
	case t.busy:
		t.ahead = append(t.ahead, key)
	case answers && t.grid.Chosen() >= 0 && !t.row.Compared && t.row.Result != papers.Replaced:
		t.row.Answers[t.grid.Chosen()].Outcome, t.row.Instead, t.dialog.Edited = outcome, "", true
		t.goTo(t.grid.Chosen() + 1)
	case key == enter:
		t.move(t.dialog, saving(t.row))
	case key == 'E':
		t.Focus(t.evidence)
	case key == 'T':
		t.Focus(t.note)
	case key == 'C':
		t.cannotTest()
	}
}

// show puts an item in hand.
func (t *tester) show(row papers.SheetRow) {
	t.row, t.dialog.Edited = row, false
	t.onShown(row.Number)
	t.note.Replace(row.Note)
	name := t.View.Name(t.sheet.Saved.Query.Kind, row.Record)
	widget.SetMessage(t.title, fmt.Sprintf("Item %d of %d · %s · %s", row.Number, len(t.sheet.Rows), name, row.Status()))
	status := t.sheet.Tally().Conclusion()
	if differences := row.Differences(t.sheet.Sheet); row.Compared {
		status = widget.If(differences == "", "You and the firm agree.", "You differ from the firm. "+differences)
	}
	widget.SetMessage(t.status, status)
	openItem(t.detail, t.sheet, row)
	t.goTo(max(slices.IndexFunc(row.Answers, func(r papers.Response) bool { return r.Outcome == "" }), 0))
}

// goTo redraws the questions, and chooses one.
func (t *tester) goTo(question int) {
	sheet, answers := t.sheet.Sheet, t.row.Answers
	answer := func(outcome record.Outcome) view.Cell {
		return view.Cell{Text: widget.OrDash(sheet.Word(outcome)), Tone: view.ToneOf(outcome)}
	}
	t.grid.Set(len(answers), question, func(i int) []view.Cell {
		r := answers[i]
		cells := append(widget.Cells(r.Ref, forms.Question(r.Question, r.Critical)), answer(r.Outcome))
		if sheet.Reperform {
			cells = append(cells, widget.If(t.row.Compared, answer(r.Firm), view.Cell{Text: "Hidden"}))
		}
		return cells
	}, review.NoQuestions)
	t.Focus(t.grid.Keyboard())
}
