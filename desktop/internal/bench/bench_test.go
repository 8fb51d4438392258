//go:build linux

package bench

import (
	"cmp"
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

var (
	sizes = flag.String("entries", "100000", "the sizes of log to measure, smallest first")
	kept  = flag.String("demos", "", "a folder in which to keep the grown demos, so that the next run need not grow them")
)

// A shape is one sort of log, and the demo's flags that grow it.
type shape struct {
	name  string
	flags []string
}

var shapes = []shape{{"usual", nil}, {"records", []string{"--mostly-records"}}}

// A bench is the demo at one size, and a replica of it.
type bench struct {
	demo          *demotest.Demo
	firm          demotest.Firm
	replica, pack string
	// earlier is each job's time at the size before, and small the everyday jobs' on a small firm.
	earlier map[string]time.Duration
	small   everyday
	// lastSignIn is the latest moment at which a code may have been used.
	lastSignIn time.Time
}

func BenchmarkJobs(b *testing.B) {
	b.Setenv("COUNTERFOIL_PASSPHRASE", demotest.Passphrase)
	s := &bench{demo: demotest.StartIn(b, programPath("counterfoil-server"), b.TempDir(), "--small")}
	awaitQuiet(b)
	small := s.demo.Replica(b, s.demo.Firms[1], record.Officer)
	s.lastSignIn = time.Now()
	s.small = s.everyday(b, small, s.demo.Firms[1])
	s.demo.Stop()
	for _, shape := range shapes {
		s.earlier = map[string]time.Duration{}
		for size := range strings.FieldsSeq(*sizes) {
			name := shape.name + "-" + size
			b.Run(name, func(b *testing.B) {
				s.grow(b, filepath.Join(cmp.Or(*kept, b.TempDir()), name), append(shape.flags, "--events", size))
				s.jobs(b)
			})
		}
	}
}

func (s *bench) grow(b *testing.B, dir string, flags []string) {
	s.demo = demotest.StartIn(b, programPath("counterfoil-server"), dir, flags...)
	s.firm, s.lastSignIn = s.demo.Firms[0], time.Now()
	awaitQuiet(b)
	// Its peak memory should be that of serving, and not of making history.
	s.demo.Restart(b)
	awaitQuiet(b)
}

func (s *bench) jobs(b *testing.B) {
	dir := b.TempDir()
	s.replica, s.pack = filepath.Join(dir, "replica"), filepath.Join(dir, "pack")
	zipped, lines, key := s.pack+".zip", filepath.Join(s.pack, "entries.jsonl"), s.firm.Key.String()
	opened, bare := filepath.Join(dir, "opened"), bareCopy{filepath.Join(dir, "bare")}
	command := func(args ...string) func() usage { return func() usage { return s.counterfoil(b, args...) } }
	tool := func(name string, args ...string) func() usage {
		return func() usage { return run(b, exec.Command(name, args...)) }
	}
	// afresh is for a job that makes a folder.
	afresh := func(folder string, job func() usage) func() usage {
		return func() usage {
			check(b, os.RemoveAll(folder))
			awaitQuiet(b)
			return job()
		}
	}

	var serverMB float64
	sync := func() usage {
		used := s.firstSync(b)
		if serverMB == 0 {
			serverMB = peakMB(s.demo.Process.Pid)
			s.counterfoil(b, "export", "--replica", s.replica, "--out", zipped)
			unzip(b, zipped, s.pack)
		}
		return used
	}
	filled := inTurn(3, afresh(s.replica, sync), afresh(opened, command("open", zipped, "--key", key, "--replica", opened)),
		afresh(bare.dir, func() usage { return usage{wall: timed(func() { bare.insert(b, lines) })} }))
	s.report(b, "first-sync", filled[0], filled[2].wall, figure{serverMB, "server-MB"})
	s.report(b, "open", filled[1], filled[2].wall)

	awaitQuiet(b)
	const pipeline = `set -o pipefail; unzip -p "$0" entries.jsonl | openssl dgst -sha256`
	ofZip := inTurn(3, command("verify", zipped, "--key", key), tool("bash", "-c", pipeline, zipped))
	s.report(b, "verify-zip", ofZip[0], ofZip[1].wall)
	ofFolder := inTurn(5, command("verify", s.pack, "--key", key), tool("openssl", "dgst", "-sha256", lines))
	s.report(b, "verify-folder", ofFolder[0], ofFolder[1].wall)
	read := inTurn(3, command("checks", "--replica", s.replica), command("verify", "--replica", s.replica),
		func() usage { return usage{wall: timed(func() { bare.scan(b) })} })
	s.report(b, "reverify", read[1], read[2].wall)
	s.report(b, "checks", read[0], read[1].wall)
	s.everydayJobs(b)
	s.windowJobs(b)
}

// A figure is one that goes with a job's times.
type figure struct {
	value float64
	unit  string
}

// report gives a job's time, its baseline's, their ratio, and its growth since the size before.
func (s *bench) report(b *testing.B, name string, job usage, baseline time.Duration, others ...figure) {
	b.Run(name, func(b *testing.B) {
		for _, f := range others {
			b.ReportMetric(f.value, f.unit)
		}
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

func (s *bench) firstSync(b *testing.B) usage {
	account := s.firm.Account(record.Officer)
	typed := s.freshCredentials(b, account)
	sync := program("counterfoil", "sync", "--replica", s.replica, "--server", s.demo.URL, "--firm", s.firm.Slug,
		"--email", account.Email, "--key", s.firm.Key.String())
	sync.Env = append(os.Environ(), "COUNTERFOIL_PASSWORD="+typed.Password, "COUNTERFOIL_CODE="+typed.Code)
	return run(b, sync)
}

func (s *bench) counterfoil(b *testing.B, args ...string) usage {
	return run(b, program("counterfoil", args...))
}

func program(name string, args ...string) *exec.Cmd {
	return exec.Command(programPath(name), args...)
}

func programPath(name string) string { return filepath.Join("..", "..", "..", "bin", name) }
