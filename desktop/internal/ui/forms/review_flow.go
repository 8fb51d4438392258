package forms

import (
	"slices"

	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/ui/screen"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/ui/window"
	"example.com/counterfoil/shared/record"
)

// The log has a file review's start, scoring and completion as three entries. The user does them as one.
var (
	startReview    = record.Reviews.Action("start")
	scoreReview    = record.Reviews.Action(record.Update)
	completeReview = record.Reviews.Action("complete")
)

func mayScore(env screen.Env, r *record.Review) bool {
	return len(r.Findings) > 0 && env.User.May(scoreReview) && (r.Status != record.Scheduled || env.User.May(startReview))
}

// askToSchedule shows a new review's form, from which the user can go straight on to its scoring.
func (e *edit) askToSchedule(body widget.Object) {
	var d *window.Dialog
	var buttons []*widget.Button
	if e.User.May(startReview) && e.User.May(scoreReview) {
		buttons = append(buttons, widget.NewButton("Save and score…", func() {
			e.saveThen(d, func(saved record.Record) { Act(e.Env, startReview, saved) })
		}))
	}
	d = e.Dialog(e.action.Label, 860, body, append(buttons, widget.Primary("Save", func() { e.save(d) }))...)
}

// startsReview reports whether the edit scores a review that has yet to be started.
func (e *edit) startsReview() bool {
	return e.action == scoreReview && e.base.Base().Status == record.Scheduled
}

// complete saves a scoring, and completes the review with what the form gave the completion.
func (e *edit) complete(d *window.Dialog, completion *edit) {
	e.saveInTurn(d, completion, func(saved record.Record) {
		// A merge only saves: what is to be locked must be seen whole first.
		if saved.Base().Status != record.Complete && record.KindOf(saved) == record.Reviews {
			openScoring(e.Env, saved)
		}
	})
}

// saveInTurn is [edit.saveThen] for a scoring that comes with a start, or with a completion, which may be nil.
func (e *edit) saveInTurn(d *window.Dialog, completion *edit, then func(record.Record)) {
	if err := e.form.commit(); err != nil {
		d.Fail(err)
		return
	}
	edits := e.inTurn(completion)
	e.validate(d, edits, func() {
		series, last := review.ActInTurn(e.key, stepsOf(edits)), edits[len(edits)-1]
		submitSeries(e.Env, d, series, last.logged(), 1, func() {
			receipt := series.Outcomes[len(edits)-1].Receipt
			last.showOutcome(receipt)
			e.keepReason(receipt.Record)
			then(receipt.Record)
		}, func(err error) {
			// The next try starts from what has been saved.
			for _, made := range series.Outcomes {
				e.base = made.Record
				*e.draft.Base() = *made.Record.Base()
			}
			e.refused(d, err, then)
		})
	})
}

// inTurn returns the edits that a scoring amounts to. Each one's base is the review as those before it will leave it.
func (e *edit) inTurn(completion *edit) (edits []*edit) {
	base := e.base
	if e.startsReview() {
		edits, base = append(edits, newEdit(e.Env, startReview, base)), record.Clone(base)
		base.Base().Status = startReview.To
	}
	scored := e.on(base)
	if completion == nil || len(e.View.Diff(base, scored.draft)) > 0 {
		edits = append(edits, scored)
	}
	if completion != nil {
		edits = append(edits, completion.on(scored.draft))
	}
	return edits
}

// on returns an edit that makes the same changes to another record, or another version.
func (e *edit) on(base record.Record) *edit {
	other := newEdit(e.Env, e.action, base)
	other.facts, other.key = e.facts, e.key
	typed := record.Clone(e.draft)
	for _, f := range e.action.Kind().Fields() {
		if e.action.CanSet(f) && !f.Of(typed).Equal(f.Of(e.base)) {
			f.Of(other.draft).Take(f.Of(typed))
		}
	}
	return other
}

// newAnswers returns the draft with only the answers that have changed, and no questions. The whole of a
// long review would not fit in one request, and an item that is left out stays as it was.
func newAnswers(base, draft *record.Review) *record.Review {
	short := *draft
	short.Findings = nil
	for _, f := range draft.Findings {
		if !slices.Contains(base.Findings, f) {
			f.Question, f.Basis = "", ""
			short.Findings = append(short.Findings, f)
		}
	}
	if short.Findings == nil {
		return draft
	}
	return &short
}
