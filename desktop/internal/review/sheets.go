package review

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// SetUpSheet gives a sample its test sheet, or changes that.
func (r *Review) SetUpSheet(sheet papers.Sheet) (papers.Worksheet, error) {
	if err := r.Papers.SaveSheet(sheet); err != nil {
		return papers.Worksheet{}, err
	}
	return r.Papers.Worksheet(sheet.Sample)
}

// SampleOnSheet is [Verified.Sample] for a sample that has its sheet from the start.
func (v *Verified) SampleOnSheet(name string, plan sample.Plan, sheet papers.Sheet) (papers.Saved, error) {
	if err := sheet.Check(); err != nil {
		return papers.Saved{}, err
	}
	saved, err := v.Sample(name, plan)
	if err != nil {
		return saved, err
	}
	sheet.Sample = saved.ID
	return saved, v.review.Papers.SaveSheet(sheet)
}

// SheetItem returns one row of a sheet, with the questions to answer. A file review
// that has no answers of the firm's to compare has no questions.
func (v *Verified) SheetItem(w papers.Worksheet, number int) (papers.SheetRow, error) {
	row, err := w.Row(number)
	row.Answers = slices.Clone(row.Answers)
	if err != nil || !w.Sheet.Reperform || len(row.Answers) > 0 {
		return row, err
	}
	if firms := v.completedReview(row.Record); firms != nil {
		for _, f := range firms.Findings {
			row.Answers = append(row.Answers, papers.Response{Ref: f.Item, Question: f.Question, Critical: f.Critical})
		}
	}
	return row, v.view.Err()
}

func (v *Verified) completedReview(id uuid.UUID) *record.Review {
	if r := view.One[*record.Review](v.view, id); r != nil && !r.CompletedAt.IsZero() {
		return r
	}
	return nil
}

// NoQuestions explains an item to which [Verified.SheetItem] gave no questions.
const NoQuestions = "The firm has not completed this review on a rubric, so it cannot be done again. " +
	"Replace it, or count it as a deviation."

// Blind returns what may be seen of a file review before it is done again: which file it is, and its documents.
func Blind(r *record.Review) *record.Review {
	blind := &record.Review{Meta: r.Meta, CaseRef: r.CaseRef, RubricID: r.RubricID, RubricVersion: r.RubricVersion}
	blind.Warnings, blind.Status = nil, ""
	return blind
}

// RecordTest keeps the answers, note and [papers.Test.Instead] of a row that [Verified.SheetItem] gave,
// and returns the sheet as it then stands. The last answer to a file review brings in the firm's.
func (v *Verified) RecordTest(row papers.SheetRow) (papers.Worksheet, error) {
	w, err := v.review.Papers.Worksheet(row.Sample)
	if err != nil {
		return w, err
	}
	before, err := v.SheetItem(w, row.Number)
	if err != nil {
		return w, err
	}
	test, err := revise(before.Test, row.Test)
	if err == nil && !test.Compared {
		err = v.tieToRecord(w, &test)
	}
	if err == nil {
		err = v.review.Papers.SaveTest(test)
	}
	if err != nil {
		return w, fmt.Errorf("item %d: %w", row.Number, err)
	}
	return v.review.Papers.Worksheet(row.Sample)
}

// revise returns the test with what a reviewer may change taken from wanted.
func revise(test, wanted papers.Test) (papers.Test, error) {
	sameQuestion := func(a, b papers.Response) bool { return a.Question == b.Question }
	sameOutcome := func(a, b papers.Response) bool { return a.Outcome == b.Outcome }
	switch {
	case test.Record != wanted.Record || !slices.EqualFunc(test.Answers, wanted.Answers, sameQuestion):
		return test, errors.New("the sheet has changed since you opened this item: open it again")
	case test.Instead == papers.Replaced && wanted.Instead != papers.Replaced:
		return test, errors.New("it has been replaced, and that is final")
	case test.Compared && !slices.EqualFunc(test.Answers, wanted.Answers, sameOutcome):
		return test, errors.New("you have seen the firm's answers, so yours are final: put second thoughts in the note")
	case wanted.Instead == papers.Replaced && slices.ContainsFunc(wanted.Answers, papers.Response.Deviates),
		wanted.Instead == papers.Replaced && test.Compared && slices.ContainsFunc(test.Answers, papers.Response.Applies):
		return test, errors.New("it has been tested and has a result, so it cannot be replaced")
	}
	for i, answer := range wanted.Answers {
		test.Answers[i].Outcome, test.Answers[i].Evidence = answer.Outcome, answer.Evidence
	}
	test.Instead, test.Note = wanted.Instead, wanted.Note
	return test, nil
}

// tieToRecord pins the version in view, and compares a file review that is fully answered.
func (v *Verified) tieToRecord(w papers.Worksheet, test *papers.Test) (err error) {
	outline, found := v.view.Outline(w.Saved.Kind(), test.Record)
	switch {
	case !found && test.Instead != "":
		return v.view.Err()
	case !found:
		return cmp.Or(v.view.Err(), errors.New("its record is not in view: replace it, or count it as a deviation"))
	}
	if test.Pin, err = papers.PinEntry(v.view, outline.Seq()); err != nil {
		return err
	}
	if !w.Sheet.Reperform || !test.Answered() || test.Instead != "" {
		return nil
	}
	firms := v.completedReview(test.Record)
	if firms == nil || len(firms.Findings) != len(test.Answers) {
		return cmp.Or(v.view.Err(), errors.New("the firm's review is not complete in this view, so cannot be compared"))
	}
	for i, f := range firms.Findings {
		test.Answers[i].Firm = f.Outcome
	}
	test.Compared, test.FirmFailed = true, firms.Failed()
	return nil
}
