package report

import (
	"strings"
	"testing"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/document"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/sample"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

func newPapers(t *testing.T) *papers.Papers {
	p := must(papers.Open(replicatest.Vault(t)))
	t.Cleanup(func() { check(t, p.Close()) })
	return p
}

func TestOnlyASignOffMakesAPacketFinal(t *testing.T) {
	log := replicatest.NewLog(t)
	signed := &record.AnnualReview{Meta: record.Meta{Status: record.Draft}, CycleYear: 2024, Solvency: "Accounts were seen."}
	replicatest.Put(log, record.Create, signed)
	draft := record.Clone(signed)
	signed.Status, signed.DirectorName, signed.FirmFRN, signed.SignOffNotes = record.SignedOff, "Example Director", "990001", "Content, save for training."
	seq := replicatest.Put(log, "sign-off", signed)
	pretender := &record.AnnualReview{Meta: record.Meta{Status: record.SignedOff}, CycleYear: 2023}
	replicatest.Put(log, record.Update, pretender)
	v := replicatest.View(t, log, "")

	text := wantWords(t, must(AnnualReview(v, signed)), "Signed off by Example Director", "990001", signed.SignOffNotes, "Accounts were seen.",
		"left empty", "None recorded", must(v.Log.Entry(seq)).Hash.String(), root(v.State.Checkpoint))
	if strings.Contains(text, "DRAFT") {
		t.Error("a signed review is called a draft")
	}
	wantWords(t, must(AnnualReview(v, draft)), "DRAFT", "no director has signed")
	wantWords(t, must(AnnualReview(v, pretender)), "DRAFT", "is not a sign-off")
	signed.SignOffNotes = "Content."
	if _, err := AnnualReview(v, signed); err == nil {
		t.Error("a version that the log does not hold was printed")
	}
}

func TestReportCarriesThePapersAndTheirEvidence(t *testing.T) {
	log, p := replicatest.NewLog(t), newPapers(t)
	other := log.Fork()
	breach, stray := &record.Breach{Heading: "Fee not disclosed"}, &record.Breach{Heading: "Since removed"}
	replicatest.Put(log, record.Create, breach)
	replicatest.Put(other, record.Create, stray)
	then := replicatest.View(t, log, "")
	pin, strayPin := must(papers.PinOf(then, breach)), must(papers.PinOf(replicatest.View(t, other, ""), stray))
	check(t, p.SetEngagement(papers.Engagement{Scope: "Breach handling.", Thresholds: checks.Thresholds{"complaint-weeks": 6}}))
	must(p.SaveFinding(papers.Finding{Title: "Notices are late", Rating: papers.High, Pins: []papers.Pin{pin, strayPin}}))
	saved := must(p.SaveSample("Breach files", must(sample.Draw(then, sample.Plan{Query: view.Query{Kind: "breach"}, Seed: "example-seed", Size: 1}))))
	must(p.AddMark(papers.Mark{Type: papers.Tick, Text: "Agreed", Pin: pin}))
	must(p.AddMark(papers.Mark{Type: papers.Note, Text: "Ask about fees.", Pin: pin}))
	log.Now = log.Now.AddDate(0, 1, 0)
	replicatest.Put(log, record.Update, breach)

	v := replicatest.View(t, log, "2025-06-15")
	wantWords(t, reviewed(t, v, p), "the end of 15 Jun 2025", "The first 2 entries", "Breach handling.", log.Key.Fingerprint(),
		"does not prove", "Changed by the reviewer", "1. Notices are late", "Fee not disclosed (changed since)", "Since removed (not in this log)",
		"example-seed", saved.PopulationHash.String(), "1 of 1 examined", "Ask about fees.", pin.Hash.String(), strayPin.Hash.String())

	v.State.Status, v.State.Detail, v.State.Notes = replica.Diverged, "The server's log parts from ours.", []string{"Check the clock."}
	if text := wantWords(t, reviewed(t, v, p), "Diverged", v.State.Detail, "Check the clock."); strings.Contains(text, "Verified.") {
		t.Error("a diverged replica is called verified")
	}
}

func TestImportedHistoryIsListedApart(t *testing.T) {
	log := replicatest.NewLog(t)
	for verb, name := range map[string]string{record.Create: "Recorded Ltd", record.Import: "Brought In Ltd"} {
		replicatest.Put(log, verb, &record.AR{Meta: record.Meta{Status: record.Active, Imported: verb == record.Import},
			LegalName: name, Type: record.Introducer, FCANotifiedOn: "2025-05-30", AppointedOn: "2025-06-01"})
	}
	text := wantWords(t, reviewed(t, replicatest.View(t, log, ""), newPapers(t)), "1 rests on imported history")
	_, text, _ = strings.Cut(text, "Appendix B")
	own, imported, _ := strings.Cut(text, ": Exceptions in imported history")
	if !strings.Contains(own, "Recorded Ltd was appointed") || strings.Contains(own, "Brought In Ltd was appointed") || !strings.Contains(imported, "Brought In Ltd was appointed") {
		t.Errorf("the report is:\n%s", text)
	}
}

func reviewed(t *testing.T, v *view.View, p *papers.Papers) document.Document {
	return must(Review(v, p, must(checks.Run(t.Context(), v, checks.Options{}, nil))))
}
