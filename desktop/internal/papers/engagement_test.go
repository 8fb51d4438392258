package papers

import (
	"errors"
	"io"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/record"
)

func TestAPreparerSignsAndThenAnotherAndAChangeClearsBoth(t *testing.T) {
	p := fresh(t)
	finding := must(p.SaveFinding(Finding{Title: "Late notices", Rating: High}))
	question := must(p.SaveQuestion(Question{Text: "On time?", Answer: No, Conclusion: "No.", Work: []uuid.UUID{finding.ID}}))
	sign := func(name string, role Role) error {
		check(t, p.SetAuthor(name))
		return p.SignOff(must(p.Read()), role, finding.ID, question.ID)
	}
	wantError(t, p.SignOff(must(p.Read()), Preparer, finding.ID), "needs your name")
	wantError(t, sign("B", Reviewer), "preparer must sign before")
	check(t, sign("A", Preparer))
	wantError(t, sign(" a", Reviewer), "someone else must review")
	check(t, sign("B", Reviewer))
	must(p.SaveFinding(finding))
	if s := must(p.Read()).SignOffs(question.ID); s.Preparer.Author != "A" || s.Reviewer.Author != "B" {
		t.Errorf("after saving no change, got %+v", s)
	}
	finding.Cause = "Nobody owned the task."
	must(p.SaveFinding(finding))
	for _, id := range []uuid.UUID{finding.ID, question.ID} {
		if s := must(p.Read()).SignOffs(id); s != (SignOffs{Cleared: true}) {
			t.Errorf("after a change, got %+v", s)
		}
	}
	wantError(t, errorOf(p.SaveQuestion(Question{Text: "Why?", Answer: Yes, Conclusion: "So."})), "link to its work")
	wantError(t, errorOf(p.SaveFinding(Finding{Title: "a", Rating: Low, Closed: "2026-01-01"})), "retested")
}

func TestADispositionSurvivesALongerLogAndReopensIfItsEvidenceChanges(t *testing.T) {
	log, p := replicatest.NewLog(t), fresh(t)
	breach := &record.Breach{Heading: "Example"}
	first := replicatest.Put(log, record.Create, breach)
	matter := func(seqs ...int64) Matter {
		result := checks.Result{Check: "breach-notification", Outcome: checks.Exception, SubjectID: breach.ID, Seqs: seqs}
		return must(must(p.Read()).Matters(replicatest.View(t, log, "").Log, checks.Gather(result)))[0]
	}
	wantError(t, p.Dispose(Ruling{Decision: Explained}, matter(first)), "reason is empty")
	check(t, p.Raise(Finding{Title: "Late", Rating: Low}, "Confirmed.", matter(first)))
	second := replicatest.Put(log, record.Update, breach)
	if same, changed := matter(first), matter(first, second); same.Open() || changed.Status() != "Reopened" {
		t.Errorf("got %s on the same entries, and %s on others", same.Status(), changed.Status())
	}
	check(t, p.Delete(must(p.Findings())[0].ID))
	if !matter(first).Open() {
		t.Error("it is still in a finding that was deleted")
	}
}

func TestTwoPeopleWhoAddTheStarterQuestionsHaveThemOnce(t *testing.T) {
	a, b := freshAs(t, "A"), freshAs(t, "B")
	check(t, errors.Join(a.AddStarterQuestions(), b.AddStarterQuestions()))
	for _, q := range must(a.Read()).Questions {
		q.Answer, q.Conclusion = Yes, "It did."
		must(a.SaveQuestion(q)) // This also finds a check that does not exist.
	}
	send(t, b, a)
	if c := must(a.Read()); len(c.Questions) != len(starters) || c.Conflicts != nil || c.Questions[0].Answer != Yes {
		t.Errorf("got %+v, with the conflicts %+v", c.Questions, c.Conflicts)
	}
}

func TestOnlyASealThatIsWrittenWithEveryPaperLocksThePapers(t *testing.T) {
	p := fresh(t)
	wantError(t, p.Seal("key", func([]byte) error { return io.ErrShortWrite }), "short write")
	wantError(t, errorOf(p.AddAddendum("Later", "Why")), "not sealed")
	var note Mark
	wantError(t, p.Seal("key", func([]byte) error {
		note = must(p.AddMark(Mark{Type: Note, Text: "In time, but not in the file"}))
		return nil
	}), "changed while they were being sealed")
	wantError(t, errorOf(p.AddAddendum("Later", "Why")), "not sealed")
	check(t, p.Seal("key", func([]byte) error { return nil }))
	wantError(t, p.Delete(note.ID), "are sealed")
	wantError(t, errorOf(p.AddAddendum("Later", "")), "reason")
	must(p.AddAddendum("Later", "Why"))
}
