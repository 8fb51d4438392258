//go:build linux

package bench

import (
	"os"
	"strconv"
	"strings"
	"testing"
	"time"
)

// BenchmarkWindow is the window's jobs alone, on an officer's replica that COUNTERFOIL_BENCH_REPLICA names.
func BenchmarkWindow(b *testing.B) {
	s := &bench{replica: os.Getenv("COUNTERFOIL_BENCH_REPLICA")}
	if s.replica == "" {
		b.Skip("COUNTERFOIL_BENCH_REPLICA names no replica")
	}
	s.windowJobs(b)
}

// windowJobs times the real window, on a virtual display that Mesa paints in software.
func (s *bench) windowJobs(b *testing.B) {
	b.Run("empty-window", func(b *testing.B) {
		u := openWindow(b, "Counterfoil")
		u.do(b, "Tab")
		// Fyne paints a whole window or none of it, and none has less in it than the welcome screen.
		timeAction(b, "floor", func(b *testing.B) []time.Duration { return []time.Duration{u.time(b, "Tab")} })
	})
	b.Run("window", func(b *testing.B) {
		began := time.Now()
		u := openWindow(b, "FRN", "--replica", s.replica) // The title names the firm once the overview is drawn.
		launch := time.Since(began)
		u.do(b) // It re-verifies.
		// The checks come first, so that the rest is timed and weighed with their results in memory.
		b.Run("checks", u.checks)
		timeAction(b, "list", u.openLists)
		timeAction(b, "sort", u.sort)
		timeAction(b, "filter", u.filter)
		timeAction(b, "record", u.openRecords)
		timeAction(b, "log", u.turnLog)
		timeAction(b, "search", u.search)
		timeAction(b, "date", u.changeDate)
		b.Run("whole", func(b *testing.B) {
			b.ReportMetric(launch.Seconds(), "launch-s")
			b.ReportMetric(peakMB(u.pid), "MB")
			// A text cursor is what would keep a window painting, so each wait begins with one in sight.
			u.do(b, lists[0], "ctrl+f")
			b.ReportMetric(u.idlePercent(b), "idle-%cpu")
			u.do(b, "ctrl+l")
			b.ReportMetric(u.idlePercent(b), "locked-%cpu")
			b.ReportMetric(0, "ns/op")
		})
	})
}

// These keys go to an officer's pages.
const overviewPage, checksPage, logPage = "ctrl+1", "alt+2", "alt+shift+1"

var lists = []string{"ctrl+3", "ctrl+4", "ctrl+5", "ctrl+6", "ctrl+7"}

var searches = []string{"transferred 41", "fee disclosure", "mortgage", "complaint upheld", "example officer",
	"zebra crossing", "2026"}

func (u *user) oneOf(all []string) string { return all[u.rand.IntN(len(all))] }

// reload has the window read the replica again and forget its pages, as it does after a sync that brings something.
func (u *user) reload(b *testing.B) {
	u.do(b, overviewPage, "ctrl+d")
	u.do(b, "ctrl+a", "BackSpace", "Return")
}

func (u *user) checks(b *testing.B) {
	b.ReportMetric(u.time(b, checksPage).Seconds(), "first-s")
	u.do(b, overviewPage, "F5")
	u.reload(b)
	b.ReportMetric(u.time(b, checksPage).Seconds(), "again-s")
	b.ReportMetric(peakMB(u.pid), "MB")
	b.ReportMetric(0, "ns/op")
}

func (u *user) openLists(b *testing.B) (times []time.Duration) {
	u.reload(b)
	for _, list := range lists {
		times = append(times, u.time(b, list))
	}
	return times
}

// sort sorts a list by each of its first three columns, in both directions.
func (u *user) sort(b *testing.B) (times []time.Duration) {
	u.do(b, u.oneOf(lists), "Escape")
	for range 3 {
		u.do(b, "Tab")
		times = append(times, u.time(b, " "), u.time(b, " "))
	}
	return times
}

// typeWords times each of the first few letters of some words, or the last few.
func (u *user) typeWords(b *testing.B) (times []time.Duration) {
	const few = 4
	words := u.oneOf(searches)
	start := u.rand.IntN(2) * (len(words) - few)
	u.retype(b, words[:start])
	for letter := range strings.SplitSeq(words[start:start+few], "") {
		times = append(times, u.time(b, letter))
	}
	return times
}

func (u *user) filter(b *testing.B) []time.Duration {
	u.do(b, u.oneOf(lists), "ctrl+f")
	defer u.retype(b, "")
	return u.typeWords(b)
}

// openRecords goes down a list by rows and by screens, and then turns to the record's next tab.
func (u *user) openRecords(b *testing.B) (times []time.Duration) {
	u.do(b, u.oneOf(lists), "Escape")
	for _, key := range []string{"Down", "PageDown", "Down", "PageDown", "ctrl+h"} {
		times = append(times, u.time(b, key))
	}
	return times
}

// turnLog goes to the pages of the log that end at some entries, and then sets and clears a filter by subject.
func (u *user) turnLog(b *testing.B) (times []time.Duration) {
	u.do(b, logPage, "ctrl+f", "Tab")
	for range 3 {
		u.retype(b, strconv.Itoa(1000+u.rand.IntN(99000)))
		times = append(times, u.time(b, "Return"))
	}
	u.do(b, "ctrl+a", "BackSpace", "shift+Tab", "shift+Tab", "shift+Tab", "shift+Tab", "shift+Tab")
	return append(times, u.time(b, "Right"), u.time(b, "Left"))
}

func (u *user) search(b *testing.B) []time.Duration {
	u.do(b, overviewPage, "ctrl+k")
	defer u.do(b, "Escape")
	return u.typeWords(b)
}

// changeDate goes to a day in the past, and back to today, on which all the demo's growth is dated.
func (u *user) changeDate(b *testing.B) (times []time.Duration) {
	for _, date := range []string{time.Now().AddDate(0, 0, -1-u.rand.IntN(1000)).Format(time.DateOnly), ""} {
		u.do(b, overviewPage, "ctrl+d")
		u.retype(b, date)
		times = append(times, u.time(b, "Return"))
	}
	return times
}
