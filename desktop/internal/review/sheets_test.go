package review_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
)

// A tester has a sample open on one laptop.
type tester struct {
	*review.Review
	t        *testing.T
	verified *review.Verified
	sheet    papers.Worksheet
}

func newTester(t *testing.T, log *logtest.Log) *tester {
	dir := filepath.Join(t.TempDir(), "review")
	r, err := review.FromPack(t.Context(), dir, "example passphrase", replicatest.Pack(t, log), log.Key, nil, nil)
	must(t, err)
	t.Cleanup(func() { must(t, r.Close()) })
	v, err := r.View("")
	must(t, err)
	verified, err := r.Verified(t.Context(), v, nil)
	must(t, err)
	return &tester{Review: r, t: t, verified: verified}
}

func (x *tester) begin(plan sample.Plan, sheet papers.Sheet) {
	plan.Seed = "example"
	saved, err := x.verified.Sample("Example", plan)
	must(x.t, err)
	sheet.Sample, sheet.Criteria = saved.ID, sample.Usual
	x.sheet, err = x.SetUpSheet(sheet)
	must(x.t, err)
}

func (x *tester) try(number int, letters string, instead papers.Result) error {
	row, err := x.verified.SheetItem(x.sheet, number)
	must(x.t, err)
	for i, letter := range letters {
		row.Answers[i].Outcome, _ = x.sheet.Sheet.OutcomeOf(letter)
	}
	row.Instead, row.Note = instead, "A reason."
	w, err := x.verified.RecordTest(row)
	if err == nil {
		x.sheet = w
	}
	return err
}

func (x *tester) take(from *tester) {
	must(x.t, from.Papers.CopyTo(x.Papers))
	var err error
	x.sheet, err = x.Papers.Worksheet(from.sheet.Saved.ID)
	must(x.t, err)
}

func refused(t *testing.T, err error, why string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), why) {
		t.Errorf("got %v, want a refusal that says %q", err, why)
	}
}

func TestAFileReviewIsDoneBlindAndThenComparedForGood(t *testing.T) {
	t.Parallel()
	log := replicatest.NewLog(t)
	for n := range 5 {
		findings := []record.Finding{{Item: "1", Question: "Suitable?", Outcome: record.Pass},
			{Item: "2", Question: "Disclosed?", Outcome: record.Pass}, {Item: "3", Question: "Filed?", Outcome: record.Fail}}
		replicatest.Put(log, record.Update, &record.Review{Meta: record.Meta{Status: record.Complete},
			CaseRef: fmt.Sprint(n), Findings: findings, Score: record.ScoreOf(findings), CompletedAt: record.At(log.Now)})
	}
	x := newTester(t, log)
	x.begin(sample.Plan{Query: view.Query{Kind: "review"}, Size: 5}, papers.Sheet{Reperform: true})

	must(t, x.try(1, "pp", ""))
	equal(t, "the firm's answer, before the last of ours", x.sheet.Rows[0].Answers[0].Firm, "")
	for i, c := range []struct {
		letters, differences string
		want                 papers.Result
	}{
		{"ppf", "", papers.Conforms},
		{"ppp", "3: Pass (the firm: Fail)", papers.Conforms},
		{"fpp", "1: Fail (the firm: Pass); 3: Pass (the firm: Fail)", papers.Deviation},
		{"aaf", "The file: Fail (the firm: Pass); 1: Advisory (the firm: Pass); 2: Advisory (the firm: Pass)", papers.Deviation},
	} {
		must(t, x.try(i+1, c.letters, ""))
		equal(t, c.letters, x.sheet.Rows[i].Result, c.want)
		equal(t, c.letters, x.sheet.Rows[i].Differences(x.sheet.Sheet), c.differences)
	}
	refused(t, x.try(3, "ppf", ""), "yours are final")
	refused(t, x.try(3, "", papers.Replaced), "cannot be replaced")
	equal(t, "a limit before the end", x.sheet.Tally().Evaluation, nil)
	must(t, x.try(5, "", papers.Untestable))
	equal(t, "the conclusion", x.sheet.Tally().Conclusion(),
		"3 deviations in the whole population of 5. Its rate is 60%, which is above the tolerable 5%.")
}

func TestReplacementsKeepToTheirStratumAcrossTwoLaptops(t *testing.T) {
	t.Parallel()
	log := replicatest.NewLog(t)
	for n := range 20 {
		replicatest.Put(log, record.Create, &record.AR{LegalName: fmt.Sprint("Example ", n),
			Type: []record.ARType{record.FullAR, record.Introducer}[n%2]})
	}
	ours, theirs := newTester(t, log), newTester(t, log)
	ours.begin(sample.Plan{Query: view.Query{Kind: "ar"}, Size: 4, Strata: "type"}, papers.Sheet{Attributes: []string{"Signed?"}})
	theirs.take(ours)
	stratum, pair := ours.sheet.Rows[0].Item.Stratum, []int{}
	for _, row := range ours.sheet.Rows {
		if row.Item.Stratum == stratum {
			pair = append(pair, row.Number)
		}
	}
	must(t, ours.try(pair[0], "", papers.Replaced))
	must(t, theirs.try(pair[1], "", papers.Replaced))
	ours.take(theirs)
	rows := ours.sheet.Rows
	equal(t, "the replacements", len(rows) == 6 && rows[4].Record != rows[5].Record, true)
	equal(t, "their strata", rows[4].Item.Stratum+rows[5].Item.Stratum, stratum+stratum)
	refused(t, ours.try(pair[0], "y", ""), "that is final")

	must(t, ours.try(5, "x", ""))
	equal(t, "an item to which nothing applies is open", ours.sheet.Rows[4].Result.Open(), true)
	for n := ours.sheet.NextOpen(0); n > 0; n = ours.sheet.NextOpen(0) {
		must(t, ours.try(n, map[bool]string{true: "y", false: "n"}[rows[n-1].Item.Stratum == stratum], ""))
	}
	for _, tally := range ours.sheet.Strata() {
		equal(t, tally.Stratum, tally.Evaluation.UpperLimit, map[bool]sample.Percent{true: 77.64, false: 100}[tally.Stratum == stratum])
	}
	equal(t, "the whole", ours.sheet.Tally().Evaluation.UpperLimit, 90.24)

	sheet := ours.sheet.Sheet
	sheet.Attributes = []string{"Dated?"}
	_, err := ours.SetUpSheet(sheet)
	refused(t, err, "must stay as it is")
	sheet.Attributes = []string{"Dated?", "Signed?"}
	w, err := ours.SetUpSheet(sheet)
	must(t, err)
	equal(t, "items that a new attribute opens again", w.Tally().Open, 4)
}
