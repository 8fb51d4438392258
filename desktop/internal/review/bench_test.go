package review_test

import (
	"testing"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/replicatest"
)

// These are for profiling, on the replica that COUNTERFOIL_BENCH_REPLICA names.

func BenchmarkReverify(b *testing.B) {
	w := demotest.BenchReplica(b)
	for b.Loop() {
		replicatest.Check(b, w.Replica.Check(b.Context(), nil))
	}
}

func BenchmarkChecks(b *testing.B) {
	v, err := demotest.BenchReplica(b).View("")
	replicatest.Check(b, err)
	for b.Loop() {
		_, err := checks.Run(b.Context(), v, checks.Options{}, nil)
		replicatest.Check(b, err)
	}
}
