//go:build linux

package bench

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/shared/record"
)

var sizes = flag.String("entries", "100000", "the sizes of log to measure, smallest first")

// A bench is the demo at one size, and a replica of it.
type bench struct {
	demo          *demotest.Demo
	firm          demotest.Firm
	replica, pack string
	// earlier is each job's time at the size before, and small the everyday jobs' on the small firm.
	earlier map[string]time.Duration
	small   everyday
}

func BenchmarkJobs(b *testing.B) {
	b.Setenv("COUNTERFOIL_PASSPHRASE", demotest.Passphrase)
	demo := demotest.Start(b)
	s := &bench{demo: demo, firm: demo.Firms[0], earlier: map[string]time.Duration{}}
	awaitQuiet(b)
	s.small = s.everyday(b, demo.Replica(b, demo.Firms[1], record.Officer), demo.Firms[1])
	for size := range strings.FieldsSeq(*sizes) {
		demo.Restart(b, "--events", size)
		awaitQuiet(b)
		// Its peak memory should be that of serving, and not of making history.
		demo.Restart(b)
		awaitQuiet(b)
		b.Run("entries="+size, s.jobs)
	}
}

func (s *bench) jobs(b *testing.B) {
	dir := b.TempDir()
	s.replica, s.pack = filepath.Join(dir, "replica"), filepath.Join(dir, "pack")
	sync, serverMB := s.firstSync(b)
	s.counterfoil(b, "export", "--replica", s.replica, "--out", s.pack+".zip")
	unzip(b, s.pack+".zip", s.pack)
	lines := filepath.Join(s.pack, "entries.jsonl")
	awaitQuiet(b)
	bare := bareCopy{filepath.Join(dir, "bare")}

	s.job(b, "first-sync", func(b *testing.B) (usage, time.Duration) {
		b.ReportMetric(serverMB, "server-MB")
		return sync, timed(func() { bare.insert(b, lines) })
	})
	s.job(b, "verify", func(b *testing.B) (usage, time.Duration) {
		return median(5, func() usage { return s.counterfoil(b, "verify", s.pack, "--key", s.firm.Key.String()) }),
			median(5, func() usage { return run(b, exec.Command("openssl", "dgst", "-sha256", lines)) }).wall
	})
	var reverify usage
	s.job(b, "reverify", func(b *testing.B) (usage, time.Duration) {
		reverify = median(3, func() usage { return s.counterfoil(b, "verify", "--replica", s.replica) })
		return reverify, median(3, func() usage { return usage{wall: timed(func() { bare.scan(b) })} }).wall
	})
	s.job(b, "checks", func(b *testing.B) (usage, time.Duration) {
		return median(3, func() usage { return s.counterfoil(b, "checks", "--replica", s.replica) }), reverify.wall
	})
	s.everydayJobs(b)
	s.windowJobs(b)
}

// job reports a job's time, its baseline's, their ratio, and its growth since the size before.
func (s *bench) job(b *testing.B, name string, measure func(*testing.B) (job usage, baseline time.Duration)) {
	b.Run(name, func(b *testing.B) {
		job, baseline := measure(b)
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(job.wall.Seconds(), "s")
		b.ReportMetric(baseline.Seconds(), "baseline-s")
		b.ReportMetric(job.wall.Seconds()/baseline.Seconds(), "ratio")
		if job.peakMB > 0 {
			b.ReportMetric(job.peakMB, "MB")
		}
		if earlier := s.earlier[name]; earlier > 0 {
			b.ReportMetric(job.wall.Seconds()/earlier.Seconds(), "growth")
		}
		s.earlier[name] = job.wall
	})
}

func (s *bench) firstSync(b *testing.B) (_ usage, serverMB float64) {
	account := s.firm.Account(record.Officer)
	typed := s.freshCredentials(b, account)
	sync := program("counterfoil", "sync", "--replica", s.replica, "--server", s.demo.URL, "--firm", s.firm.Slug, "--email", account.Email, "--key", s.firm.Key.String())
	sync.Env = append(os.Environ(), "COUNTERFOIL_PASSWORD="+typed.Password, "COUNTERFOIL_CODE="+typed.Code)
	return run(b, sync), peakMB(s.demo.Process.Pid)
}

func (s *bench) counterfoil(b *testing.B, args ...string) usage {
	return run(b, program("counterfoil", args...))
}

func program(name string, args ...string) *exec.Cmd {
	return exec.Command(filepath.Join("..", "..", "..", "bin", name), args...)
}
