package httpapi_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func importOf(records ...string) string {
	return `{"source":"history.csv","records":[` + strings.Join(records, ",") + `]}`
}

func (w *world) imported(route, file string, headers ...string) api.Imported {
	w.t.Helper()
	return harness.Decode[api.Imported](w.admin().Post("/api/"+route+"/import", file, headers...).Want(http.StatusOK))
}

const (
	currentAR = `{"legalName":"Example Current Ltd","frn":"990101","type":"AR","appointedOn":"2019-03-04"}`
	formerAR  = `{"legalName":"Example Former Ltd","frn":"990102","type":"IAR","appointedOn":"2015-06-01","terminatedOn":"2018-01-31"}`
)

func TestImportedHistoryKeepsItsStateAndSaysThatItWasImported(t *testing.T) {
	w := newWorld(t)
	equal(t, "outcome", w.imported("ars", importOf(currentAR, formerAR)), api.Imported{Added: 2})
	ars := harness.List[*record.AR](w.admin(), "")
	equal(t, "statuses", [2]record.Status{ars[0].Status, ars[1].Status}, [2]record.Status{record.Active, record.Terminated})
	equal(t, "marked", ars[0].Imported && ars[1].Imported, true)
	for _, e := range w.entries("ar.import") {
		equal(t, "source", e.Source, "history.csv")
		equal(t, "stepUpSeq", e.StepUpSeq, w.only("auth.step-up").Seq)
	}
	equal(t, "entries for the acts themselves", len(w.entries("ar.create"))+len(w.entries("ar.terminate")), 0)
	equal(t, "the AR that is scored", w.only("risk-score.create").ARID, ars[0].ID)
}

func TestASkippedRecordThatDiffersIsNamedAndLookAlikesAreKeptIfAsked(t *testing.T) {
	w := newWorld(t)
	_, row := w.draft("conduct-event")
	twice := strings.Replace(importOf(row, row), "{", `{"keepAlike":true,`, 1)
	equal(t, "once", w.imported("conduct-events", importOf(row, row)), api.Imported{Added: 1, Skipped: 1})
	equal(t, "with its look-alike", w.imported("conduct-events", twice), api.Imported{Added: 1, Skipped: 1})
	equal(t, "again", w.imported("conduct-events", twice), api.Imported{Skipped: 2})

	w.imported("ars", importOf(currentAR))
	moved := importOf(formerAR, strings.Replace(currentAR, "{", `{"town":"Leeds",`, 1))
	reply := harness.Decode[api.ImportReply](w.admin().Post("/api/ars/import", moved).Want(http.StatusOK))
	equal(t, "what differs", fmt.Sprint(reply.Differing), "[{2 [town]}]")
}

func TestImportingTwiceAddsNothing(t *testing.T) {
	w := newWorld(t)
	equal(t, "a file that repeats itself", w.imported("ars", importOf(currentAR, currentAR)), api.Imported{Added: 1, Skipped: 1})
	for range 2 {
		equal(t, "a longer file, and its retry", w.imported("ars", importOf(currentAR, formerAR), api.HeaderIdempotency, "k"), api.Imported{Added: 1, Skipped: 1})
	}
	before := w.changes()
	equal(t, "the same file", w.imported("ars", importOf(currentAR, formerAR)), api.Imported{Skipped: 2})
	equal(t, "changes", w.changes(), before)

	for _, kind := range []string{"breach", "mi-return", "conduct-event"} {
		_, row := w.draft(kind)
		equal(t, kind, w.imported(record.Lookup(kind).Route, importOf(row)), api.Imported{Added: 1})
		equal(t, kind+" again", w.imported(record.Lookup(kind).Route, importOf(row)), api.Imported{Skipped: 1})
	}
}

func TestAnImportWithABadRowAddsNothingAndNamesEachOne(t *testing.T) {
	w := newWorld(t)
	_, good := w.draft("breach")
	before := w.changes()
	file := importOf(good, withMember(t, good, "severity", `"dire"`), withMember(t, good, "arId", `"`+uuid.Max.String()+`"`), `7`)
	var rows []int
	for _, problem := range w.admin().Post("/api/breaches/import", file).Refused(http.StatusUnprocessableEntity, refusal.Invalid).Details.Problems {
		rows = append(rows, problem.Row)
	}
	equal(t, "rows at fault", fmt.Sprint(rows), "[2 3 4]")

	for _, file := range []string{importOf(), importOf(slices.Repeat([]string{"{}"}, api.MaxImportRows+1)...), `{"source":"../a","records":[` + good + `]}`, `[]`} {
		w.admin().Post("/api/breaches/import", file).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
	equal(t, "changes", w.changes(), before)
}

func TestAnImportLongerThanOneBatchLeavesOneChain(t *testing.T) {
	w := newWorld(t)
	rows := make([]string, 2100)
	for i := range rows {
		_, rows[i] = w.draft("conduct-event")
	}
	equal(t, "outcome", w.imported("conduct-events", importOf(rows...)), api.Imported{Added: 2100})
	w.admin().Verified()
}

func TestMoreLookAlikesThanAreComparedAtOnceAreStillPairedOneToOne(t *testing.T) {
	w := newWorld(t)
	_, row := w.draft("conduct-event")
	alike := func(n int) string {
		return strings.Replace(importOf(slices.Repeat([]string{row}, n)...), "{", `{"keepAlike":true,`, 1)
	}
	plain := importOf(slices.Repeat([]string{row}, 1100)...)
	equal(t, "copies", w.imported("conduct-events", plain), api.Imported{Added: 1, Skipped: 1099})
	equal(t, "kept", w.imported("conduct-events", alike(600)), api.Imported{Added: 599, Skipped: 1})
	equal(t, "more kept", w.imported("conduct-events", alike(1100)), api.Imported{Added: 500, Skipped: 600})
	equal(t, "copies of those held", w.imported("conduct-events", plain), api.Imported{Skipped: 1100})
}

func TestALongImportIsScoredWholeAndARefusedOneLeavesNoMarkOnTheScore(t *testing.T) {
	w := newWorld(t)
	rows := w.longBreaches(w.ar().ID, longRows)
	latest := func() *record.RiskScore {
		scores := harness.List[*record.RiskScore](w.admin(), "?arId="+w.ar().ID.String())
		return scores[len(scores)-1]
	}
	w.Tamper(`ALTER TABLE risk_scores ADD CONSTRAINT fault CHECK (false) NOT VALID`)
	w.admin().Post("/api/breaches/import", importOf(rows...)).Want(http.StatusInternalServerError)
	w.Tamper(`ALTER TABLE risk_scores DROP CONSTRAINT fault`)
	before := latest().Score
	w.breach()
	equal(t, "what one material breach adds", latest().Score-before, 4)

	// Only the first rows count towards the score, and those have been let go by the end.
	for i := 2; i < longRows; i++ {
		rows[i] = withMember(t, rows[i], "awareAt", `"2020-01-06T09:00:00Z"`)
	}
	w.imported("breaches", importOf(rows...))
	equal(t, "what three add", latest().Score-before, 12)
}

func TestAnImportStopsLookingForProblemsAtItsLimit(t *testing.T) {
	w := newWorld(t)
	refused := w.admin().Post("/api/breaches/import", importOf(slices.Repeat([]string{"{}"}, 10_000)...)).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	equal(t, "problems", len(refused.Details.Problems), 20_000)
	equal(t, "it says so", strings.HasSuffix(refused.Message, "The rest of the file was not checked."), true)
}
