package httpapi_test

import (
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// routes returns each of the real router's API routes, as in "GET /api/me".
func (w *world) routes() (routes []string) {
	check(w.t, chi.Walk(w.Handler.(chi.Routes), func(method, path string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		if strings.HasPrefix(path, "/api/") {
			routes = append(routes, method+" "+path)
		}
		return nil
	}))
	return routes
}

var (
	// needNoSession are the routes for someone who cannot yet sign in.
	needNoSession = []string{
		"POST /api/auth/session", "POST /api/auth/link", "POST /api/auth/accept",
		"POST /api/auth/reset", "GET /api/openapi.json",
		"POST /api/sync/held",
	}
	needNoStepUp = append([]string{"DELETE /api/auth/session", "POST /api/auth/step-up", "POST /api/auth/countersign"}, needNoSession...)
)

func fillIn(route string) (method, path string) {
	method, path, _ = strings.Cut(route, " ")
	return method, strings.NewReplacer("{id}", uuid.Max.String(), "{sha256}", strings.Repeat("0", 64)).Replace(path)
}

func TestNoWriteRouteTakesARequestWithNoStepUp(t *testing.T) {
	w := newWorld(t)
	anothers := w.Admin.SignIn().StepUp()
	w.arUser()
	before, tried := w.changes(), 0
	for _, route := range w.routes() {
		method, path := fillIn(route)
		if method == http.MethodGet || slices.Contains(needNoStepUp, route) {
			continue
		}
		for _, role := range roles {
			w.as(role).Do(method, path, "{}").Refused(http.StatusForbidden, refusal.StepUpRequired)
		}
		w.admin().Do(method, path, "{}", api.HeaderStepUp, anothers).Refused(http.StatusForbidden, refusal.StepUpRequired)
		tried += len(roles) + 1
	}
	if tried < 250 {
		t.Errorf("only %d requests were tried: the walk is missing routes", tried)
	}
	equal(t, "refusals logged", len(w.entries(record.ActionRefused)), tried)
	equal(t, "changes", w.changes(), before)
}

func TestNoOtherRouteTakesARequestWithNoSessionOrCSRFToken(t *testing.T) {
	w := newWorld(t)
	for _, route := range w.routes() {
		if slices.Contains(needNoSession, route) {
			continue
		}
		method, path := fillIn(route)
		w.Stranger().Do(method, path, nil).Refused(http.StatusUnauthorized, refusal.Unauthenticated)
		if method == http.MethodGet {
			continue
		}
		for _, token := range []string{"", w.officer().Me.CSRFToken} {
			w.admin().Do(method, path, "{}", api.HeaderStepUp, w.admin().StepUp(), api.HeaderCSRF, token).
				Refused(http.StatusForbidden, refusal.CSRF)
		}
	}
}

func TestAStepUpServesManyWritesForFiveMinutes(t *testing.T) {
	w := newWorld(t)
	admin := w.admin()
	token := admin.StepUp()
	create := func() *harness.Reply {
		_, body := w.draft("ar")
		return admin.Do(http.MethodPost, "/api/ars", body, api.HeaderStepUp, token)
	}
	create().Want(http.StatusCreated)
	w.Advance(5 * time.Minute)
	create().Want(http.StatusCreated)
	w.Advance(time.Second)
	create().Refused(http.StatusForbidden, refusal.StepUpRequired)

	for _, e := range w.entries("ar.create") {
		equal(t, "stepUpSeq", e.StepUpSeq, w.only("auth.step-up").Seq)
		equal(t, "author", [2]uuid.UUID{e.ActorUserID, e.SessionID}, [2]uuid.UUID{admin.Me.UserID, admin.Me.SessionID})
	}
}

func TestATerminalStepUpIsForOneActionOnOneRecordOnce(t *testing.T) {
	w := newWorld(t)
	admin, breach, other := w.admin(), w.breach(), w.breach()
	notify := func(token string) *harness.Reply {
		return admin.Post(harness.Path(breach)+"/notify-fca", nil, "If-Match", breach.ETag(), api.HeaderStepUp, token)
	}
	notify(admin.StepUpFor("breach.notify-fca", other.ID)).Refused(http.StatusForbidden, refusal.StepUpRequired)
	notify(admin.StepUpFor("ar.terminate", breach.ID)).Refused(http.StatusForbidden, refusal.StepUpRequired)

	token := admin.StepUpFor("tenant.set-weights", w.ID)
	setWeights := func(body string) *harness.Reply {
		return admin.Post(harness.Path(w.settings())+"/set-weights", body, "If-Match", w.settings().ETag(), api.HeaderStepUp, token)
	}
	admin.Patch(w.settings(), `{"miDueDays":40}`, api.HeaderStepUp, token).Refused(http.StatusForbidden, refusal.StepUpRequired)
	admin.Post("/api/audit/export", nil, api.HeaderStepUp, token).Refused(http.StatusForbidden, refusal.StepUpRequired)
	// A refused attempt does not spend it.
	setWeights(`{"weights":{"breaches":1}}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	setWeights(newWeights).Want(http.StatusOK)
	setWeights(newWeights).Refused(http.StatusForbidden, refusal.StepUpRequired)
}

func tryStepUp(c *harness.Client, request api.StepUp) *harness.Reply {
	return c.Do(http.MethodPost, "/api/auth/step-up", request)
}

func TestAStepUpNamesATerminalActionAndItsRecordOrNeither(t *testing.T) {
	w := newWorld(t)
	for _, request := range []api.StepUp{
		{Action: "ar.update", SubjectID: w.ID}, {Action: "nonsense", SubjectID: w.ID},
		{Action: "ar.terminate"}, {SubjectID: w.ID},
	} {
		request.Password, request.Code = w.Admin.Password, w.Admin.Code()
		tryStepUp(w.admin(), request).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	}
}

func TestThreeFailedStepUpsInARowLockTheAccountForAnHour(t *testing.T) {
	w := newWorld(t)
	admin, account := w.admin(), w.Admin
	fail := func(password, code string) {
		tryStepUp(admin, api.StepUp{Password: password, Code: code}).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	}
	fail(account.Password, "")
	fail("wrong", account.Code())
	admin.StepUp()
	for range 3 {
		fail(account.Password, "wrong")
	}
	equal(t, "failures logged", len(w.entries(record.ActionStepUpFailed)), 5)
	tryStepUp(admin, api.StepUp{Password: account.Password, Code: account.Code()}).Refused(http.StatusTooManyRequests, refusal.LockedOut)
	w.trySignIn(account.Credentials()).Refused(http.StatusTooManyRequests, refusal.LockedOut)
	w.Advance(time.Hour)
	account.SignIn().StepUp()
}

func TestOfManyStepUpsWithOneCodeOnlyOnePasses(t *testing.T) {
	w := newWorld(t)
	admin := w.admin()
	request := api.StepUp{Password: w.Admin.Password, Code: w.Admin.Code()}
	var racers sync.WaitGroup
	for range 4 {
		racers.Go(func() {
			if reply := tryStepUp(admin, request); reply.StatusCode != http.StatusOK {
				reply.Refused(http.StatusUnauthorized, refusal.CodeUsed)
			}
		})
	}
	racers.Wait()
	w.only("auth.step-up")
}
