package load

import (
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/localpg"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/sync/tsa"
)

const (
	clients = 16
	warmUp  = 2 * time.Second
	period  = 6 * time.Second
)

// BenchmarkWrites files breaches, each of which has its AR scored again, and then has
// pgbench write a record, an event and a head. Each firm has a second signer's rule and a timestamp.
func BenchmarkWrites(b *testing.B) {
	for _, size := range []struct{ tenants, ars int }{{1, 200}, {200, 5}} {
		b.Run(fmt.Sprintf("tenants=%d", size.tenants), func(b *testing.B) {
			s, cluster := start(b)
			firms := make([]firm, size.tenants)
			for i := range firms {
				firms[i] = newFirm(b, s, fmt.Sprint("example-", i), size.ars)
				firms[i].requireSecondSigner(b, s)
				_, err := s.Stamper().Stamp(b.Context(), firms[i].Account.Firm.ID)
				check(b, err)
			}
			harness.Exec(b, s.SuperuserURL, `VACUUM ANALYZE`)
			fileBreaches(b, s.URL, firms, warmUp)
			// This throws away every connection's plans, so they are warmed again.
			harness.Exec(b, s.SuperuserURL, `ANALYZE`)
			fileBreaches(b, s.URL, firms, warmUp)

			before, used, began := entries(b, s), usageOf(b, s), time.Now()
			writes := fileBreaches(b, s.URL, firms, period)
			rate, added := writes/time.Since(began).Seconds(), entries(b, s)-before
			usedAfter := usageOf(b, s)
			firms[0].Verified()
			s.Stop()

			tps := newBaseline(b, cluster.Program("pgbench"), s.SuperuserURL, size.tenants).run()
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(rate/tps, "ratio")
			b.ReportMetric(rate, "writes/s")
			b.ReportMetric(tps, "pgbench-tps")
			b.ReportMetric(added/writes, "entries/write")
			b.ReportMetric(float64((usedAfter.server-used.server).Microseconds())/writes, "go-µs/write")
			b.ReportMetric(float64((usedAfter.database-used.database).Microseconds())/writes, "postgres-µs/write")
		})
	}
}

// start runs a server as serve does: on the real clock, signing, and logging each request.
func start(b *testing.B) (*harness.Server, *localpg.Cluster) {
	auth.HashMemory = 64 // Passwords are hashed only in setting up.
	log, err := os.Create(filepath.Join(b.TempDir(), "server.log"))
	check(b, err)
	b.Cleanup(func() { check(b, log.Close()) })
	slog.SetDefault(slog.New(slog.NewJSONHandler(log, nil)))
	database, cluster := harness.OwnDatabase(b, localpg.Options{Dir: b.TempDir()})
	stamps := httptest.NewServer(logtest.NewAuthority(b, "Example TSA"))
	b.Cleanup(stamps.Close)
	var authority tsa.Authority
	check(b, authority.UnmarshalText([]byte(stamps.URL)))
	return harness.StartOn(b, database, func(c *app.Config) { c.Now, c.TSA = nil, []tsa.Authority{authority} }), cluster
}

func entries(b *testing.B, s *harness.Server) float64 {
	return harness.Column[float64](b, harness.Connect(b, s.SuperuserURL), `SELECT sum(size)::float8 FROM log_heads`)[0]
}

// fileBreaches has each client write to firms at random for a time, and returns how many writes were made.
func fileBreaches(b *testing.B, url string, firms []firm, d time.Duration) float64 {
	transport := &http.Transport{MaxIdleConnsPerHost: clients}
	defer transport.CloseIdleConnections()
	var writes atomic.Int64
	var writers errgroup.Group
	end := time.Now().Add(d)
	for i := range clients {
		random := rand.New(rand.NewPCG(uint64(i), uint64(d)))
		writers.Go(func() error {
			for time.Now().Before(end) {
				f := firms[random.IntN(len(firms))]
				if err := f.fileBreach(transport, url, f.ars[random.IntN(len(f.ars))].ID); err != nil {
					return err
				}
				writes.Add(1)
			}
			return nil
		})
	}
	check(b, writers.Wait())
	return float64(writes.Load())
}

// fileBreach sends what the desktop app does.
func (f firm) fileBreach(transport http.RoundTripper, url string, ar uuid.UUID) error {
	request, err := http.NewRequest(http.MethodPost, url+"/api/breaches", strings.NewReader(breach(ar, time.Now().Add(-time.Hour))))
	if err != nil {
		return err
	}
	request.Header.Set("Cookie", api.SessionCookie+"="+f.Cookie)
	request.Header.Set(api.HeaderCSRF, f.Me.CSRFToken)
	request.Header.Set(api.HeaderStepUp, f.stepUp)
	request.Header.Set(api.HeaderIdempotency, uuid.NewString())
	response, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusCreated {
		return fmt.Errorf("%s: %s", response.Status, reply)
	}
	return err
}

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
