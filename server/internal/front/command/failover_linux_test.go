package command_test

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/server/internal/localpg"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A pair is a primary and its synchronous standby, with one URL for the app that finds whichever takes writes.
type pair struct {
	*harness.Database
	primary, standby *localpg.Cluster
	t                *testing.T
}

func newPair(t *testing.T) pair {
	first, second := t.TempDir(), t.TempDir()
	database, primary := harness.OwnDatabase(t, localpg.Options{Dir: first, Throwaway: true})
	clone := exec.Command(primary.Program("pg_basebackup"), "--dbname", primary.URL("postgres"),
		"--pgdata", filepath.Join(second, "pgdata"), "--write-recovery-conf", "--checkpoint", "fast", "--no-sync")
	if output, err := clone.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	check(t, os.Link(filepath.Join(first, "postgres.password"), filepath.Join(second, "postgres.password")))
	standby, err := localpg.Start(t.Context(), localpg.Options{Dir: second, Throwaway: true})
	check(t, err)
	t.Cleanup(func() { check(t, standby.Stop()) })
	p := pair{database, primary, standby, t}
	p.waitFor("*", "sync")

	host := func(c *localpg.Cluster) string {
		address, err := url.Parse(c.URL(""))
		check(t, err)
		return address.Host
	}
	p.Config.DatabaseURL = strings.Replace(p.Config.DatabaseURL, host(primary), host(primary)+","+host(standby), 1) +
		"&target_session_attrs=read-write"
	return p
}

// waitFor names the standby that the primary's commits wait for, and returns once ours is in the given state.
func (p pair) waitFor(name, state string) {
	harness.Exec(p.t, p.SuperuserURL, `ALTER SYSTEM SET synchronous_standby_names = '`+name+`'`)
	harness.Exec(p.t, p.SuperuserURL, `SELECT pg_reload_conf()`)
	harness.Await(p.t, p.SuperuserURL, `SELECT EXISTS (SELECT FROM pg_stat_replication WHERE sync_state = '`+state+`')`)
}

// failOver kills every process of the primary, and promotes the standby.
func (p pair) failOver() {
	conn := harness.Connect(p.t, p.SuperuserURL)
	postmaster := harness.Column[int](p.t, conn, `SELECT split_part(pg_read_file('postmaster.pid'), E'\n', 1)::int`)
	for _, pid := range append(postmaster, harness.Column[int](p.t, conn, `SELECT pid FROM pg_stat_activity`)...) {
		_ = syscall.Kill(pid, syscall.SIGKILL) // It may have gone already.
	}
	harness.Exec(p.t, p.standby.URL("postgres"), `SELECT pg_promote()`)
}

// proxyTo sends each request to any of the servers, whether or not it is alive. If they took
// turns, a lone client that makes two requests in a loop could send one of them to the dead for ever.
func proxyTo(t *testing.T, servers ...process) string {
	proxy := httptest.NewServer(&httputil.ReverseProxy{
		ErrorLog: log.New(io.Discard, "", 0),
		Rewrite: func(r *httputil.ProxyRequest) {
			target, _ := url.Parse(servers[rand.IntN(len(servers))].url)
			r.SetURL(target)
		},
	})
	t.Cleanup(proxy.Close)
	return proxy.URL
}

// follow does what a replica does, over and over: it shows its checkpoint, and verifies what has been added since.
// It returns the size that it reached after done was closed, or the first alarm.
func follow(c *harness.Client, proxy string, done <-chan struct{}) (int64, error) {
	state, held := evidence.Trust(c.Account.Firm.Key), evidence.Checkpoint{}
	for {
		var last bool
		select {
		case <-done:
			last = true
		case <-time.After(20 * time.Millisecond):
		}
		if held.Size > 0 {
			if alarm := c.At(proxy).Show(c.Account.Firm.Slug, held).Refusal(); alarm.Code == refusal.LogIntegrity {
				return 0, &alarm
			}
		}
		header, stream, err := fetchEntries(c, proxy, state.Tree.Size)
		if errors.Is(err, errOutage) {
			continue
		} else if err != nil {
			return 0, err
		}
		result, err := harness.Verify(state, header, bytes.NewReader(stream), time.Now())
		if err != nil || len(result.Warnings) > 0 {
			return 0, fmt.Errorf("a sync from %d gave %q: %w", state.Tree.Size, result.Warnings, err)
		} else if last {
			return result.Tree.Size, nil
		}
		state = result.State
		held.Size = state.Tree.Size
		held.Note, _ = base64.StdEncoding.DecodeString(header.Get(api.HeaderCheckpoint)) // It has just been verified.
	}
}

var errOutage = errors.New("a server or its database is down")

func fetchEntries(c *harness.Client, server string, from int64) (http.Header, []byte, error) {
	request, _ := http.NewRequest(http.MethodGet, fmt.Sprintf("%s/api/sync/entries?from=%d", server, from), nil)
	request.Header.Set("Cookie", api.SessionCookie+"="+c.Cookie)
	request.Header.Set(api.HeaderReplica, c.Me.Replica.Credential)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, nil, errOutage
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	switch {
	case err != nil, response.StatusCode == http.StatusBadGateway,
		response.StatusCode == http.StatusServiceUnavailable && bytes.Contains(body, []byte(`"unavailable"`)):
		return nil, nil, errOutage
	case response.StatusCode != http.StatusOK:
		return nil, nil, fmt.Errorf("a sync got %s: %s", response.Status, body)
	}
	return response.Header, body, nil
}

func TestTwoServersOutliveOneOfThemAndThenThePrimary(t *testing.T) {
	t.Parallel()
	p := newPair(t)
	s := harness.StartOn(t, p.Database)
	firm := s.NewFirm("example")
	s.Advance(time.Since(s.Now()) - 90*time.Second) // The three codes that follow bring it up to the real clock.
	auditor, client := firm.Auditor.SignIn(), &retrier{Client: firm.Admin.SignIn()}
	client.stepUp = client.StepUp()
	s.Stop()
	o := operator{p.Database, t}
	one, two := o.serve("one"), o.serve("two")
	proxy := proxyTo(t, one, two)
	client.server.Store(&process{url: proxy})

	var work sync.WaitGroup
	written := make(chan struct{})
	followed := make([]int64, 2)
	for i, replica := range []*harness.Client{auditor, client.Client} {
		work.Go(func() {
			var alarm error
			if followed[i], alarm = follow(replica, proxy, written); alarm != nil {
				t.Errorf("a replica raised an alarm: %v", alarm)
			}
		})
	}
	const writers, each = 6, 20
	seqs, answered := make([]int64, writers*each), make(chan error, writers*each)
	name := func(i int) string { return fmt.Sprintf("Example-%d-Ltd", i) }
	for w := range writers {
		work.Go(func() {
			for i := w; i < len(seqs); i += writers {
				var err error
				seqs[i], err = client.addAR(t.Context(), name(i))
				answered <- err
			}
		})
	}
	for n := range seqs {
		if err := <-answered; err != nil {
			t.Errorf("a write failed: %v", err)
		}
		if n == len(seqs)/4 {
			one.kill()
		} else if n == len(seqs)/2 {
			p.failOver()
		}
	}
	close(written)
	work.Wait()

	survivor := harness.Connect(t, p.standby.URL("example"))
	for i, seq := range seqs {
		found := harness.Column[int64](t, survivor,
			`SELECT seq FROM audit_events WHERE action = 'ar.create' AND position($1::bytea IN body) > 0`, []byte(name(i)))
		if len(found) != 1 || found[0] != seq || seq >= slices.Min(followed) {
			t.Errorf("%s was acknowledged as entry %d, and is at %v. The replicas hold %v", name(i), seq, found, followed)
		}
	}
	if !harness.Column[bool](t, survivor, `SELECT max(at) > pg_last_xact_replay_timestamp()
		FROM audit_events WHERE action = 'ar.create'`)[0] {
		t.Error("the writes were over before the standby was promoted")
	}
	if output := o.run(0, "example: intact", "check"); strings.Contains(output, "stopped") {
		t.Error(output)
	}
}

func TestAnEntryThatTheStandbyMayLackIsNotSigned(t *testing.T) {
	t.Parallel()
	p := newPair(t)
	s := harness.StartOn(t, p.Database)
	s.Stop() // With no notary in the background, only the test signs.
	firm := s.NewFirm("example")
	before, err := s.Store.Keys.LastSigned(firm.ID)
	check(t, err)
	p.waitFor("absent", "async")

	// hangUp cancels work once it is waiting for the standby, and returns what came of it.
	hangUp := func(work func(context.Context) error) error {
		ctx, cancel := context.WithCancel(t.Context())
		ended := make(chan error, 1)
		go func() { ended <- work(ctx) }()
		harness.Await(t, p.SuperuserURL, `SELECT count(*) > 0 FROM pg_stat_activity WHERE wait_event = 'SyncRep'`)
		cancel()
		harness.Await(t, p.SuperuserURL, `SELECT count(*) = 0 FROM pg_stat_activity WHERE wait_event = 'SyncRep'`)
		return <-ended
	}
	size := len(firm.Log())
	unacknowledged := hangUp(func(ctx context.Context) error {
		return s.Store.Append(ctx, store.Firm(firm.ID), func(tx *store.LogTx) error {
			_, err := tx.Append(store.LogEntry(record.ActionReadmit, store.System, record.Facts{}))
			return err
		})
	})
	if unacknowledged == nil || len(firm.Log()) != size+1 {
		t.Fatalf("a cancelled commit gave %v, and left %d entries of %d", unacknowledged, len(firm.Log()), size+1)
	}
	sign := func(ctx context.Context) error { return s.Notary.Sign(ctx, firm.ID, nil) }
	refused := hangUp(sign)
	if after, err := s.Store.Keys.LastSigned(firm.ID); refused == nil || err != nil || after.Tree.Size != before.Tree.Size {
		t.Errorf("signing gave %v, and %d entries are signed: %v", refused, after.Tree.Size, err)
	}
	p.waitFor("*", "sync")
	check(t, sign(t.Context()))
}
