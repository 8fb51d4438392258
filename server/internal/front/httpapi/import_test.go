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
