// Package harness runs real servers for tests: one throwaway PostgreSQL for the
// test binary, and for each server a fresh database, a loopback listener and a
// clock that moves only when the test moves it.
package harness

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/front/web"
	"example.com/counterfoil/server/internal/localpg"
)

var (
	cluster   *localpg.Cluster
	databases atomic.Int64
)

// Main runs a package's tests with a cluster for them. Call it from TestMain.
// The servers' logs are dropped unless COUNTERFOIL_TESTLOG is set.
func Main(m *testing.M) {
	if os.Getenv("COUNTERFOIL_TESTLOG") == "" {
		slog.SetDefault(slog.New(slog.DiscardHandler))
	}
	auth.HashMemory = 64 // At full cost, hashing would be most of what the tests do.
	code, err := runWithCluster(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		code = 1
	}
	os.Exit(code)
}

func runWithCluster(m *testing.M) (code int, err error) {
	dir, err := os.MkdirTemp("", "counterfoil-test-")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(dir)
	if cluster, err = localpg.Start(context.Background(), localpg.Options{Dir: dir, Throwaway: true}); err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, cluster.Stop()) }()
	// The roles are the cluster's, so parallel tests must not race to make them.
	if _, err := app.Provision(context.Background(), cluster.URL("postgres"), template, dir); err != nil {
		return 0, err
	}
	return m.Run(), nil
}

// A Server is a running server, with a database of its own.
type Server struct {
	*app.App
	*Database
	URL string

	t     testing.TB
	clock atomic.Int64
	http  *http.Client
	tls   *tls.Config
	stop  func()
}

// Start runs a server until the test ends. Its limits on rates are out of reach,
// unless configure lowers them.
func Start(t testing.TB, configure ...func(*app.Config)) *Server {
	t.Helper()
	return StartOn(t, NewDatabase(t), configure...)
}

// StartOn is like [Start], on a database that the test has made.
func StartOn(t testing.TB, d *Database, configure ...func(*app.Config)) *Server {
	t.Helper()
	return (&Server{Database: d, t: t, http: &http.Client{Transport: new(http.Transport)}}).start(configure)
}

// StartTLS is like [Start], over HTTPS. Its clients trust the config's first certificate.
func StartTLS(t testing.TB, config *tls.Config, configure ...func(*app.Config)) *Server {
	t.Helper()
	certificate, err := x509.ParseCertificate(config.Certificates[0].Certificate[0])
	check(t, err)
	trust := &tls.Config{RootCAs: x509.NewCertPool()}
	trust.RootCAs.AddCert(certificate)
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: trust}}
	return (&Server{Database: NewDatabase(t), t: t, http: client, tls: config}).start(configure)
}

func (s *Server) start(configure []func(*app.Config)) *Server {
	t := s.t
	t.Helper()
	// In the past, so that a test can move on by hours and still date nothing in the future.
	s.clock.Store(time.Now().Add(-4 * time.Hour).Truncate(time.Second).UnixNano())
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(func() { _ = listener.Close() }) // Serve has closed it, if it got that far.
	s.URL = "http://" + listener.Addr().String()
	if s.tls != nil {
		s.URL = "https://" + listener.Addr().String()
	}

	const plenty = 1_000_000
	s.Config.Rates = web.Rates{
		SignIns: plenty, Lists: plenty, Details: plenty, AuditReads: plenty,
		Writes: plenty, Returns: plenty, StepUps: plenty, Checkpoints: plenty,
	}
	s.Config.Limits.Exports, s.Config.PublicURL, s.Config.Now = plenty, s.URL, s.Now
	for _, change := range configure {
		change(&s.Config)
	}
	s.serve(listener)
	return s
}

func (s *Server) serve(listener net.Listener) {
	t := s.t
	t.Helper()
	var err error
	s.App, err = app.Open(t.Context(), s.Config)
	check(t, err)
	t.Cleanup(s.Close)
	s.Control, err = net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	s.SkipDaily = true // It would race with the test's first firm, and sometimes add a heartbeat.

	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() { served <- s.Serve(ctx, listener, s.tls) }()
	s.stop = sync.OnceFunc(func() {
		s.http.CloseIdleConnections()
		cancel()
		if err := <-served; err != nil {
			t.Errorf("serve: %v", err)
		}
	})
	t.Cleanup(s.stop)
}

// Stop closes the listener, and waits for the requests in flight.
func (s *Server) Stop() { s.stop() }

// Now reads the server's clock.
func (s *Server) Now() time.Time { return time.Unix(0, s.clock.Load()).UTC() }

// Advance moves the server's clock.
func (s *Server) Advance(d time.Duration) { s.clock.Add(int64(d)) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
