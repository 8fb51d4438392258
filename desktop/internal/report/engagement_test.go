package report

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/record"
)

func TestAFinalReportListsWhatIsOpenUntilNothingIs(t *testing.T) {
	log, p := replicatest.NewLog(t), newPapers(t)
	replicatest.Put(log, record.Create, &record.AR{Meta: record.Meta{Status: record.Active},
		LegalName: "Hasty Ltd", Type: record.Introducer, FCANotifiedOn: "2025-05-30", AppointedOn: "2025-06-01"})
	v := replicatest.View(t, log, "")
	results := must(checks.Run(t.Context(), v, checks.Options{}, nil))
	check(t, p.SetEngagement(papers.Engagement{From: "2025-01-01", To: "2025-12-31"}))
	finding := must(p.SaveFinding(papers.Finding{Title: "Appointed early", Rating: papers.High, Rule: "Wait 30 days.",
		Cause: "No diary.", Harm: "Unvetted sales.", Response: "Accepted.", Owner: "Compliance", Due: "2026-02-01"}))
	must(p.SaveQuestion(papers.Question{Text: "Are notices timely?", Answer: papers.No, Conclusion: "One was not.",
		Limits: "One AR only.", Work: []uuid.UUID{finding.ID}, Checks: []string{"appointment-notice"}}))
	letter := must(p.AddOutside("letter.txt", "The FCA", []byte("Dear firm")))
	stillOpen := func(text string) string {
		return text[strings.Index(text, "Appendix A"):strings.Index(text, "Appendix B")]
	}

	text := wantWords(t, must(Review(v, p, results)), "No. One was not.", "Finding 1: Appointed early", "Wait 30 days.",
		"No diary.", "Unvetted sales.", "Accepted.", "Compliance", "1 Feb 2026", "Question 1: One AR only.", "2 unsigned",
		"Intact?", "Anchored?", "Fresh?", "Clean?", ": Outside evidence", letter.File.SHA256.String())
	for _, want := range []string{"Hasty Ltd was appointed", "Appointed early", "Are notices timely?"} {
		if !strings.Contains(stillOpen(text), want) {
			t.Errorf("%q is not listed as open:\n%s", want, stillOpen(text))
		}
	}
	headings := regexp.MustCompile(`(?m)^## .*`).FindAllString(text, 6)
	if want := []string{"## Summary", "## Conclusions", "## Findings", "## Method", "## The limits of the evidence",
		"## Appendix A: Still open"}; !slices.Equal(headings, want) {
		t.Errorf("the report runs %q", headings)
	}

	ruling := papers.Ruling{Decision: papers.IntoFinding, Reason: "A plain breach.", Finding: finding.ID}
	check(t, p.Dispose(ruling, must(must(p.Read()).Matters(v.Log, results))...))
	for _, role := range []papers.Role{papers.Preparer, papers.Reviewer} {
		check(t, p.SetAuthor("Example "+string(role)))
		seen := must(p.Read())
		check(t, p.SignOff(seen, role, seen.ToSign()...))
	}
	text = wantWords(t, must(Review(v, p, results)), "Nothing is undisposed", "In finding 1: A plain breach.",
		"reviewed by Example reviewer")
	if strings.Contains(text, "DRAFT") || strings.Contains(text, "Some work is unfinished") {
		t.Errorf("a finished report is marked as unfinished:\n%s", text)
	}
	if draft := must(Draft(v, p, results)); !strings.Contains(draft.Title, "DRAFT") || !strings.Contains(draft.Footer, "DRAFT") {
		t.Errorf("a draft has the title %q and the footer %q", draft.Title, draft.Footer)
	}
}
