package demotest

import (
	"os"
	"testing"

	"example.com/counterfoil/desktop/internal/review"
)

// BenchReplica opens the replica in the folder that COUNTERFOIL_BENCH_REPLICA names,
// with COUNTERFOIL_PASSPHRASE. With no such folder it skips the benchmark.
func BenchReplica(b *testing.B) *review.Review {
	b.Helper()
	dir := os.Getenv("COUNTERFOIL_BENCH_REPLICA")
	if dir == "" {
		b.Skip("COUNTERFOIL_BENCH_REPLICA names no replica")
	}
	w, err := review.Open(dir, os.Getenv("COUNTERFOIL_PASSPHRASE"))
	must(b, err)
	b.Cleanup(func() { w.Close() })
	return w
}
