package frozen

import (
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/shared/record"
)

func checked(t *testing.T, w *review.Review) *review.Checked {
	v, err := w.View("")
	check(t, err)
	results, err := w.Check(t.Context(), v, nil, nil)
	check(t, err)
	return results
}

// writeEngagement adds to [writePapers] one paper of each later sort, but for those of sealing.
func writeEngagement(t *testing.T, w *review.Review, signer uuid.UUID) {
	results := checked(t, w)
	work, err := results.Work()
	check(t, err)
	check(t, results.Dispose(papers.Ruling{Decision: papers.Explained, Reason: "The firm showed us."}, "", work.Matters[0]))
	question, err := w.Papers.SaveQuestion(papers.Question{Text: "Were breaches reported?", Checks: []string{work.Matters[0].Check}})
	check(t, err)
	question.Answer, question.Conclusion, question.Work = papers.No, "One was not.", []uuid.UUID{work.Findings[0].ID}
	_, err = w.Papers.SaveQuestion(question)
	check(t, err)
	_, err = w.SaveRequest(papers.Request{What: "The minutes", Of: "The secretary", Asked: "2015-12-01", Due: "2015-12-15"})
	check(t, err)
	_, err = w.Papers.AddFingerprint(signer, "0000 1111 2222 3333 4444 5555 6666 7777", "By telephone")
	check(t, err)
	withdrawn, err := w.Papers.AddMark(papers.Mark{Type: papers.Note, Text: "A slip."})
	check(t, err)
	check(t, w.Papers.Delete(withdrawn.ID))

	sheet, err := w.SetUpSheet(papers.Sheet{Sample: work.Samples[0].ID, Attributes: []string{"Was it notified?"}, Criteria: sample.Usual})
	check(t, err)
	row, err := results.SheetItem(sheet, 1)
	check(t, err)
	row.Answers[0].Outcome, row.Note = record.Fail, "There is no notice."
	_, err = results.RecordTest(row)
	check(t, err)

	_, err = w.Papers.AddOutside("interview.txt", "Our own note", []byte("The officer was on leave.\n"))
	check(t, err)
	_, err = w.IndexDocuments(t.Context(), nil)
	check(t, err)
	cited, err := w.Cite(t.Context(), results.View(), review.Quote{Document: documents(t, w)[0], Page: 1, Passage: "on leave"})
	check(t, err)
	_, err = w.CiteInFinding(cited, work.Findings[0].ID)
	check(t, err)

	contents, err := w.Papers.Read()
	check(t, err)
	check(t, w.Papers.SignOff(contents, papers.Preparer, work.Findings[0].ID))
}
