package ui

import (
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
)

// readCalls returns how many read calls this thread has made, or 0 on a system that does not say.
func readCalls() (n int) {
	file, err := os.Open("/proc/thread-self/io")
	if err != nil {
		return 0
	}
	defer file.Close()
	var counters [512]byte
	size, _ := file.Read(counters[:])
	_, after, _ := strings.Cut(string(counters[:size]), "syscr:")
	_, _ = fmt.Sscan(after, &n)
	return n
}

// readsIn counts the read calls that f makes on its own thread. SQLite makes some for every query.
func readsIn(f func()) int {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := readCalls()
	f()
	return max(readCalls()-before-1, 0) // One is that of readCalls itself.
}

// waitsForEntries returns the stacks at which caller has ever waited for the replica's
// entries. Other goroutines read those ahead, so the thread's own count misses them.
func waitsForEntries(caller string) (stacks []string) {
	var profile strings.Builder
	_ = pprof.Lookup("block").WriteTo(&profile, 1)
	for stack := range strings.SplitSeq(profile.String(), "\n\n") {
		if strings.Contains(stack, caller) && strings.Contains(stack, "mapInOrder") {
			stacks = append(stacks, stack)
		}
	}
	return stacks
}

// onUIThread does some of the window's work, and fails the test if that reads the disk or the network.
// All that a user does in these tests goes through it.
func (u *user) onUIThread(f func()) {
	u.t.Helper()
	// Fyne reads the system's fonts when it first needs each, and again after a change of theme.
	before := u.App.Settings().Theme()
	for _, style := range []fyne.TextStyle{{}, {Bold: true}, {Monospace: true}} {
		fyne.MeasureText("a↑↓→…", 13, style)
	}
	if n := readsIn(f); n > 0 && u.App.Settings().Theme() == before {
		u.t.Errorf("the UI thread made %d read calls, on the way to:\n%.300s", n, u.text())
	}
}

func TestAReadOnTheUIThreadWouldBeNoticed(t *testing.T) {
	readCalls() // This is itself a read, so the next count cannot be 0 by chance.
	if readCalls() == 0 {
		t.Skip("this system does not count a thread's reads")
	}
	server, firm := startServer(t)
	s := connect(t, newApp(t), server, firm, firm.Admin).session
	for range 5 { // What has been cached must be noticed too.
		s.View.Actor()
		if readsIn(func() { _, _ = s.review.Papers.Findings() }) == 0 {
			t.Error("reading the working papers was not noticed")
		}
	}
	if waitsForEntries("view.(*View).Actor") == nil {
		t.Error("reading a record was not noticed")
	}
}
