package httpapi_test

import (
	"net/http"
	"strings"
	"testing"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/refusal"
)

func TestDeeplyNestedBodiesAreRefused(t *testing.T) {
	w := newWorld(t)
	ar, before := w.ar(), w.changes()
	// One depth is within what the decoder allows, and one is past it.
	for _, depth := range []int{5000, 10_500} {
		for _, nest := range []string{
			strings.Repeat("[", depth) + strings.Repeat("]", depth),
			strings.Repeat(`{"a":`, depth) + "0" + strings.Repeat("}", depth),
		} {
			w.Stranger().Do(http.MethodPost, "/api/auth/session", `{"firm":`+nest+`}`).
				Refused(http.StatusUnprocessableEntity, refusal.Invalid)
			w.admin().Post("/api/breaches", `{"rootCauses":`+nest+`}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
			w.admin().Patch(ar, `{"notes":`+nest+`}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
			w.admin().Post("/api/ars/import", importOf(`{"permissions":`+nest+`}`)).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
		}
	}
	equal(t, "changes", w.changes(), before)
}

// Decoded whole, the tiny records or list items that fit in an import would take gigabytes.
func TestAnImportIsRefusedAtItsFirstRecordTooManyOrTooLarge(t *testing.T) {
	w := newWorld(t)
	// The body is broken further on, where the decoder must never get.
	endless := `{"source":"history.csv","records":[` + strings.Repeat("0,", api.MaxImportRows+1) + "broken"
	refused := w.admin().Post("/api/ars/import", endless).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	equal(t, "the reason", refused.Message, "An import holds from 1 to 250,000 records.")

	huge := `{"permissions":[` + strings.Repeat("{},", api.MaxBody/3) + `{}]}`
	refused = w.admin().Post("/api/ars/import", importOf(currentAR, huge)).Refused(http.StatusRequestEntityTooLarge, refusal.TooLarge)
	equal(t, "the reason", refused.Message, "Row 2 is over 512 KiB, which is the most that one record of an import can be.")
}
