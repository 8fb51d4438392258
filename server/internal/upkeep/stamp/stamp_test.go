package stamp_test

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/tsa"
)

func TestMain(m *testing.M) { harness.Main(m) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type firm struct {
	*harness.Server
	*harness.Firm
	t     *testing.T
	admin *harness.Client
}

func newFirm(t *testing.T, urls ...string) *firm {
	authorities := make([]tsa.Authority, len(urls))
	for i, url := range urls {
		check(t, authorities[i].UnmarshalText([]byte(url)))
	}
	f := &firm{t: t, Server: harness.Start(t, func(c *app.Config) { c.TSA = authorities })}
	f.Firm = f.NewFirm("example")
	f.admin = f.Admin.SignIn()
	return f
}

func serve(t *testing.T, handler http.HandlerFunc) (url string) {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func (f *firm) write(name string) {
	harness.Create[*record.AR](f.admin, `{"legalName":%q,"type":"AR"}`, name)
}

func (f *firm) stamps() (all []evidence.Stamp) {
	for _, entry := range f.Log() {
		if entry.Parsed.Action == evidence.ActionTimestamp {
			stamp, err := evidence.ReadStamp(entry.Body)
			check(f.t, err)
			all = append(all, stamp)
		}
	}
	return all
}

func (f *firm) verifyPack(roots []evidence.TSARoot) evidence.Stamps {
	f.t.Helper()
	stamps := evidence.NewStampCheck(roots, evidence.Stamps{})
	_, err := f.Admin.SignIn().Export().Verify(f.t.Context(), f.Key, evidence.Options{Stamps: stamps}, nil)
	check(f.t, err)
	return stamps.Finish()
}

func TestALogIsStampedHourlyIfARecordHasChangedAndOtherwiseDaily(t *testing.T) {
	t.Parallel()
	authority := logtest.NewAuthority(t, "Example TSA")
	f := newFirm(t, serve(t, authority.ServeHTTP))
	authority.Now = f.Now
	after := func(hours, want int) {
		t.Helper()
		for range hours {
			f.Advance(time.Hour)
			check(t, f.Stamper().Run(t.Context(), f.ID))
		}
		if got := len(f.stamps()); got != want {
			t.Fatalf("there are %d stamps, want %d", got, want)
		}
	}
	after(1, 1)
	synced := f.admin.Verified()
	after(1, 1)
	f.write("Example Advisers Ltd")
	synced, err := f.admin.Sync(synced.State)
	check(t, err)
	after(1, 2)
	if idle, err := f.admin.Sync(synced.State); err != nil || idle.Tree.Size != synced.Tree.Size+1 {
		t.Errorf("a sync of one stamp took the log from %d entries to %d: %v", synced.Tree.Size, idle.Tree.Size, err)
	}
	after(23, 2)
	after(1, 3)
	if got := f.verifyPack(authority.Roots); got.Trusted != 3 || got.Longest().Seconds != 24*3600 {
		t.Errorf("got %+v", got)
	}
}

func TestAnAuthorityThatHangsOrIsDownDelaysNoWriteAndIsReported(t *testing.T) {
	t.Parallel()
	authority := logtest.NewAuthority(t, "Example TSA")
	asked, release := make(chan bool, 2), make(chan bool)
	var mended atomic.Bool
	down := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if !mended.Load() {
			http.Error(w, "Closed for works", http.StatusServiceUnavailable)
			return
		}
		authority.ServeHTTP(w, r)
	})
	f := newFirm(t, down, serve(t, func(w http.ResponseWriter, r *http.Request) {
		asked <- true
		<-release
		authority.ServeHTTP(w, r)
	}))
	answered := make(chan error)
	go func() { answered <- f.Stamper().Run(t.Context(), f.ID) }()
	<-asked
	f.write("Example Advisers Ltd")
	close(release)
	if err := <-answered; err == nil || len(f.stamps()) != 1 || f.stamps()[0].Proof == nil {
		t.Fatalf("the stamps are %v: %v", f.stamps(), err)
	}
	report, err := f.Integrity().Check(t.Context(), f.ID)
	if err != nil || !report.OK || len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "Closed for works") {
		t.Errorf("the integrity check gives %+v: %v", report, err)
	}
	series := `counterfoil_timestamp_requests_total{authority="` + strings.TrimPrefix(down, "http://") + `",result="failed"} 1`
	if metrics := f.Stranger().AtControl().Get("/metrics").Content; !strings.Contains(string(metrics), series) {
		t.Errorf("the metrics lack %s", series)
	}

	mended.Store(true)
	check(t, f.Stamper().Run(t.Context(), f.ID))
	if report, err := f.Integrity().Check(t.Context(), f.ID); err != nil || report.Warnings != nil {
		t.Errorf("once it is mended: %v, %v", report.Warnings, err)
	}
	if got := f.verifyPack(authority.Roots); got.Trusted != 3 {
		t.Errorf("got %+v", got)
	}
}

func TestAServerWithEveryKeyCannotKeepItsStampsThroughARewrite(t *testing.T) {
	t.Parallel()
	authority := logtest.NewAuthority(t, "Example TSA")
	f := newFirm(t, serve(t, authority.ServeHTTP))
	f.write("Example Advisers Ltd")
	_, err := f.Stamper().Stamp(t.Context(), f.ID)
	check(t, err)
	for _, entry := range f.Log() {
		if entry.Parsed.Action == "ar.create" {
			f.Rewrite(entry.Parsed.Seq, "Advisers", "Brokers", true)
		}
	}
	if got := f.verifyPack(authority.Roots); got.Trusted != 0 || got.False != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestAServerAsksItsAuthoritiesOfItsOwnAccord(t *testing.T) {
	t.Parallel()
	f := newFirm(t, serve(t, logtest.NewAuthority(t, "Example TSA").ServeHTTP))
	server, err := app.Open(t.Context(), f.Config)
	check(t, err)
	defer server.Close()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	served := make(chan error, 1)
	go func() { served <- server.Serve(ctx, listener, nil) }()
	harness.Await(t, f.SuperuserURL, `SELECT EXISTS (SELECT FROM audit_events WHERE action = 'log.timestamp')`)
	stop()
	check(t, <-served)
}
