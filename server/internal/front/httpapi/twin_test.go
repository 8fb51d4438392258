package httpapi_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

func (w *world) refusedAsTwin(reply *harness.Reply, status int, code refusal.Code, naming string) {
	w.t.Helper()
	reply.Refused(status, code)
	if !strings.Contains(string(reply.Content), naming) {
		w.t.Errorf("the refusal does not name %q: %s", naming, reply.Content)
	}
}

func TestTwoLiveARsCannotShareAnFRN(t *testing.T) {
	w := newWorld(t)
	const second = `{"legalName":"Example Second Ltd","type":"AR","frn":"990101","appointedOn":"2020-01-06"}`
	admin := w.admin()
	first := harness.Create[*record.AR](admin, `{"legalName":"Example First Ltd","type":"AR","frn":"990101"}`)
	other := harness.Create[*record.AR](admin, `{"legalName":"Example Other Ltd","type":"AR"}`)
	w.refusedAsTwin(admin.Post("/api/ars", second), http.StatusConflict, refusal.IllegalTransition, first.LegalName)
	w.refusedAsTwin(admin.Patch(other, `{"frn":"990101"}`), http.StatusConflict, refusal.IllegalTransition, first.LegalName)
	w.refusedAsTwin(admin.Post("/api/ars/import", `{"source":"ars.csv","records":[`+second+`]}`),
		http.StatusUnprocessableEntity, refusal.Invalid, first.LegalName)

	first = harness.Change(admin, first, record.Update, `{"notes":"It is not its own twin."}`)
	harness.Change(admin, first, "terminate", because)
	admin.Post("/api/ars", second).Want(http.StatusCreated)
}

func TestOfTwentyAnnualReviewsAtOnceOnlyOneIsMade(t *testing.T) {
	w := newWorld(t)
	officer, body := w.officer(), fmt.Sprintf(`{"arId":%q,"cycleYear":2024}`, w.ar().ID)
	token, replies := officer.StepUp(), make([]*harness.Reply, 20)
	var racers sync.WaitGroup
	for i := range replies {
		racers.Go(func() { replies[i] = officer.Do(http.MethodPost, "/api/annual-reviews", body, api.HeaderStepUp, token) })
	}
	racers.Wait()
	made := w.only("annual-review.create").Event.SubjectID
	for _, reply := range replies {
		if reply.StatusCode != http.StatusCreated {
			w.refusedAsTwin(reply, http.StatusConflict, refusal.IllegalTransition, made.String())
		}
	}
}
