package ui

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/ui/widget"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// BenchmarkWindow times what a user does, from the key to the screen being laid out
// whole, on Fyne's test canvas. Painting is the graphics card's work, and is left out.
func BenchmarkWindow(b *testing.B) {
	ws, u := demotest.BenchReplica(b), newUser(b, newApp(b))
	w := &timedUser{user: u, rand: rand.New(rand.NewPCG(1, 2))}
	b.Run("first-screen", func(b *testing.B) {
		began := time.Now()
		u.open(ws)
		w.until(func() bool { return u.session.View != nil })
		b.ReportMetric(float64(time.Since(began).Milliseconds()), "ms")
		b.ReportMetric(0, "ns/op")
	})
	// The re-verifying that the opening began is still running, so its end cannot be waited for.
	b.Run("list-while-reverifying", func(b *testing.B) {
		var times []time.Duration
		for u.session.checking {
			began := time.Now()
			w.openList()
			times = append(times, time.Since(began))
			w.until(func() bool { return time.Since(began) > 200*time.Millisecond })
		}
		reportTimes(b, times)
	})
	u.settle()
	for _, job := range []struct {
		name string
		// prepare returns the step that is timed.
		prepare func() func()
	}{
		{"list", func() func() { return w.openList }}, {"sort", w.sort}, {"filter", w.filter}, {"record", w.record},
		{"log", w.log}, {"search", w.search}, {"date", w.date},
	} {
		b.Run(job.name, func(b *testing.B) {
			times := make([]time.Duration, 100)
			for i := range times {
				step := job.prepare()
				u.settle()
				began := time.Now()
				step()
				u.settle()
				times[i] = time.Since(began)
			}
			u.CloseDialogs()
			reportTimes(b, times)
		})
	}
}

func reportTimes(b *testing.B, times []time.Duration) {
	if len(times) == 0 {
		b.Skip("it was over too soon")
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "p50-ms")
	b.ReportMetric(times[len(times)*95/100].Seconds()*1000, "p95-ms")
	b.ReportMetric(0, "ns/op")
}

// A timedUser does things at random.
type timedUser struct {
	*user
	rand *rand.Rand
}

// until does the window's work, without waiting for what runs in the background.
func (w *timedUser) until(done func() bool) {
	for !done() {
		if !w.drain() {
			time.Sleep(time.Millisecond)
		}
	}
}

func oneOf[T any](w *timedUser, all ...T) T { return all[w.rand.IntN(len(all))] }

func (w *timedUser) openList() {
	kind := oneOf(w, record.ARs, record.Breaches, record.Reviews, record.MIReturns, record.ConductEvents)
	w.session.OpenList(view.Query{Kind: kind.Route})
}

func (w *timedUser) anyList() *widget.Grid {
	w.openList()
	w.settle()
	return w.session.current.keys.Grid
}

func (w *timedUser) sort() func() {
	grid := w.anyList()
	return func() { grid.OnSort(w.rand.IntN(len(grid.Row(0)))) }
}

// typing returns what has been typed so far of some words.
func (w *timedUser) typing() string {
	words := oneOf(w, "transferred 41", "fee disclosure", "mortgage", "complaint upheld", "example officer", "zebra crossing", "2026")
	return words[:1+w.rand.IntN(len(words))]
}

func (w *timedUser) filter() func() {
	w.anyList()
	filter := w.box("Filter…")
	return func() { filter.SetText(w.typing()) }
}

func (w *timedUser) record() func() {
	grid := w.anyList()
	w.tab(oneOf(w, "Details", "History"))
	return func() { grid.Choose(w.rand.IntN(grid.Len())) }
}

func (w *timedUser) log() func() {
	someAR := w.session.View.Newest(record.ARs, uuid.Nil)
	return func() {
		w.session.OpenLog(oneOf(w, replica.Filter{}, replica.Filter{SubjectType: record.Breaches.Name},
			replica.Filter{AR: someAR.Outline(w.rand.IntN(someAR.Len())).ID}, replica.Filter{Actions: record.ActionsOfClass(string(record.Warning))}))
	}
}

func (w *timedUser) search() func() {
	w.CloseDialogs()
	w.session.search()
	entry := first[*widget.Entry](w.user)
	return func() { entry.SetText(w.typing()) }
}

// date goes to today half the time, since the demo's growth is all dated then.
func (w *timedUser) date() func() {
	w.session.Visit("Overview")
	today := day.Of(w.session.Latest.Now)
	return func() { w.session.setAsOf(oneOf(w, today, today.AddDays(-w.rand.IntN(1000)))) }
}
