// Package memtest holds code under test to a memory cap.
//
// Deprecated: Not for other programs. It is public only so that Counterfoil's own tests can share it.
package memtest

import (
	"runtime"
	"testing"
)

// MiB is the unit of a cap.
const MiB = 1 << 20

// Under fails the test if run allocates more than limit bytes. It counts all that
// the process allocates meanwhile, freed or not, so it bounds the peak from above
// and cannot be used beside parallel tests. Leave room for the race detector,
// under which a growing slice costs twice as much.
func Under(t testing.TB, limit uint64, run func()) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > limit {
		t.Errorf("allocated %.1f MiB, over the cap of %.1f MiB", float64(used)/MiB, float64(limit)/MiB)
	}
}
