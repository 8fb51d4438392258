package cli

import (
	"os"
	"runtime/debug"
)

// spareMemory is for a command that holds much of a log at once. Go lets its heap double between
// collections, which a laptop may not have room for, so this collects sooner unless GOGC is set.
func spareMemory() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(40)
	}
}
