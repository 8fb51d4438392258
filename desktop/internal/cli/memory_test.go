package cli

import (
	"runtime"
	"runtime/debug"
	"testing"
)

func TestTheMemoryLimitMakesRoomForWhatIsLive(t *testing.T) {
	followLiveHeap()
	held := make([]byte, 2*memoryBudget)
	// A cleanup runs some time after its collection, on a goroutine of its own.
	for range 1000 {
		runtime.GC()
		if debug.SetMemoryLimit(-1) > int64(len(held)) {
			break
		}
	}
	if limit := debug.SetMemoryLimit(-1); limit < memoryLimit(int64(len(held))) || limit > 16*memoryBudget {
		t.Errorf("with %d bytes live, the limit is %d", len(held), limit)
	}
	runtime.KeepAlive(held)
}
