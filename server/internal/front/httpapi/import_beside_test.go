package httpapi_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// longRows is enough breaches of 19 KB for an import to send some to the database before it comes to the last.
const longRows = 120

func (w *world) longBreaches(ar uuid.UUID, n int) (rows []string) {
	for range n {
		_, row := w.draft("breach")
		row = withMember(w.t, row, "description", `"`+strings.Repeat("x", 19_000)+`"`)
		rows = append(rows, withMember(w.t, row, "arId", `"`+ar.String()+`"`))
	}
	return rows
}

// A heldImport has saved some of its rows, and waits for the AR of its last, which the test has locked.
type heldImport struct {
	release func()
	status  chan int
}

func (w *world) holdImport() heldImport {
	last := w.anotherAR().ar().ID
	rows := append(w.longBreaches(w.ar().ID, longRows-1), w.longBreaches(last, 1)...)
	request := w.handOver(http.MethodPost, "/api/breaches/import", strings.NewReader(importOf(rows...)))
	holder, err := harness.Connect(w.t, w.SuperuserURL).Begin(w.t.Context())
	check(w.t, err)
	_, err = holder.Exec(w.t.Context(), `SELECT FROM appointed_reps WHERE id = $1 FOR UPDATE`, last)
	check(w.t, err)
	held := heldImport{release: func() { _ = holder.Rollback(w.t.Context()) }, status: w.answerLater(request)}
	w.awaitWaiters(1)
	return held
}

func (w *world) answerLater(request *http.Request) chan int {
	status := make(chan int, 1)
	go func() {
		reply := httptest.NewRecorder()
		w.Handler.ServeHTTP(reply, request)
		status <- reply.Code
	}()
	return status
}

const waitingForLocks = `FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`

func (w *world) awaitWaiters(n int) {
	harness.Await(w.t, w.SuperuserURL, fmt.Sprint(`SELECT count(*) = `, n, ` `, waitingForLocks))
}

// accessFrom returns the access events from a seq on.
func (w *world) accessFrom(seq int) (actions []string, events []evidence.Event) {
	for _, e := range w.Log()[seq:] {
		if e.Parsed.SubjectType == evidence.SubjectAccess {
			actions, events = append(actions, e.Parsed.Action), append(events, e.Parsed)
		}
	}
	return actions, events
}

func TestSignInsSyncsAndReadsGoOnBesideAnImportAndFollowItInTheLog(t *testing.T) {
	w := newWorld(t)
	arUser := w.AddUser(record.ARUser, w.ar().ID)
	held := w.holdImport()
	size := len(w.Log())
	var signedInAt time.Time
	whileBlocked(t, held.release, func() {
		auditor := w.Auditor.SignIn()
		signedInAt = w.Now()
		equal(t, "entries synced", auditor.Verified().Tree.Size, int64(size))
		equal(t, "breaches seen", len(harness.List[*record.Breach](auditor, "")), 0)
		w.Advance(6 * time.Minute) // The import's step-up was good when it began.
		wrong := w.Officer.Credentials()
		wrong.Password = "not the password"
		w.trySignIn(wrong).Refused(http.StatusUnauthorized, refusal.BadCredentials)
		arUser.SignIn().Do(http.MethodDelete, "/api/auth/session", nil).Want(http.StatusNoContent)
		equal(t, "the log's size meanwhile", len(w.Log()), size)
	})
	equal(t, "the import's status", <-held.status, http.StatusOK)

	actions, events := w.accessFrom(size)
	equal(t, "what waited", fmt.Sprint(actions), fmt.Sprint([]string{
		record.ActionSignIn, record.ActionEnrolReplica, record.ActionSync, record.ActionRead,
		record.ActionSignInFailed, record.ActionSignIn, record.ActionSignOut,
	}))
	equal(t, "the time of the first sign-in", events[0].At, signedInAt)
	equal(t, "its user", events[0].ActorUserID, w.Auditor.ID)
	equal(t, "the trail of the AR's sign-out", events[6].ARID, w.ar().ID)
	equal(t, "why a sign-in failed", w.only(record.ActionSignInFailed).Refusal, string(refusal.BadCredentials))
	imported := w.entries("breach.import")
	equal(t, "the import's entries are together", imported[longRows-1].Seq, int64(size+longRows-1))
	w.admin().Verified()
	arUser.SignIn().Export()
}

func TestWhatWaitedForAnImportIsLoggedThoughTheImportIsCutOff(t *testing.T) {
	w := newWorld(t)
	held := w.holdImport()
	size := len(w.Log())
	whileBlocked(t, held.release, func() {
		w.Officer.SignIn()
		harness.Exec(t, w.SuperuserURL, `SELECT pg_terminate_backend(pid) `+waitingForLocks)
		equal(t, "the import's status", <-held.status, http.StatusServiceUnavailable)
	})
	actions, _ := w.accessFrom(size)
	equal(t, "what waited", fmt.Sprint(actions), fmt.Sprint([]string{record.ActionSignIn, record.ActionEnrolReplica}))
	equal(t, "the log's size", len(w.Log()), size+2)
	w.admin().Verified()
}

func TestGuessesAreCountedAndACodeIsGoodOnceBesideAnImport(t *testing.T) {
	w := newWorld(t, func(c *app.Config) { c.Limits.FailedSignIns = 2 })
	held := w.holdImport()
	whileBlocked(t, held.release, func() {
		right := w.Officer.Credentials()
		w.trySignIn(right).Want(http.StatusOK)
		w.trySignIn(right).Refused(http.StatusUnauthorized, refusal.CodeUsed)
		wrong := right
		wrong.Password = "not the password"
		for range 2 {
			w.trySignIn(wrong).Refused(http.StatusUnauthorized, refusal.BadCredentials)
		}
		w.trySignIn(w.Officer.Credentials()).Refused(http.StatusTooManyRequests, refusal.LockedOut)
	})
	equal(t, "the import's status", <-held.status, http.StatusOK)
}

func TestAStepUpWaitsForAnImportAndItsCodeStaysGood(t *testing.T) {
	w := newWorld(t)
	other := w.anotherServer()
	held := w.holdImport()
	request := w.handOver(http.MethodPost, "/api/auth/step-up",
		strings.NewReader(fmt.Sprintf(`{"password":%q,"code":%q}`, w.Admin.Password, w.Admin.Code())))
	status := other.answerLater(request)
	whileBlocked(t, held.release, func() {
		w.awaitWaiters(2)
		w.Advance(2 * time.Minute)
		// Nor does a sign-in queue behind the step-up.
		w.Stranger().At(other.URL).Do(http.MethodPost, "/api/auth/session", w.Officer.Credentials()).Want(http.StatusOK)
	})
	equal(t, "the statuses", [2]int{<-held.status, <-status}, [2]int{http.StatusOK, http.StatusOK})
	stepUps := w.entries(evidence.ActionStepUp)
	equal(t, "the step-up is last", stepUps[len(stepUps)-1].Seq, int64(len(w.Log())-1))
	w.admin().Verified()
}

// anotherServer returns the same firm, on a second server with the same database and clock.
func (w *world) anotherServer() *world {
	other, database := *w, *w.Database
	other.Server = harness.StartOn(w.t, &database, func(c *app.Config) { c.Instance, c.Now = "second", w.Now })
	return &other
}

func TestAWaitingEntryCannotBePlantedOrReplayed(t *testing.T) {
	w := newWorld(t)
	held := w.holdImport()
	whileBlocked(t, held.release, func() {
		w.Officer.SignIn()
		harness.Exec(t, w.SuperuserURL, `CREATE TABLE kept AS SELECT * FROM waiting_entries;
			INSERT INTO waiting_entries SELECT tenant_id, number + 10, ar_id, sealed FROM kept`)
	})
	equal(t, "the import's status", <-held.status, http.StatusOK)
	harness.Exec(t, w.SuperuserURL, `INSERT INTO waiting_entries SELECT * FROM kept`)
	w.admin().Verified()
	signIns := slices.DeleteFunc(w.entries(record.ActionSignIn), func(e entry) bool {
		return e.ActorUserID != w.Officer.ID
	})
	// holdImport made the first.
	equal(t, "the officer's sign-ins", len(signIns), 2)
	harness.Await(t, w.SuperuserURL, `SELECT count(*) = 0 FROM waiting_entries`)
}

func TestAFirmsSecondLargeImportIsNotReadUntilItsFirstHasEnded(t *testing.T) {
	w := newWorld(t)
	calm := w.anotherFirm("calm")
	calmFile := importOf(calm.longBreaches(calm.ar().ID, 30)...)
	held := w.holdImport()
	var importedByThen int
	body := heardBody{strings.NewReader(importOf(w.longBreaches(w.ar().ID, 30)...)), func() {
		if importedByThen == 0 {
			importedByThen = 1 + len(w.entries("breach.import"))
		}
	}}
	second := w.answerLater(w.handOver(http.MethodPost, "/api/breaches/import", body))
	whileBlocked(t, held.release, func() {
		equal(t, "another firm's", calm.imported("breaches", calmFile), api.Imported{Added: 30})
	})
	equal(t, "the statuses", [2]int{<-held.status, <-second}, [2]int{http.StatusOK, http.StatusOK})
	equal(t, "rows imported before the second was read", importedByThen-1, longRows)
}
