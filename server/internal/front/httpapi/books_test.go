package httpapi_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (w *world) ledgerRow(txID, currency string, pence int, more string) string {
	return fmt.Sprintf(`{"arId":%q,"txId":%q,"kind":"redress","pence":%d,"currency":%q,"date":"2024-04-01"%s}`,
		w.ar().ID, txID, pence, currency, more)
}

func TestExposureIsTheTotalOfWhatTheCallerMayList(t *testing.T) {
	w := newWorld(t)
	neighbour, rival := w.anotherAR(), w.anotherFirm("rival")
	w.imported("ledger", importOf(w.ledgerRow("T1", "GBP", 500, ""),
		w.ledgerRow("T1", "EUR", 70, ""), neighbour.ledgerRow("T1", "GBP", 9, "")))
	for c, rows := range map[*harness.Client]int{w.auditor(): 5, w.arUser(): 4, neighbour.arUser(): 2, rival.admin(): 0} {
		got := harness.Decode[api.Page[record.Exposure]](c.Get("/api/ledger/exposure").Want(http.StatusOK)).Items
		if want := record.Exposures(harness.List[*record.LedgerEntry](c, "")); len(got) != rows || !slices.Equal(got, want) {
			t.Errorf("%s sees %v, want %v", c.Me.Role, got, want)
		}
	}
}

func TestImportedLedgerTakesAReversalInAnyOrderAndNoContradiction(t *testing.T) {
	w := newWorld(t)
	file := importOf(w.ledgerRow("R1", "GBP", -500, `,"reverses":"T1"`), w.ledgerRow("T1", "GBP", 500, ""))
	equal(t, "outcome", w.imported("ledger", file), api.Imported{Added: 2})
	equal(t, "again", w.imported("ledger", file), api.Imported{Skipped: 2})

	before := w.changes()
	for _, row := range []string{w.ledgerRow("T1", "GBP", 501, ""), w.ledgerRow("R2", "GBP", -500, `,"reverses":"T1"`)} {
		refused := w.admin().Post("/api/ledger/import", importOf(w.ledgerRow("T2", "GBP", 1, ""), row)).
			Refused(http.StatusUnprocessableEntity, refusal.Invalid)
		equal(t, "the row at fault", refused.Details.Problems[0].Row, 2)
	}
	w.officer().Post("/api/ledger", w.ledgerRow("T1", "GBP", 500, "")).Refused(http.StatusConflict, refusal.IllegalTransition)
	equal(t, "changes", w.changes(), before)
}

func TestImportedCorrectionSupersedesItsQueriedReturn(t *testing.T) {
	w := newWorld(t)
	row := func(more string) string {
		return fmt.Sprintf(`{"arId":%q,"year":2023,"quarter":1,%s}`, w.ar().ID, more)
	}
	w.admin().Post("/api/mi-returns/import", importOf(row(`"correction":1`), row(`"status":"accepted"`))).
		Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	equal(t, "outcome", w.imported("mi-returns", importOf(row(`"correction":1`), row(`"status":"queried"`))), api.Imported{Added: 2})
	returns := harness.List[*record.MIReturn](w.admin(), "")
	equal(t, "what it supersedes", returns[1].Supersedes, returns[0].ID)
}

func TestCompletingARecurringItemSchedulesTheNext(t *testing.T) {
	w := newWorld(t)
	done := w.recordIn("calendar-item", "complete").(*record.CalendarItem)
	next := harness.List[*record.CalendarItem](w.admin(), "?status=scheduled")
	equal(t, "items scheduled", len(next), 1)
	equal(t, "the next", [2]uuid.UUID{next[0].Follows, next[0].OwnerID}, [2]uuid.UUID{done.ID, done.OwnerID})
	equal(t, "due, before a weekend", next[0].DueOn, "2025-08-29")
	equal(t, "its entry", w.only("calendar-item.recur").Seq, w.only("calendar-item.complete").Seq+1)
	w.admin().Post(harness.Path(done)+"/recur", nil).Refused(http.StatusNotFound, refusal.NotFound)
}
