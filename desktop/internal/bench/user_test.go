//go:build linux

package bench

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// A user sits at the real window, and waits for it after each key.
type user struct {
	*display
	pid  int
	rand *rand.Rand
}

// openWindow starts the window, and returns once its title has the given text.
func openWindow(b *testing.B, title string, args ...string) *user {
	d := startDisplay(b)
	env := append(os.Environ(), "DISPLAY="+d.name, "HOME="+b.TempDir())
	window := program("counterfoil-desktop", args...)
	window.Env = env
	check(b, window.Start())
	b.Cleanup(func() { stop(window) })
	for began := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		focus := exec.Command("xdotool", "search", "--onlyvisible", "--name", title, "windowfocus")
		focus.Env = env
		if err := focus.Run(); err == nil {
			return &user{d, window.Process.Pid, rand.New(rand.NewPCG(1, 2))}
		} else if time.Since(began) > time.Minute {
			b.Fatalf("no window has %q in its title: %v", title, err)
		}
	}
}

// processorTime returns how much of it the window has used.
func (u *user) processorTime(b *testing.B) time.Duration {
	var used unix.Timespec
	check(b, unix.ClockGettime(int32(^u.pid<<3|2), &used)) // This is the clock that clock_getcpuclockid names.
	return time.Duration(used.Nano())
}

// The window has settled when it has drawn nothing, and all but slept, for three of Fyne's frames.
const settling, allButAsleep = 50 * time.Millisecond, 3 * time.Millisecond

// settle waits until the window has settled. It returns the time of the last frame that changed the
// picture, or zero if none did. So a frame that shows only a part of the result does not count.
func (u *user) settle(b *testing.B, picture uint64) (changed time.Time) {
	for {
		before := u.processorTime(b)
		select {
		case at := <-u.drawn:
			if now := u.picture(); now != picture {
				picture, changed = now, at
			}
		case <-time.After(settling):
			if u.processorTime(b)-before < allButAsleep {
				return changed
			}
		}
	}
}

// do presses keys one after another, and then waits.
func (u *user) do(b *testing.B, chords ...string) {
	for _, chord := range chords {
		u.press(chord)
		time.Sleep(2 * time.Millisecond) // GLFW drops a key that is pressed twice in one millisecond.
	}
	u.settle(b, 0)
}

// retype replaces the text in the box that has the focus.
func (u *user) retype(b *testing.B, text string) {
	u.do(b, append([]string{"ctrl+a", "BackSpace"}, strings.Split(text, "")...)...)
}

// time returns how long it is from a key to the frame that shows all that comes of it.
func (u *user) time(b *testing.B, chord string) time.Duration {
	// The window looks for keys sixty times a second, and a user is not in step with that.
	time.Sleep(time.Duration(u.rand.Int64N(int64(time.Second / 60))))
	picture, pressed := u.picture(), time.Now()
	u.press(chord)
	changed := u.settle(b, picture)
	if !changed.After(pressed) {
		b.Fatalf("%s changed nothing on the screen", chord)
	}
	return changed.Sub(pressed)
}

// idlePercent returns the percentage of one core that the window uses when it is left alone.
func (u *user) idlePercent(b *testing.B) float64 {
	const wait = 10 * time.Second
	before := u.processorTime(b)
	time.Sleep(wait)
	return 100 * (u.processorTime(b) - before).Seconds() / wait.Seconds()
}

// presses is how many times each action is timed, at the least.
const presses = 40

// timeAction repeats a round of keys until enough have been timed.
func timeAction(b *testing.B, name string, round func(*testing.B) []time.Duration) {
	b.Run(name, func(b *testing.B) {
		var times []time.Duration
		for len(times) < presses {
			times = append(times, round(b)...)
		}
		slices.Sort(times)
		b.ReportMetric(times[len(times)/2].Seconds()*1000, "p50-ms")
		b.ReportMetric(times[(len(times)*95+99)/100-1].Seconds()*1000, "p95-ms")
		b.ReportMetric(0, "ns/op")
	})
}
