package record_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (f *firm) rubric() *record.Rubric {
	return create[*record.Rubric](f, f.admin, record.Create, `{"name":"Example","items":[{"item":"1","question":"Fair?"},{"item":"2","question":"Clear?"}]}`)
}

func reviewOf(rubric *record.Rubric) string {
	return fmt.Sprintf(`{"arId":"$AR","caseRef":"C-1","rubricId":%q}`, rubric.ID)
}

func (f *firm) startedReview(rubric *record.Rubric) *record.Review {
	return change(f, f.officer, "start", create[*record.Review](f, f.officer, record.Create, reviewOf(rubric)), ``)
}

// completedReview scores 50.
func (f *firm) completedReview() *record.Review {
	r := change(f, f.officer, record.Update, f.startedReview(f.rubric()), `{"findings":[{"item":"1","outcome":"pass"},{"item":"2","outcome":"fail"}]}`)
	return change(f, f.officer, "complete", r, `{"notes":"First"}`)
}

func TestAScoreIsTheRoundedShareOfItemsThatApply(t *testing.T) {
	findings := func(outcome record.Outcome, n int) []record.Finding {
		return slices.Repeat([]record.Finding{{Outcome: outcome}}, n)
	}
	for _, c := range []struct {
		passes, advisories, fails int
		score                     int64
		failed                    bool
	}{
		{3, 0, 0, 100, false}, {0, 0, 3, 0, true}, {0, 1, 0, 70, false}, {2, 0, 1, 67, false}, {1, 0, 2, 33, true},
		{1, 1, 2, 43, true}, {13, 0, 7, 65, false}, {16, 0, 9, 64, true}, {8, 7, 5, 65, false}, // 42.5 and 64.5 round up
	} {
		r := record.Review{Score: record.ScoreOf(slices.Concat(
			findings(record.Pass, c.passes), findings(record.Advisory, c.advisories), findings(record.Fail, c.fails), findings(record.NotApplicable, 2)))}
		if *r.Score != c.score || r.Failed() != c.failed {
			t.Errorf("%+v: scored %d, failed %t", c, *r.Score, r.Failed())
		}
	}
	if r := (record.Review{Score: record.ScoreOf(findings(record.NotApplicable, 2))}); r.Score != nil || r.Failed() {
		t.Error("a review in which nothing applies has a score, or failed")
	}
}

func TestAReviewKeepsTheRubricThatItBeganWith(t *testing.T) {
	f := newFirm(t)
	rubric := f.rubric()
	r := f.startedReview(rubric)
	rubric = change(f, f.admin, record.Update, rubric, `{"items":[{"item":"3","question":"New?"}]}`)
	f.do(f.officer, record.Update, r, `{"findings":[{"item":"3","outcome":"pass"}]}`).refused(refusal.Invalid, `no item "3"`)
	r = change(f, f.officer, record.Update, r, `{"findings":[{"item":"2","question":"Easier?","outcome":"pass"}]}`)
	want := []record.Finding{{Item: "1", Question: "Fair?"}, {Item: "2", Question: "Clear?", Outcome: record.Pass}}
	if !slices.Equal(r.Findings, want) || r.RubricVersion != 1 {
		t.Errorf("version %d has %v", r.RubricVersion, r.Findings)
	}
	equal(t, "a later review's version", f.startedReview(rubric).RubricVersion, 2)
	change(f, f.admin, "retire", rubric, ``)
	f.try(record.Reviews, f.officer, record.Create, nil, reviewOf(rubric)).refused(refusal.Invalid, "is retired")
}

func TestCompletionNeedsEveryAnswerAndLocksTheReview(t *testing.T) {
	f := newFirm(t)
	r := change(f, f.officer, record.Update, f.startedReview(f.rubric()), `{"findings":[{"item":"1","outcome":"advisory"}]}`)
	f.do(f.officer, "complete", r, ``).refused(refusal.Invalid, "Still open: 2.")
	r = change(f, f.officer, record.Update, r, `{"findings":[{"item":"2","outcome":"n/a"}]}`)
	f.do(f.officer, "complete", r, `{"score":100}`).refused(refusal.Invalid, "Score cannot be set")
	f.do(f.officer, "complete", r, `{"challengeOutcome":"upheld"}`).refused(refusal.Invalid, "has not been challenged")
	r = change(f, f.officer, "complete", r, ``)
	equal(t, "score", *r.Score, 70)
	f.do(f.officer, record.Update, r, `{"notes":"Later"}`).refused(refusal.IllegalTransition, "is complete")
}

func TestChallengeClosesAfterTenBusinessDays(t *testing.T) {
	f := newFirm(t)
	r := f.completedReview()
	f.now = day.Date("2026-06-01").End() // The spring bank holiday is not counted.
	f.do(f.arUser, "challenge", r, ``).refused(refusal.Invalid, "Challenge is required")
	f.do(f.arUser, "challenge", r, `{"challengeNote":"It was on file"}`).allowed()
	f.now = f.now.Add(time.Microsecond)
	f.do(f.arUser, "challenge", r, `{"challengeNote":"It was on file"}`).refused(refusal.IllegalTransition, "ended on 1 Jun 2026")
}

func TestAReopenedReviewKeepsBothCompletions(t *testing.T) {
	f := newFirm(t)
	first := f.completedReview()
	f.on("2026-05-19")
	r := change(f, f.officer, "reopen", change(f, f.arUser, "challenge", first, `{"challengeNote":"It was on file"}`), ``)
	equal(t, "score while reopened", r.Score, nil)
	r = change(f, f.officer, record.Update, r, `{"findings":[{"item":"2","outcome":"advisory"}]}`)
	f.do(f.officer, "complete", r, ``).refused(refusal.Invalid, "upheld, amended or withdrawn")
	r = change(f, f.officer, "complete", r, `{"challengeOutcome":"amended","notes":"Second"}`)

	equal(t, "second score", *r.Score, 85)
	equal(t, "second completion", r.CompletedAt, record.At(f.now))
	if e := r.Earlier[0]; *e.Score != 50 || e.CompletedAt != first.CompletedAt || e.Notes != "First" ||
		e.ChallengeNote != "It was on file" || !slices.Equal(e.Findings, first.Findings) {
		t.Errorf("the first completion is now %+v", e)
	}
}
