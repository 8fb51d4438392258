package intake_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/intake"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/pack"
	"example.com/counterfoil/sync/replica"
	"example.com/counterfoil/sync/vault"
)

const (
	passphrase = "example passphrase"
	ars        = "Name,FRN,Type,Appointed\nExample One Ltd,990101,AR,1/2/2023\nExample Two Ltd,990102,AR,1/2/2023\n"
	complaints = "Ref,AR,Received,Final response,Outcome,Team\n"
	late       = "C1,Example One Ltd,3/3/2025,6/6/2025,Upheld,North\n"
	unanswered = "C2,Example Two Ltd,9/6/2025,,,South\n"
)

var year2025 = intake.Period{From: "2025-01-01", To: "2025-12-31"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// folder writes files, given as a name and then a content.
func folder(t *testing.T, files ...string) intake.Handover {
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		must(0, os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600))
	}
	return intake.Handover{Paths: []string{dir}}
}

func start(t *testing.T, h intake.Handover) (*review.Review, *intake.Draft) {
	t.Parallel()
	draft := must(review.ReadFirstDelivery(t.Context(), h, nil))
	r := must(review.StartIntake(t.Context(), t.TempDir(), passphrase, draft, nil))
	t.Cleanup(func() { r.Close() })
	return r, draft
}

func deliver(t *testing.T, r *review.Review, h intake.Handover) *record.Delivery {
	draft := must(r.ReadDelivery(t.Context(), h, nil))
	must(0, r.SealDelivery(t.Context(), draft, nil))
	return draft.Delivery
}

// verdicts lists the labels of one check's results that mention some text.
func verdicts(t *testing.T, r *review.Review, check, mentioning string) string {
	var labels []string
	for result := range must(r.Check(t.Context(), must(r.View("")), nil, nil)).Results.All() {
		if result.Check == check && strings.Contains(result.Message, mentioning) {
			labels = append(labels, result.Label())
		}
	}
	return strings.Join(labels, ", ")
}

func TestEveryRowIsAccountedForAndCited(t *testing.T) {
	r, draft := start(t, folder(t, "ars.csv", ars, "note.txt", "A letter.", "old.xls", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".DS_Store", "",
		"complaints.csv", complaints+late+"C3,Example Tow Ltd,1/7/2025,,,\nC4,Example One Ltd,31/9/2025,,,\n"))
	d, v := draft.Delivery, must(r.View(""))
	equal(t, "files", d.Files, 4)
	equal(t, "rows", d.Rows, d.Records+d.Queries+d.NotData)
	equal(t, "records", d.Records, 3)
	equal(t, "queries on rows", d.Queries, 2)
	equal(t, "queries held, with the one on the workbook", v.Count(record.Queries, uuid.Nil), 3)
	equal(t, "a near miss is offered", draft.Unknown[0].Suggestion != "", true)

	complaint := view.All[*record.ConductEvent](v, uuid.Nil)[0]
	from := v.Provenance(complaint)
	equal(t, "its place", from.Place(), "complaints.csv, row 2")
	equal(t, "its column with no field", from.Extra[1], record.Extra{Heading: "Team", Text: "North"})
	for _, file := range view.All[*record.DeliveredFile](v, uuid.Nil) {
		if file.Name == "note.txt" {
			equal(t, "the document", string(must(v.Log.Attachment(file.Attachments[0]))), "A letter.")
		}
	}
}

func TestAnEmptyFileIsAQuery(t *testing.T) {
	_, draft := start(t, folder(t, "ars.csv", ars, "complaints.csv", ""))
	equal(t, "queries", len(draft.Queries), 1)
	equal(t, "its file", draft.Queries[0].File, "complaints.csv")
	equal(t, "its cause", strings.HasPrefix(draft.Queries[0].Cause, "It is empty"), true)
}

func TestSilenceIsAnExceptionOnlyWhereTheFirmStatesItsRegistersWhole(t *testing.T) {
	h := folder(t, "ars.csv", ars, "complaints.csv", complaints+late+unanswered,
		"annual reviews.csv", "AR,Signed off,Signed off by\nExample One Ltd,1/6/2025,A director\n")
	r, _ := start(t, h)
	equal(t, "a late response", verdicts(t, r, "complaint-response", "One"), "Exception")
	equal(t, "no response", verdicts(t, r, "complaint-response", "Two"), "Cannot test")
	equal(t, "no annual review", verdicts(t, r, "annual-review-gap", "Two"), "Cannot test")
	equal(t, "no return", verdicts(t, r, "supervision-gap", "no MI return"), "")
	equal(t, "a check of the firm's log", verdicts(t, r, "control-bypassed", "does not apply"), "Cannot test")

	h.Covers = year2025
	deliver(t, r, h)
	equal(t, "no response, in the period", verdicts(t, r, "complaint-response", "Two"), "Exception")
	equal(t, "no annual review, in the period", verdicts(t, r, "annual-review-gap", "Two"), "Exception")
	equal(t, "an annual review, in the period", strings.Contains(verdicts(t, r, "annual-review-gap", "Example One"), "Exception"), false)
	equal(t, "no return, in the period", verdicts(t, r, "supervision-gap", "no MI return for 2025 Q1"), "Lead, Lead")
	equal(t, "the same rows again", verdicts(t, r, "changed-rows", ""), "Pass")
	equal(t, "the order of the sheets", verdicts(t, r, "cleared-later", ""), "")
}

func TestARegisterWithNoColumnForAnActAccusesNobody(t *testing.T) {
	h := folder(t, "ars.csv", ars, "breaches.csv", "AR,Title,Severity,Became aware\n"+
		"Example One Ltd,Fees,Material,3/3/2025\nExample Two Ltd,Notices,,3/3/2025\n")
	h.Covers = year2025
	r, _ := start(t, h)
	equal(t, "no column for the notice", verdicts(t, r, "breach-notification", "no column"), "Cannot test")
	equal(t, "no severity", verdicts(t, r, "breach-notification", "no severity"), "Cannot test")
}

func TestRowsThatChangeOrVanishAreLeads(t *testing.T) {
	r, _ := start(t, folder(t, "ars.csv", ars, "complaints.csv", complaints+late+unanswered))
	other := deliver(t, r, folder(t, "older complaints.csv", complaints+"B9,Example One Ltd,3/3/2024,4/3/2024,Upheld,North\n"))
	equal(t, "another register of the kind loses none", other.Vanished, 0)

	d := deliver(t, r, folder(t, "complaints v2.csv", complaints+strings.Replace(late, "6/6/2025", "4/4/2025", 1)))
	equal(t, "changed and vanished", [2]int{d.Changed, d.Vanished}, [2]int{1, 1})
	equal(t, "the change", verdicts(t, r, "changed-rows", "was “6 Jun 2025” and is “4 Apr 2025”"), "Lead")
	equal(t, "the loss", verdicts(t, r, "changed-rows", "come again without it"), "Lead")
	equal(t, "complaints still listed", must(r.View("")).Count(record.ConductEvents, uuid.Nil), 3)
}

func TestAMappingIsSavedAndSettlesItsQueries(t *testing.T) {
	const breaches = "AR,Title,Severity,Became aware\nExample One Ltd,Fees,High,3/3/2025\n"
	h := folder(t, "ars.csv", ars, "breaches.csv", breaches)
	r, first := start(t, h)
	equal(t, "queries at first", first.Delivery.Queries, 1)
	equal(t, "the same files again", must(r.ReadDelivery(t.Context(), h, nil)).Repeats, true)
	must(0, h.Mapping.Add(nil, "severity:High=material"))
	equal(t, "queries once mapped", deliver(t, r, h).Queries, 0)
	equal(t, "the earlier query", view.All[*record.Query](must(r.View("")), uuid.Nil)[0].Status, record.Superseded)
	next := deliver(t, r, folder(t, "breaches.csv", breaches+"Example Two Ltd,Notices,High,4/4/2025\n"))
	equal(t, "the next delivery's queries and new records", [2]int{next.Queries, next.Added}, [2]int{0, 1})
}

func TestOneARInTwoSheetsIsOneRecordUnlessTheyDisagree(t *testing.T) {
	r, draft := start(t, folder(t, "a.csv", ars, "b.csv", "Name,FRN,Type,Appointed,FCA notified\n"+
		"Example One Limited,990101,AR,1/2/2023,1/12/2022\nExample Two Ltd,990102,AR,9/9/2023,\n"))
	all := view.All[*record.AR](must(r.View("")), uuid.Nil)
	equal(t, "ARs", len(all), 2)
	equal(t, "what only the second gave", string(all[0].FCANotifiedOn), "2022-12-01")
	equal(t, "the disagreement", strings.Contains(draft.Queries[0].Cause, "differs in “Appointed"), true)
}

func TestOnlyTheSealersOwnVaultIsSealedByYou(t *testing.T) {
	h := folder(t, "ars.csv", ars)
	r, _ := start(t, h)
	path := filepath.Join(t.TempDir(), "intake.zip")
	must(must(r.Verified(t.Context(), must(r.View("")), nil)).SavePack(t.Context(), path, review.Encryption{}))
	p := must(pack.Open(path, pack.Unlock{}))
	defer p.Close()
	copied := must(review.FromPack(t.Context(), t.TempDir(), passphrase, p, r.Replica.State().Key, nil, nil))
	defer copied.Close()

	equal(t, "own, and the copy's", [2]bool{r.Replica.State().Own, copied.Replica.State().Own}, [2]bool{true, false})
	equal(t, "a check that did not run", verdicts(t, copied, "control-bypassed", "someone else sealed"), "Lead")
	_, err := copied.ReadDelivery(t.Context(), h, nil)
	equal(t, "a delivery to the copy", err, intake.ErrNotOwn)
}

func TestADeliveryThatFailsLeavesNothing(t *testing.T) {
	h := folder(t, "ars.csv", ars, "letter.txt", "Signed.")
	spoil := func(h intake.Handover) {
		must(0, os.WriteFile(filepath.Join(h.Paths[0], "letter.txt"), []byte("Edited"), 0o600))
	}
	draft, dir := must(review.ReadFirstDelivery(t.Context(), h, nil)), t.TempDir()
	spoil(h)
	_, err := review.StartIntake(t.Context(), dir, passphrase, draft, nil)
	equal(t, "a first delivery whose file changed", err != nil && !vault.Exists(dir), true)

	r := must(review.StartIntake(t.Context(), dir, passphrase, must(review.ReadFirstDelivery(t.Context(), h, nil)), nil))
	defer r.Close()
	size := r.Replica.State().Size()
	h = folder(t, "complaints.csv", complaints+late, "letter.txt", "Another.")
	interrupted, overtaken := must(r.ReadDelivery(t.Context(), h, nil)), must(r.ReadDelivery(t.Context(), h, nil))
	spoil(h)
	err = r.SealDelivery(t.Context(), interrupted, nil)
	equal(t, "a later one", err != nil && strings.Contains(err.Error(), "changed while"), true)
	equal(t, "entries after it", r.Replica.State().Size(), size)

	equal(t, "the delivery that follows", deliver(t, r, h).Number, 2)
	err = r.SealDelivery(t.Context(), overtaken, nil)
	equal(t, "one read before that", err != nil && strings.Contains(err.Error(), "another delivery"), true)
	state := r.Replica.State()
	equal(t, "status and incidents", state.Status == replica.Verified && state.Incidents == nil, true)
	must(0, r.VerifyAgain(t.Context(), nil))
}

func TestABadHandoverIsRefusedWithItsCause(t *testing.T) {
	for says, change := range map[string]func(*intake.Handover){
		"6 or 7 digits":         func(h *intake.Handover) { h.FRN = "12" },
		"at most 200":           func(h *intake.Handover) { h.From = strings.Repeat("x", 201) },
		"ends before it begins": func(h *intake.Handover) { h.Covers = intake.Period{From: "2025-02-01", To: "2025-01-01"} },
		"in the future":         func(h *intake.Handover) { h.Covers = intake.Period{From: "2025-02-01", To: "2099-01-01"} },
		"no files":              func(h *intake.Handover) { h.Paths = []string{t.TempDir()} },
		"headed \"Rating\"":     func(h *intake.Handover) { must(0, h.Mapping.Add(nil, "Rating=severity")) },
	} {
		h := folder(t, "ars.csv", ars)
		change(&h)
		if _, err := review.ReadFirstDelivery(t.Context(), h, nil); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := review.ReadFirstDelivery(ctx, folder(t, "ars.csv", ars), nil)
	equal(t, "cancelled", errors.Is(err, context.Canceled), true)
}

func TestEachAppointmentInTheRegistersPagesIsARecord(t *testing.T) {
	_, draft := start(t, intake.Handover{Paths: []string{logtest.Outside(t, "register-pages")}})
	equal(t, "records and queries", [2]int{draft.Delivery.Records, draft.Delivery.Queries}, [2]int{1544, 0})
}

func TestTheReviewPeriodFiltersTheChecksButHidesNoChange(t *testing.T) {
	r, _ := start(t, folder(t, "ars.csv", ars, "complaints.csv", complaints+late))
	must(0, r.Papers.SetEngagement(papers.Engagement{From: "2025-01-01", To: "2025-12-31"}))
	equal(t, "a complaint in the period", verdicts(t, r, "complaint-response", ""), "Exception")
	deliver(t, r, folder(t, "complaints.csv", complaints+strings.Replace(late, "3/3/2025", "3/3/2024", 1)))
	equal(t, "one moved out of it", verdicts(t, r, "complaint-response", ""), "")
	equal(t, "the move", verdicts(t, r, "changed-rows", ""), "Lead")
	outside := must(r.Check(t.Context(), must(r.View("")), nil, nil)).Outside()
	equal(t, "what is left out is said", strings.Contains(outside, "1 exception or lead"), true)
}

func TestARequestNamesOneOfTheDeliveries(t *testing.T) {
	r, _ := start(t, folder(t, "ars.csv", ars))
	request := papers.Request{What: "The register of ARs", Asked: "2025-01-01", Delivery: "1"}
	equal(t, "by its number", must(r.SaveRequest(request)).Delivery, "Delivery 1")
	request.Delivery = "2"
	_, err := r.SaveRequest(request)
	equal(t, "one that has not come", err != nil && strings.Contains(err.Error(), "from 1 to 1"), true)
}

func TestReviewsAndReturnsAreDatedByWhenTheyHappened(t *testing.T) {
	r, _ := start(t, folder(t, "ars.csv", ars,
		"reviews.csv", "AR,Case,Completed,Outcome\n990101,M1,3/3/2025,Pass\n990101,M2,3/3/2024,Pass\n",
		"returns.csv", "AR,Year,Quarter,New business,Complaints received\n990101,2025,4,£10,0\n990101,2024,4,£10,0\n"))
	for _, kind := range []*record.Kind{record.Reviews, record.MIReturns} {
		list := must(must(r.View("")).Select(view.Query{Kind: kind.Route, Period: view.Period{From: year2025.From, To: year2025.To}}))
		equal(t, kind.Plural+" in 2025", list.Len(), 1)
	}
}
