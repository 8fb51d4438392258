//go:build unix

package command_test

import (
	"bufio"
	"io"
	"net/http"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A process is a running server.
type process struct {
	*exec.Cmd
	url, controlURL string
	// log waits for the process to end, and returns all that it logged.
	log func() string
}

func (o operator) serve(instance string) process {
	p := process{Cmd: o.command("serve", "--listen", "127.0.0.1:0", "--control-listen", "127.0.0.1:0", "--instance", instance,
		"--rate-writes", "100000", "--rate-lists", "100000", "--rate-checkpoints", "100000",
		"--rate-sign-ins", "100", "--limit-failed-sign-ins", "4")}
	stderr, err := p.StderrPipe()
	check(o.t, err)
	check(o.t, p.Start())
	lines := bufio.NewReader(stderr)
	first, _ := lines.ReadString('\n')
	p.log = sync.OnceValue(func() string {
		rest, _ := io.ReadAll(lines) // However it ends.
		_ = p.Wait()
		return first + string(rest)
	})
	go p.log()
	o.t.Cleanup(func() { p.kill() })
	var serving struct {
		Address string `json:"address"`
		Control string `json:"control"`
	}
	if json.Unmarshal([]byte(first), &serving) != nil || serving.Control == "" {
		o.t.Fatalf("the server said %s", first)
	}
	p.url, p.controlURL = "http://"+serving.Address, "http://"+serving.Control
	return p
}

func (p process) kill() (log string) {
	_ = p.Process.Kill() // It may have ended already.
	return p.log()
}

// write adds up to n ARs, until the server stops answering, and sends on the seq of each that it acknowledged.
func (p process) write(t *testing.T, c *harness.Client, stepUp string, n int, acknowledged chan<- int64) {
	for range n {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, p.url+"/api/ars",
			strings.NewReader(`{"legalName":"Example Ltd","type":"IAR"}`))
		request.Header.Set("Cookie", api.SessionCookie+"="+c.Cookie)
		request.Header.Set(api.HeaderCSRF, c.Me.CSRFToken)
		request.Header.Set(api.HeaderStepUp, stepUp)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			return
		}
		seq, err := strconv.ParseInt(response.Header.Get(api.HeaderSeq), 10, 64)
		_ = response.Body.Close()
		if err != nil {
			t.Errorf("a write got %s", response.Status)
			return
		}
		acknowledged <- seq
	}
}

func TestTwoServersKeepOneChainShareLockoutsAndJobsAndSurviveAKill(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	firm := s.NewFirm("example")
	s.Advance(time.Since(s.Now()) - time.Minute) // The two codes that follow bring it up to the real clock.
	admin := firm.Admin.SignIn()
	stepUp := admin.StepUp()
	s.Stop()
	o := operator{s.Database, t}
	one, two := o.serve("one"), o.serve("two")

	harness.Await(t, s.SuperuserURL,
		`SELECT coalesce(bool_and(state = 'completed'), false) FROM river.river_job WHERE args ->> 'job' = 'retention'`)
	runs := 0
	for _, p := range []process{one, two} {
		metrics := s.Stranger().At(p.controlURL).Get("/metrics").Content
		if found := regexp.MustCompile(`job_runs_total\{name="retention",result="ok"} (\d+)`).FindSubmatch(metrics); found != nil {
			n, _ := strconv.Atoi(string(found[1]))
			runs += n
		}
	}
	days := harness.Column[int](t, harness.Connect(t, s.SuperuserURL),
		`SELECT count(DISTINCT args) FROM river.river_job WHERE args ->> 'job' = 'retention'`)[0]
	if runs != days {
		t.Errorf("a daily job ran %d times in %d days", runs, days)
	}

	guess := api.SignIn{Firm: firm.Slug, Email: firm.Officer.Email, Password: "an example wrong password"}
	for _, p := range []process{one, two, one, two} {
		s.Stranger().At(p.url).Do(http.MethodPost, "/api/auth/session", guess).Refused(http.StatusUnauthorized, refusal.BadCredentials)
	}
	s.Stranger().At(one.url).Do(http.MethodPost, "/api/auth/session", guess).Refused(http.StatusTooManyRequests, refusal.LockedOut)

	acknowledged := make(chan int64)
	var writers sync.WaitGroup
	for range 3 {
		writers.Go(func() { one.write(t, admin, stepUp, 10_000, acknowledged) })
		writers.Go(func() { two.write(t, admin, stepUp, 20, acknowledged) })
	}
	go func() { writers.Wait(); close(acknowledged) }()
	var seqs []int64
	for seq := range acknowledged {
		seqs = append(seqs, seq)
		if len(seqs) == 70 { // More than the second server's share.
			one.kill()
		}
	}
	seqs = append(seqs, admin.At(two.url).Post("/api/ars", `{"legalName":"Example Survivor Ltd","type":"IAR"}`).
		Want(http.StatusCreated).Seq())
	s.Advance(time.Since(s.Now()))
	admin.At(two.url).Verified()
	admin.At(o.serve("one").url).Verified()
	log := firm.Log()
	slices.Sort(seqs)
	for i, seq := range seqs {
		if log[seq].Parsed.SubjectType != record.ARs.Name || i > 0 && seqs[i-1] == seq {
			t.Errorf("the write acknowledged as entry %d is lost", seq)
		}
	}
	mustBeCleanLog(t, one.log()+two.kill(), admin.Cookie, admin.Me.CSRFToken,
		admin.Me.Replica.Credential, stepUp, guess.Password, guess.Email)
}

// mustBeCleanLog checks that each line is JSON, that each request has an id, and that no secret is there.
func mustBeCleanLog(t *testing.T, log string, secrets ...string) {
	t.Helper()
	for line := range strings.Lines(log) {
		var entry struct {
			Message string `json:"msg"`
			Request string `json:"request"`
		}
		if err := json.Unmarshal([]byte(line), &entry); err != nil || entry.Message == "request" && entry.Request == "" {
			t.Errorf("the server logged %s", line)
		}
	}
	for i, secret := range secrets {
		if strings.Contains(log, secret) {
			t.Errorf("secret %d is in the log", i)
		}
	}
}
