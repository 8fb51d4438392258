package review

import (
	"runtime/debug"
	"sync"
)

// tightPercent is how far the heap may grow between collections while a window runs the checks.
const tightPercent = 12

// collector counts the jobs that want it tight. There is one for the whole program, which may have several windows.
var collector struct {
	sync.Mutex
	jobs, usualPercent int
}

// collectOften trades time for memory until its result is called. A window's checks hold every
// record beside the index, which its other pages still need, so they are its peak.
func collectOften() (undo func()) {
	collector.Lock()
	defer collector.Unlock()
	if collector.jobs++; collector.jobs == 1 {
		collector.usualPercent = debug.SetGCPercent(tightPercent)
	}
	return func() {
		collector.Lock()
		defer collector.Unlock()
		if collector.jobs--; collector.jobs == 0 {
			debug.FreeOSMemory()
			debug.SetGCPercent(collector.usualPercent)
		}
	}
}
