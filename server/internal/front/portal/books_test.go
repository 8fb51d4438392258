package portal_test

import (
	"bytes"
	"fmt"
	"net/http"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/record"
)

func TestAnARSeesItsOwnLedgerInEachEntrysCurrency(t *testing.T) {
	w := newWorld(t)
	const entry = `{"arId":%q,"txId":%q,"kind":"commission","pence":1250,"currency":"EUR","date":"2024-04-01"}`
	own := harness.Create[*record.LedgerEntry](w.officer, entry, w.ar.ID, "OWN-1")
	other := harness.Create[*record.LedgerEntry](w.officer, entry, appoint(w.admin, "Sample Neighbour Ltd", w.Now()).ID, "OTHER-1")

	says(t, w.user.Get("/portal").Want(http.StatusOK), `href="/portal/ledger"`)
	list := w.user.Get("/portal/ledger").Want(http.StatusOK)
	says(t, list, "OWN-1", "12.50 EUR")
	if bytes.Contains(list.Content, []byte("OTHER-1")) {
		t.Error("another AR's entry is listed")
	}
	says(t, w.user.Get(pageOf(own)).Want(http.StatusOK), "Commission")
	for _, path := range []string{pageOf(other), "/portal/risks", "/portal/controls", "/portal/calendar"} {
		w.user.Get(path).Want(http.StatusNotFound)
	}
}

func TestAnImportedReturnIsNotShownAsTheARsSubmission(t *testing.T) {
	w := newWorld(t)
	w.admin.Post("/api/mi-returns/import",
		fmt.Sprintf(`{"source":"past.csv","records":[{"arId":%q,"year":2023,"quarter":1,"status":"submitted"}]}`,
			w.ar.ID)).Want(http.StatusOK)
	m := harness.List[*record.MIReturn](w.admin, "")[0]
	says(t, w.user.Get(pageOf(m)), "Your principal imported this")
	for _, path := range []string{"/portal/mi-returns", pageOf(m), "/portal/trail?record=" + m.ID.String()} {
		page := w.user.Get(path).Want(http.StatusOK)
		says(t, page, "Imported")
		if bytes.Contains(page.Content, []byte("Submitted")) {
			t.Errorf("%s says that it was submitted", path)
		}
	}
}
