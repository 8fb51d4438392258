package review_test

import (
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/shared/record"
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

// BenchmarkPreview drafts an edit to each breach in turn.
func BenchmarkPreview(b *testing.B) {
	v, err := demotest.BenchReplica(b).View("")
	replicatest.Check(b, err)
	breaches, err := v.List(record.Breaches, uuid.Nil)
	replicatest.Check(b, err)
	for i := 0; b.Loop(); i++ {
		draft := checks.Draft{Record: breaches[i%len(breaches)], Action: "breach.update", Actor: v.Actor(), At: v.Now}
		_, err := checks.Preview(b.Context(), v, checks.Options{}, draft)
		replicatest.Check(b, err)
	}
}
