//go:build linux

package bench

import (
	"bufio"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"
)

func (s *bench) windowJobs(b *testing.B) {
	b.Run("real-window", s.realWindow)
	// What happens within the window is timed by its own package, which can see when a screen is whole.
	inside := exec.Command("go", "test", "../ui", "-run", "^$", "-bench", "Window", "-benchtime", "1x")
	inside.Env = append(os.Environ(), "COUNTERFOIL_BENCH_REPLICA="+s.replica)
	output, err := inside.CombinedOutput()
	if err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	for line := range strings.Lines(string(output)) {
		if name, ok := strings.CutPrefix(line, "BenchmarkWindow"); ok && strings.Contains(line, "\t") {
			_, err := os.Stdout.WriteString(b.Name() + "/window" + name)
			check(b, err)
		}
	}
}

// realWindow starts the window on a virtual display, and goes through its pages while it re-verifies.
func (s *bench) realWindow(b *testing.B) {
	b.Setenv("DISPLAY", startDisplay(b))
	b.Setenv("HOME", b.TempDir())
	xdotool := func(args ...string) {
		if output, err := exec.Command("timeout", append([]string{"60", "xdotool"}, args...)...).CombinedOutput(); err != nil {
			b.Fatalf("xdotool %s: %v\n%s", args, err, output)
		}
	}
	window := program("counterfoil-desktop", "--replica", s.replica)
	began := time.Now()
	check(b, window.Start())
	defer stop(window)
	// The title names the firm once the overview is drawn.
	for exec.Command("xdotool", "search", "--name", "FRN").Run() != nil && time.Since(began) < time.Minute {
		time.Sleep(20 * time.Millisecond)
	}
	b.ReportMetric(time.Since(began).Seconds(), "launch-s")
	xdotool("search", "--name", "FRN", "windowfocus", "--sync")
	for range 2 {
		// For an officer, these keys go to the overview, six lists and the log.
		for page := range strings.FieldsSeq("ctrl+1 ctrl+2 ctrl+3 ctrl+4 ctrl+5 ctrl+6 ctrl+7 alt+shift+1") {
			xdotool("key", page, "sleep", "0.7", "key", "Down", "sleep", "0.3")
		}
		xdotool("key", "ctrl+k", "sleep", "0.5", "type", "fee disclosure")
		xdotool("sleep", "1", "key", "Escape", "sleep", "0.5")
	}
	awaitQuiet(b)
	b.ReportMetric(peakMB(window.Process.Pid), "MB")
	// A text cursor is what would keep a window painting, so each wait begins with one in sight.
	xdotool("key", "ctrl+2", "sleep", "1", "key", "ctrl+f", "sleep", "2")
	b.ReportMetric(idleCPU(b, window.Process.Pid), "idle-%cpu")
	xdotool("key", "ctrl+l", "sleep", "2")
	b.ReportMetric(idleCPU(b, window.Process.Pid), "locked-%cpu")
	b.ReportMetric(0, "ns/op")
}

// idleCPU returns the percentage of one core that a process uses over 20 seconds. It counts
// the process's own time, so other work on the machine does not add to it.
func idleCPU(b *testing.B, pid int) float64 {
	const wait, ticksPerSecond = 20 * time.Second, 100
	ticks := func() (total float64) {
		stat, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
		check(b, err)
		// The times in user and kernel mode are the 12th and 13th fields after the program's name.
		_, afterName, _ := strings.Cut(string(stat), ") ")
		for _, field := range strings.Fields(afterName)[11:13] {
			n, err := strconv.ParseFloat(field, 64)
			check(b, err)
			total += n
		}
		return total
	}
	before := ticks()
	time.Sleep(wait)
	return 100 * (ticks() - before) / ticksPerSecond / wait.Seconds()
}

func startDisplay(b *testing.B) string {
	// Left to itself, it would reset whenever xdotool was the last to leave, and refuse the window.
	display := exec.Command("Xvfb", "-noreset", "-displayfd", "1", "-screen", "0", "1366x768x24")
	said, err := display.StdoutPipe()
	check(b, err)
	check(b, display.Start())
	b.Cleanup(func() { stop(display) })
	number, err := bufio.NewReader(said).ReadString('\n')
	check(b, err)
	return ":" + strings.TrimSpace(number)
}

func stop(cmd *exec.Cmd) {
	_ = cmd.Process.Signal(os.Interrupt) // It may have ended already.
	_ = cmd.Wait()
}
