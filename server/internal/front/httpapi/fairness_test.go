package httpapi_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
)

// handOver returns the admin's request, to be handed straight to the server's handler.
func (w *world) handOver(method, path string, body io.Reader) *http.Request {
	c, r := w.admin(), httptest.NewRequest(method, path, body)
	r.Header.Set("Cookie", api.SessionCookie+"="+c.Cookie)
	r.Header.Set(api.HeaderCSRF, c.Me.CSRFToken)
	r.Header.Set(api.HeaderStepUp, c.StepUp())
	r.Header.Set(api.HeaderReplica, c.Me.Replica.Credential)
	return r
}

// whileBlocked runs work, and then release. Were the work blocked too, only release could end it.
func whileBlocked(t *testing.T, release, work func()) {
	release = sync.OnceFunc(release)
	defer release()
	defer time.AfterFunc(time.Minute, func() {
		t.Error("a request had to wait")
		release()
	}).Stop()
	work()
}

// A heardBody tells when the server begins to read it, which is once it has let the request in.
type heardBody struct {
	io.Reader
	heard func()
}

func (b heardBody) Read(p []byte) (int, error) {
	b.heard()
	return b.Reader.Read(p)
}

func TestOneFirmsQueueOfWritersHoldsTwoConnectionsAndStallsNoOtherFirm(t *testing.T) {
	busy := newWorld(t)
	calm := busy.anotherFirm("calm")
	calm.admin().StepUp()
	syncing := busy.handOver(http.MethodGet, "/api/sync/entries", nil)
	holder, err := harness.Connect(t, busy.SuperuserURL).Begin(t.Context())
	check(t, err)
	_, err = holder.Exec(t.Context(), `SELECT FROM log_heads WHERE tenant_id = $1 FOR UPDATE`, busy.ID)
	check(t, err)

	var admitted, answered sync.WaitGroup
	defer answered.Wait()
	serve := func(r *http.Request, want int) {
		answered.Go(func() {
			reply := httptest.NewRecorder()
			busy.Handler.ServeHTTP(reply, r)
			equal(t, "the status of a queued request", reply.Code, want)
		})
	}
	whileBlocked(t, func() { _ = holder.Rollback(t.Context()) }, func() {
		// The sync holds the firm's signing lock as it waits, and the notary is told to want that.
		serve(syncing, http.StatusOK)
		busy.awaitWaiters(1)
		busy.Store.OnAppend(busy.ID)
		for range 3 * busy.Store.Connections() {
			admitted.Add(1)
			body := heardBody{strings.NewReader(`{"legalName":"Example Ltd","type":"IAR"}`), sync.OnceFunc(admitted.Done)}
			serve(busy.handOver(http.MethodPost, "/api/ars", body), http.StatusCreated)
		}
		admitted.Wait()

		calm.breach()
		calm.AwaitSigned()
		calm.admin().Verified()
		busy.awaitWaiters(2) // One for access, and one for writes.
	})
}

// A stalledReader takes no byte of a reply until it is released.
type stalledReader struct {
	*httptest.ResponseRecorder
	stalled chan<- bool
	release <-chan bool
}

func (s stalledReader) Write(p []byte) (int, error) {
	select {
	case s.stalled <- true:
		<-s.release
	case <-s.release:
	}
	return len(p), nil
}

func TestStalledSyncsLeaveHalfThePoolForEveryoneElse(t *testing.T) {
	calm := newWorld(t)
	stalled, release := make(chan bool), make(chan bool)
	var readers sync.WaitGroup
	defer readers.Wait()
	stall := func(slug string, n int) {
		slow := calm.anotherFirm(slug)
		for range calm.Store.Connections() {
			r := slow.handOver(http.MethodGet, "/api/sync/entries", nil)
			readers.Go(func() { calm.Handler.ServeHTTP(stalledReader{httptest.NewRecorder(), stalled, release}, r) })
		}
		for range n {
			select {
			case <-stalled:
			case <-release:
			}
		}
	}
	whileBlocked(t, func() { close(release) }, func() {
		// The pool is of eight.
		stall("slow-1", 3)
		calm.admin().Verified()
		stall("slow-2", 1)
		stall("slow-3", 0)
		calm.breach()
		harness.Await(t, calm.SuperuserURL, `SELECT count(*) = 4 FROM pg_stat_activity
			WHERE datname = current_database() AND state = 'idle in transaction'`)
	})
}
