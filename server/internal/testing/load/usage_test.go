package load

import (
	"fmt"
	"os"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/counterfoil/server/internal/testing/harness"
)

// A usage is the processor time used so far by this process, which is the server and its clients, and by Postgres.
type usage struct{ server, database time.Duration }

func usageOf(b *testing.B, s *harness.Server) usage {
	used := usage{server: processorTime(b, os.Getpid())}
	const others = `SELECT pid FROM pg_stat_activity
		WHERE backend_type <> 'autovacuum worker' AND usename IS DISTINCT FROM current_user`
	for _, pid := range harness.Column[int](b, harness.Connect(b, s.SuperuserURL), others) {
		used.database += processorTime(b, pid)
	}
	return used
}

func processorTime(b *testing.B, pid int) time.Duration {
	const userField, systemField, tick = 11, 12, 10 * time.Millisecond
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	check(b, err)
	_, afterName, _ := strings.Cut(string(stat), ") ")
	fields := strings.Fields(afterName)
	return time.Duration(number(b, fields[userField])+number(b, fields[systemField])) * tick
}

// resetPeakMemory gives back the memory that this process does not need, and measures its peak afresh from there.
func resetPeakMemory(b *testing.B) {
	debug.FreeOSMemory()
	check(b, os.WriteFile("/proc/self/clear_refs", []byte("5"), 0))
}

// peakMemory returns the most that this process has had resident, in MB.
func peakMemory(b *testing.B) float64 {
	status, err := os.ReadFile("/proc/self/status")
	check(b, err)
	return number(b, regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindStringSubmatch(string(status))[1]) / 1024
}

func number(b *testing.B, text string) float64 {
	n, err := strconv.ParseFloat(text, 64)
	check(b, err)
	return n
}
