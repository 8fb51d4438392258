package samplereview

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// An engagement is the invented team at work, by the same use cases as a real one.
type engagement struct {
	papers  *papers.Papers
	checked *review.Checked
	// sample is the one that was drawn, of breaches.
	sample uuid.UUID
}

// finish does a whole engagement but for the seal, which is left for the user to try.
// It leaves alone papers that have been worked in.
func finish(ctx context.Context, r *review.Review, progress replica.Progress) error {
	contents, err := r.Papers.Read()
	byUser := func(item papers.Item) bool { return item.Author != preparer }
	if err != nil || slices.ContainsFunc(contents.Items(), byUser) || len(contents.Questions) > 0 {
		return nil //nolint:nilerr // Damaged papers say so themselves, and must not keep the replica shut.
	}
	v, err := r.View("")
	if err != nil {
		return err
	}
	err = errors.Join(r.Papers.SetAuthor(preparer), r.Papers.SetEngagement(papers.Engagement{
		Title: "Sample review of AR oversight", Reviewer: "Example Assurance LLP",
		Scope: "How the firm appoints, supervises and parts with its ARs. The firm, the team and their work are invented.",
		From:  day.New(v.Now.Year()-3, 1, 1), To: v.Today()}))
	if err != nil {
		return err
	}
	e := engagement{papers: r.Papers}
	if e.checked, err = r.Check(ctx, v, nil, progress); err != nil {
		return err
	}
	for _, step := range []func(*review.Work) error{e.ask, e.dispose, e.followUp, e.test, e.conclude, e.signOff} {
		work, err := e.checked.Work()
		if err == nil {
			err = step(work)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *engagement) ask(work *review.Work) error {
	for _, request := range requests {
		request.Of, request.Asked, request.Received = "Head of Compliance", work.Engagement.To, work.Engagement.To
		if _, err := e.papers.SaveRequest(request); err != nil {
			return err
		}
	}
	return e.papers.AddStarterQuestions()
}

func (e *engagement) dispose(work *review.Work) error {
	rest := work.Matters
	for _, t := range themes {
		inTheme := func(m papers.Matter) bool { return slices.Contains(t.checks, m.Check) }
		taken := slices.DeleteFunc(slices.Clone(rest), func(m papers.Matter) bool { return !inTheme(m) })
		rest = slices.DeleteFunc(rest, inTheme)
		if len(taken) == 0 {
			continue
		}
		ruling := papers.Ruling{Decision: papers.IntoFinding, Reason: "The firm confirmed the facts."}
		if err := e.checked.Dispose(ruling, t.title, taken...); err != nil {
			return err
		}
	}
	return e.papers.Dispose(papers.Ruling{Decision: papers.Explained, Reason: explanation}, rest...)
}

func (e *engagement) followUp(work *review.Work) error {
	end := work.Engagement.To
	for _, f := range work.Findings {
		t := themes[slices.IndexFunc(themes, func(t theme) bool { return t.title == f.Title })]
		f.Rating, f.Cause, f.Harm, f.Recommendation = t.rating, t.cause, t.harm, t.recommendation
		f.Response, f.Owner, f.Due = t.response, "Head of Compliance", day.Of(end.Start().AddDate(0, 3, 0))
		if t.retest != "" {
			f.Retest, f.Closed = t.retest, end
		}
		if _, err := e.papers.SaveFinding(f); err != nil {
			return err
		}
	}
	return nil
}

// test draws a sample of breaches, and answers for each as the checks did.
func (e *engagement) test(work *review.Work) error {
	plan := sample.Plan{Query: view.Query{Kind: record.Breaches.Route}, Seed: "sample review", Size: 20}
	sheet := papers.Sheet{Criteria: sample.Usual, Attributes: []string{"Was any notice that it needed sent in time?"}}
	saved, err := e.checked.SampleOnSheet("Breaches", plan, sheet)
	if err != nil {
		return err
	}
	e.sample = saved.ID
	worksheet, err := e.papers.Worksheet(saved.ID)
	if err != nil {
		return err
	}
	for _, row := range worksheet.Rows {
		row.Answers[0].Outcome = record.Pass
		for _, m := range work.Matters {
			if m.SubjectID == row.Item.ID && strings.Contains(m.Check, "breach-not") {
				row.Answers[0].Outcome, row.Note = record.Fail, m.Message
			}
		}
		if _, err := e.checked.RecordTest(row); err != nil {
			return err
		}
	}
	return nil
}

func (e *engagement) conclude(work *review.Work) error {
	for _, q := range work.Questions {
		q.Work = work.Links(q)
		q.Answer, q.Conclusion = papers.Yes, "The checks raised nothing that the firm could not explain."
		for _, f := range work.Findings {
			if slices.Contains(q.Work, f.ID) {
				q.Answer, q.Conclusion = papers.Partly, "It did in most cases, but see our finding: "+f.Title+"."
			}
		}
		if slices.Contains(q.Checks, "breach-notification") {
			q.Work, q.Limits = append(q.Work, e.sample), "The sample is too small to show that late notices are rare."
		}
		if _, err := e.papers.SaveQuestion(q); err != nil {
			return err
		}
	}
	return nil
}

func (e *engagement) signOff(work *review.Work) error {
	if err := e.papers.SignOff(work.Contents, papers.Preparer, work.ToSign()...); err != nil {
		return err
	}
	prepared, err := e.papers.Read()
	if err != nil {
		return err
	}
	return errors.Join(e.papers.SetAuthor(reviewer), e.papers.SignOff(prepared, papers.Reviewer, prepared.ToSign()...),
		e.papers.SetAuthor("You"))
}
