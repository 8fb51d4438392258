package review_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/words"
	"example.com/counterfoil/sync/replica"
)

// A fault returns what is sent in place of an entry stream's bytes.
type fault func(stream []byte) []byte

// behindProxy puts a proxy between the laptop and its server. Each fault that is
// sent on the channel befalls one stream.
func (l laptop) behindProxy(f firm) chan<- fault {
	target, err := url.Parse(f.server.URL)
	must(l.t, err)
	faults, proxy := make(chan fault, 1), httputil.NewSingleHostReverseProxy(target)
	proxy.ModifyResponse = func(reply *http.Response) error {
		if !strings.HasSuffix(reply.Request.URL.Path, "/sync/entries") || len(faults) == 0 {
			return nil
		}
		defer reply.Body.Close()
		stream, err := io.ReadAll(reply.Body)
		// A stream that is shorter than its stated length ends in a broken connection.
		reply.Header.Set("Content-Length", fmt.Sprint(len(stream)))
		reply.Body = io.NopCloser(bytes.NewReader((<-faults)(stream)))
		return err
	}
	server := httptest.NewServer(proxy)
	l.t.Cleanup(server.Close)
	must(l.t, l.Replica.Configure(l.t.Context(), func(s *replica.Settings) { s.Account.Server.URL = server.URL }))
	return faults
}

func (l laptop) mustBeSound() {
	l.t.Helper()
	must(l.t, l.Replica.Check(l.t.Context(), nil))
	equal(l.t, "status", l.Replica.State().Status, replica.Verified)
}

func TestAStreamCutOrCorruptedOnTheWireCostsOnlyAnotherSync(t *testing.T) {
	f := newFirm(t)
	admin, auditor := f.laptop(f.Admin), f.laptop(f.Auditor)
	faults := auditor.behindProxy(f)
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		admin.do(newAR(fmt.Sprintf("Example %d Ltd", seed)))
		faults <- func(stream []byte) []byte {
			at := random.IntN(len(stream))
			if seed%2 == 0 {
				return stream[:at]
			}
			stream[at] ^= 1 << random.IntN(8)
			return stream
		}
		held := auditor.Replica.State().Size()
		if err := auditor.Sync(t.Context(), nil); err != nil {
			equal(t, fmt.Sprintf("seed %d: entries shown after %q", seed, err), auditor.Replica.State().Size(), held)
		} else if seed%2 == 0 {
			t.Errorf("seed %d: a cut went unnoticed", seed)
		}
		auditor.mustBeSound()
		auditor.sync()
		equal(t, "the auditor has caught up", auditor.Replica.State().Size() >= admin.Replica.State().Size(), true)
	}
	auditor.mustBeSound()
}

func TestASyncDuringAnErasureNeverCallsItWithholding(t *testing.T) {
	f := newFirm(t)
	admin, officer := f.laptop(f.Admin), f.laptop(f.Officer)
	for round := range 4 {
		leaver := f.AddUser(record.Officer, uuid.Nil)
		f.enrol(leaver) // Signing in leaves client parts to erase.
		admin.sync()
		admin.do(act(view.One[*record.User](admin.latest(), leaver.ID), record.OffBoard, `{}`))
		erase := act(view.One[*record.Profile](admin.latest(), leaver.ID), record.Erase, `{}`)

		// Each round lets the erasure get a little further before the other laptop asks.
		erased := make(chan error, 1)
		go func() { _, err := admin.try(erase); erased <- err }()
		time.Sleep(time.Duration(round) * 5 * time.Millisecond)
		for officer.sync(); len(erased) == 0; {
			officer.sync()
		}
		must(t, <-erased)
		officer.sync()
		officer.mustBeSound()
		found, err := officer.Replica.Log().Find(words.Parse(leaver.Email), nil, 1)
		must(t, err)
		equal(t, "traces of "+leaver.Email, len(found.Entries), 0)
	}
}
