//go:build unix

package command_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"example.com/counterfoil/server/internal/localpg"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A retrier writes as a careful client does: under an idempotency key, until it is answered.
// It takes only an outage as a reason to try again, and never a 500.
type retrier struct {
	*harness.Client
	stepUp string
	server atomic.Pointer[process]
}

// addAR returns the seq that the server acknowledged.
func (r *retrier) addAR(ctx context.Context, name string) (int64, error) {
	reply, err := r.post(ctx, "/api/ars", fmt.Sprintf(`{"legalName":%q,"type":"IAR"}`, name),
		api.HeaderStepUp, r.stepUp, api.HeaderIdempotency, name)
	if err != nil {
		return 0, err
	}
	return strconv.ParseInt(reply.Get(api.HeaderSeq), 10, 64)
}

// post returns the headers of the reply that accepts a write. Its own headers are names and values in turn.
func (r *retrier) post(ctx context.Context, path, body string, headers ...string) (http.Header, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	for ; ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		request, _ := http.NewRequestWithContext(ctx, http.MethodPost, r.server.Load().url+path, strings.NewReader(body))
		request.Header.Set("Cookie", api.SessionCookie+"="+r.Cookie)
		request.Header.Set(api.HeaderCSRF, r.Me.CSRFToken)
		for header := range slices.Chunk(headers, 2) {
			request.Header.Set(header[0], header[1])
		}
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			continue
		}
		said, _ := io.ReadAll(response.Body) // It only explains a refusal.
		_ = response.Body.Close()
		if response.StatusCode < http.StatusMultipleChoices {
			return response.Header, nil
		} else if response.StatusCode != http.StatusServiceUnavailable && response.StatusCode != http.StatusBadGateway {
			return nil, fmt.Errorf("%s was refused with %s: %s", path, response.Status, said)
		}
	}
	return nil, ctx.Err()
}

// restart kills the retrier's server, if it has one, and gives it another.
func (r *retrier) restart(o operator, instance string) {
	if old := r.server.Load(); old != nil {
		old.kill()
	}
	r.server.Store(new(o.serve(instance)))
}

// A crashable is a cluster that no other test uses.
type crashable struct {
	*localpg.Cluster
	t *testing.T
}

func ownPostgres(t *testing.T) (*harness.Database, crashable) {
	database, cluster := harness.OwnDatabase(t, localpg.Options{Dir: t.TempDir(), Throwaway: true})
	return database, crashable{cluster, t}
}

// crash kills the WAL writer and the server's backends, so that Postgres loses its shared
// memory and has to replay its log. It returns once that is done.
func (c crashable) crash() {
	const victims = `SELECT pid FROM pg_stat_activity WHERE backend_type = 'walwriter' OR datname = 'example'`
	conn := harness.Connect(c.t, c.URL("postgres"))
	for _, pid := range harness.Column[int](c.t, conn, victims) {
		_ = syscall.Kill(pid, syscall.SIGKILL) // The first death brings the others down too.
	}
	ctx, cancel := context.WithTimeout(c.t.Context(), 2*time.Minute)
	defer cancel()
	_, _ = conn.WaitForNotification(ctx) // None comes: the connection ends.
	for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		if conn, err := pgx.Connect(ctx, c.URL("postgres")); err == nil {
			check(c.t, conn.Close(ctx))
			return
		}
	}
	c.t.Fatal("Postgres did not come back")
}

func TestNoWriteIsLostOrDoubledWhenTheServerOrPostgresIsKilled(t *testing.T) {
	t.Parallel()
	database, postgres := ownPostgres(t)
	s := harness.StartOn(t, database)
	firm := s.NewFirm("example")
	s.Advance(time.Since(s.Now()) - time.Minute) // The two codes that follow bring it up to the real clock.
	client := &retrier{Client: firm.Admin.SignIn()}
	client.stepUp = client.StepUp()
	s.Stop()
	restart := func() { client.restart(operator{s.Database, t}, "local") }
	restart()

	const batch = 12
	random := rand.New(rand.NewPCG(1, 0))
	seqs := make([]int64, 5*batch)
	name := func(i int) string { return fmt.Sprintf("Example-%d-Ltd", i) }
	for round, kill := range []func(){restart, postgres.crash, restart, postgres.crash, restart} {
		answered := make(chan error, batch)
		for i := round * batch; i < (round+1)*batch; i++ {
			go func() {
				var err error
				seqs[i], err = client.addAR(t.Context(), name(i))
				answered <- err
			}()
		}
		fatal := random.IntN(batch / 2)
		for n := range batch {
			check(t, <-answered)
			if n == fatal {
				time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
				kill()
			}
		}
	}

	s.Advance(time.Since(s.Now()))
	admin := client.At(client.server.Load().url)
	admin.Verified()
	if total := harness.Decode[api.Page[*record.AR]](admin.Get("/api/ars").Want(http.StatusOK)).Total; int(total) != len(seqs) {
		t.Errorf("%d writes made %d records", len(seqs), total)
	}
	lines := strings.Split(string(admin.Get("/api/sync/entries?from=0").Want(http.StatusOK).Content), "\n")
	for i, seq := range seqs {
		if body := lines[3*seq+1]; !strings.Contains(body, name(i)) {
			t.Errorf("%s was acknowledged as entry %d, which holds %s", name(i), seq, body)
		}
	}
}

const schema = `SELECT concat_ws(' ', oid::regclass, relkind, relforcerowsecurity, relacl) FROM pg_class
	WHERE relnamespace::regnamespace::text IN ('public', 'river') ORDER BY 1`

func TestAKilledMigrationIsFinishedByTheNext(t *testing.T) {
	t.Parallel()
	want := harness.Column[string](t, harness.Connect(t, harness.NewDatabase(t).SuperuserURL), schema)
	operator{harness.EmptyDatabase(t), t}.migrateDespite(want, false, func(migrate *os.Process) {
		_ = migrate.Kill()
	}) // It may have finished.
}

func TestAMigrationUnderWhichPostgresIsKilledIsFinishedByTheNext(t *testing.T) {
	t.Parallel()
	database, postgres := ownPostgres(t)
	want := harness.Column[string](t, harness.Connect(t, database.SuperuserURL), schema)
	harness.Empty(t, postgres.Cluster)
	operator{database, t}.migrateDespite(want, true, func(*os.Process) { postgres.crash() })
}

// migrateDespite has one kill in each quarter of the way that is left, by the number of tables and indexes made.
func (o operator) migrateDespite(want []string, killFailsIt bool, kill func(migrate *os.Process)) {
	t := o.t
	made := len(harness.Column[string](t, harness.Connect(t, o.SuperuserURL), schema))
	random, quarter := rand.New(rand.NewPCG(2, 0)), (len(want)-made)/4
	for i := range 4 {
		fatal, watcher := made+i*quarter+random.IntN(quarter), harness.Connect(t, o.SuperuserURL)
		migrate := o.command("migrate")
		check(t, migrate.Start())
		ended := make(chan error, 1)
		go func() { ended <- migrate.Wait() }()
		for len(ended) == 0 && len(harness.Column[string](t, watcher, schema)) <= fatal {
			time.Sleep(5 * time.Millisecond)
		}
		inTime := len(ended) == 0
		kill(migrate.Process)
		if err := <-ended; migrate.ProcessState.ExitCode() > 0 && (!killFailsIt || !inTime) {
			t.Fatalf("after %d kills, migrate failed: %v", i, err)
		}
	}

	o.run(0, "up to date", "migrate")
	if got := harness.Column[string](t, harness.Connect(t, o.SuperuserURL), schema); !slices.Equal(got, want) {
		t.Errorf("the schema is\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	o.run(0, "Created later.", creating("later", "990009")...)
}

func TestABurstOfSignInsIsAnsweredInBoundedMemory(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	s.Stop()
	server := operator{s.Database, t}.serve("local")

	const burst, limit = 64, 512 << 20 // Hashed all at once, they would take 1.2 GB.
	guess := api.SignIn{Firm: "example", Email: "nobody@example.com", Password: "an example wrong password"}
	var guessers sync.WaitGroup
	for range burst {
		guessers.Go(func() {
			s.Stranger().At(server.url).Do(http.MethodPost, "/api/auth/session", guess).
				Refused(http.StatusUnauthorized, refusal.BadCredentials)
		})
	}
	guessers.Wait()

	// The heap keeps its address space, so this is the most that it has ever held.
	found := regexp.MustCompile(`\ngo_memstats_heap_sys_bytes (\S+)`).
		FindSubmatch(s.Stranger().At(server.controlURL).Get("/metrics").Content)
	if found == nil {
		t.Fatal("the metrics do not give the heap's size")
	}
	if peak, err := strconv.ParseFloat(string(found[1]), 64); err != nil || peak > limit {
		t.Errorf("the heap reached %s bytes", found[1])
	}
}
