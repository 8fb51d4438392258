//go:build linux

package bench

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// A usage is what a job took.
type usage struct {
	wall   time.Duration
	peakMB float64
}

func timed(job func()) time.Duration {
	began := time.Now()
	job()
	return time.Since(began)
}

// run runs a program to its end. Exit code 1 is a check's finding, and no failure to run.
func run(b *testing.B, cmd *exec.Cmd) (u usage) {
	b.Helper()
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	began := time.Now()
	check(b, cmd.Start())
	// The kernel's own figure at exit would include the memory of this process, from before the exec.
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for {
		select {
		case err := <-done:
			if err != nil && (cmd.Args[1] != "checks" || cmd.ProcessState.ExitCode() != 1 || !onlyWarns(complaint.String())) {
				b.Fatalf("%s: %v\n%s", cmd, err, &complaint)
			}
			u.wall = time.Since(began)
			return u
		case <-time.After(10 * time.Millisecond):
			u.peakMB = max(u.peakMB, peakMB(cmd.Process.Pid))
		}
	}
}

func onlyWarns(complaint string) bool {
	for line := range strings.Lines(complaint) {
		if !strings.HasPrefix(line, "Warning: ") {
			return false
		}
	}
	return true
}

var highWater = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peakMB returns the most resident memory that a process has had, or 0 if it has ended.
func peakMB(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	found := highWater.FindSubmatch(status)
	if found == nil {
		return 0
	}
	kB, _ := strconv.ParseFloat(string(found[1]), 64)
	return kB / 1024
}

// inTurn runs some jobs one after another, several times over, so that a slow spell of the machine's
// falls on each alike. It returns each one's median time and greatest memory.
func inTurn(rounds int, jobs ...func() usage) []usage {
	times, results := make([][]time.Duration, len(jobs)), make([]usage, len(jobs))
	for range rounds {
		for i, job := range jobs {
			used := job()
			times[i], results[i].peakMB = append(times[i], used.wall), max(results[i].peakMB, used.peakMB)
		}
	}
	for i := range results {
		slices.Sort(times[i])
		results[i].wall = times[i][rounds/2]
	}
	return results
}

// awaitQuiet lets the server's jobs, Postgres's vacuum and the disk finish, so that they are not timed.
func awaitQuiet(b *testing.B) {
	syscall.Sync()
	for range 90 {
		idle, total := cpuTime(b)
		time.Sleep(2 * time.Second)
		if nowIdle, nowTotal := cpuTime(b); nowIdle-idle > 0.9*(nowTotal-total) {
			return
		}
	}
	b.Log("The machine is busy, so these figures are not to be trusted.")
}

func cpuTime(b *testing.B) (idle, total float64) {
	stat, err := os.ReadFile("/proc/stat")
	check(b, err)
	for i, field := range strings.Fields(string(stat))[1:9] {
		ticks, err := strconv.ParseFloat(field, 64)
		check(b, err)
		if total += ticks; i == 3 {
			idle = ticks
		}
	}
	return idle, total
}

func unzip(b *testing.B, path, dir string) {
	zipped, err := zip.OpenReader(path)
	check(b, err)
	defer zipped.Close()
	check(b, os.CopyFS(dir, zipped))
}
