package view_test

import (
	"testing"

	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/view"
)

func benchView(b *testing.B) *view.View {
	v, err := demotest.BenchReplica(b).View("")
	replicatest.Check(b, err)
	return v
}

func BenchmarkSearch(b *testing.B) {
	v := benchView(b)
	replicatest.Check(b, v.Log.PrepareSearch())
	for _, typed := range []string{"a", "the", "suitability", "fee disclos", "payslips", `"the customer"`, `"customer the"`, "zzz"} {
		b.Run(typed, func(b *testing.B) {
			for b.Loop() {
				_, err := v.Search(typed, nil, 60)
				replicatest.Check(b, err)
			}
		})
	}
}

func BenchmarkGroupByAR(b *testing.B) {
	v := benchView(b)
	for _, kind := range []string{"breaches", "reviews", "mi-returns"} {
		list, err := v.Select(view.Query{Kind: kind})
		replicatest.Check(b, err)
		b.Run(kind, func(b *testing.B) {
			for b.Loop() {
				_, err := list.GroupBy("ar")
				replicatest.Check(b, err)
			}
		})
	}
}

func BenchmarkOverview(b *testing.B) {
	r := demotest.BenchReplica(b)
	for b.Loop() {
		v, err := r.View("")
		replicatest.Check(b, err)
		v.Overview()
	}
}
