package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

const (
	// memoryBudget is what Go may use before it need collect often. The program's code and
	// SQLite's cache come on top of it.
	memoryBudget = 200 << 20
	// leastRoomPercent is how far past what is live the heap may always grow, or it would be collected without end.
	leastRoomPercent = 20
	// excessRoomPercent is the further room for whatever is live beyond the budget. With the budget
	// lost, collecting so much so often would only make a long job several times longer.
	excessRoomPercent = 40
	// mostRoomPercent keeps a small job from using the whole budget.
	mostRoomPercent = 400
	// runtimeOverhead is roughly what Go's limit counts beside the heap's objects.
	runtimeOverhead = 16 << 20
)

// spareMemory is for a command that holds much of a log at once. Go lets its heap double between
// collections, which is needlessly often while the heap is small, and more than a laptop may have
// room for once it is large. This collects by a budget instead, unless GOGC or GOMEMLIMIT is set.
var spareMemory = sync.OnceFunc(func() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(mostRoomPercent)
		followLiveHeap()
	}
})

// followLiveHeap sets the limit for what is live now, and does so again after each collection.
func followLiveHeap() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetMemoryLimit(memoryLimit(int64(live[0].Value.Uint64())))
	// Nothing refers to the new pointer, so the next collection runs its cleanup.
	runtime.AddCleanup(new(*byte), func(struct{}) { followLiveHeap() }, struct{}{})
}

func memoryLimit(live int64) int64 {
	room := (live*leastRoomPercent + max(live-memoryBudget, 0)*excessRoomPercent) / 100
	return max(memoryBudget, live+room+runtimeOverhead)
}
