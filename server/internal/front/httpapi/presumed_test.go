package httpapi_test

import (
	"net/http"
	"testing"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/refusal"
)

// A write that follows another has its session checked in its own transaction, and rows that it has seen before.
func TestAWriteHardOnAnotherMeetsEveryCheckOfItsSessionAndRows(t *testing.T) {
	const ofOfficer = ` WHERE user_id = $1`
	tamper := func(sql string) func(*world) { return func(w *world) { w.Tamper(sql, w.Officer.ID) } }
	for name, c := range map[string]struct {
		between func(*world)
		status  int
		code    refusal.Code
	}{
		"ended": {tamper(`DELETE FROM sessions` + ofOfficer), http.StatusUnauthorized, refusal.Unauthenticated},
		"idle": {
			tamper(`UPDATE sessions SET last_seen_at = '2020-01-01'` + ofOfficer),
			http.StatusUnauthorized, refusal.Unauthenticated,
		},
		"too old": {
			tamper(`UPDATE sessions SET created_at = '2020-01-01'` + ofOfficer),
			http.StatusUnauthorized, refusal.Unauthenticated,
		},
		"no authenticator": {
			tamper(`UPDATE credentials SET totp_sealed = NULL` + ofOfficer), http.StatusForbidden, refusal.Forbidden,
		},
		"firm terminated": {func(w *world) { w.SetStatus(store.Terminated) }, http.StatusForbidden, refusal.AccessEnded},
		"account edited": {
			tamper(`UPDATE users SET record = jsonb_set(record, '{role}', '"principal-admin"') WHERE id = $1`),
			http.StatusServiceUnavailable, refusal.LogIntegrity,
		},
		"ended, in a stopped firm": {func(w *world) {
			check(w.t, w.Store.StopWrites(w.t.Context(), w.ID))
			harness.Exec(w.t, w.SuperuserURL, `DELETE FROM sessions`)
		}, http.StatusUnauthorized, refusal.Unauthenticated},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.breach()
			_, body := w.draft("breach")
			c.between(w)
			size := len(w.Log())
			w.officer().Post("/api/breaches", body).Refused(c.status, c.code)
			equal(t, "the log's size", len(w.Log()), size)
		})
	}
}
