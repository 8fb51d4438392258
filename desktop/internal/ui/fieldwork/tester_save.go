package fieldwork

import (
	"context"
	"errors"
	"slices"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
)

// A place is a sheet as it now stands, and the item to show next. With no item, the testing is over.
type place struct {
	sheet papers.Worksheet
	row   papers.SheetRow
}

// placeAt runs in the background.
func placeAt(v *review.Verified, w papers.Worksheet, number int) (place, error) {
	if number == 0 {
		return place{sheet: w}, nil
	}
	row, err := v.SheetItem(w, number)
	return place{w, row}, err
}

// saving returns work that saves an item and finds the next. It stays on a file
// review that has just been compared, so that the two sets of answers can be read.
func saving(row papers.SheetRow) func(*review.Verified) (place, error) {
	row.Answers = slices.Clone(row.Answers)
	return func(v *review.Verified) (place, error) {
		w, err := v.RecordTest(row)
		if err != nil {
			return place{}, err
		}
		saved, next := w.Rows[row.Number-1], w.NextOpen(row.Number)
		if saved.Compared && !row.Compared || next == 0 && saved.Result.Open() {
			next = row.Number
		}
		return placeAt(v, w, next)
	}
}

func (t *tester) open(number int) {
	w := t.sheet
	t.move(t.dialog, func(v *review.Verified) (place, error) { return placeAt(v, w, number) })
}

// leave closes the dialog, but asks before it discards.
func (t *tester) leave() {
	if t.dialog.Edited {
		t.dialog.Edited = false
		t.dialog.Fail(errors.New("this item is not saved: press Close again to discard what you have entered"))
		return
	}
	t.dialog.Close()
	t.RedrawAll()
}

// move does work under d, which is the tester's dialog or one above it, and goes where that leads.
func (t *tester) move(d *window.Dialog, work func(*review.Verified) (place, error)) {
	v := t.View
	t.busy = true
	window.Run(d, func(ctx context.Context) (place, error) {
		verified, err := t.Review.Verified(ctx, v, d.Progress)
		if err != nil {
			return place{}, err
		}
		return work(verified)
	}, func(to place, err error) {
		ahead := t.ahead
		t.busy, t.ahead = false, nil
		if err != nil {
			d.Fail(err)
			return
		}
		if d != t.dialog {
			d.Close()
		}
		t.arrive(to, ahead)
	})
	// Enter must wait its turn like any other key, or the answers after it would go to the wrong item.
	t.dialog.Buttons[len(t.dialog.Buttons)-1].Enable()
}

func (t *tester) arrive(at place, typedAhead []rune) {
	t.sheet = at.sheet
	if at.row.Number == 0 || t.View == nil {
		t.dialog.Close()
		t.RedrawAll()
		return
	}
	t.show(at.row)
	for _, key := range typedAhead {
		t.typed(key)
	}
}

// cannotTest asks why, and what is to become of the item.
func (t *tester) cannotTest() {
	reason := widget.NewEntry(t.row.Note, "")
	instead := widget.NewChoice([]widget.Option{
		widget.Opt(string(papers.Untestable), "Count it as a deviation"),
		widget.Opt(string(papers.Replaced), "Replace it with the next in rank"),
	}, string(papers.Untestable), nil)
	body := widget.Column(widget.Field("Why it cannot be tested", reason, "The report gives the reason."),
		widget.Field("What becomes of it", instead,
			"Missing evidence is a deviation. Replace only an item that does not apply: that is final."))
	d := t.Ask("This item cannot be tested", 560, body, "Record it", func(d *window.Dialog) {
		row := t.row
		row.Instead, row.Note = papers.Result(instead.Value()), reason.Text
		t.move(d, saving(row))
	})
	d.OnDismissed = func() { t.Focus(t.grid.Keyboard()) }
}
