package replica

import (
	"slices"
	"sync/atomic"
	"testing"
)

func TestNothingIsReadAheadForACallerWhoWantsOnlyTheFirstResult(t *testing.T) {
	var worked atomic.Int64
	results := mapInOrder(between(0, 100), func(job int64) ([]int64, error) {
		worked.Add(1)
		return []int64{job}, nil
	})
	for _, err := range results {
		check(t, err)
		break
	}
	if worked.Load() != 1 {
		t.Errorf("%d jobs were done for the first result", worked.Load())
	}
	var all []int64
	for result, err := range results {
		check(t, err)
		all = append(all, result)
	}
	if !slices.Equal(all, slices.Collect(between(0, 100))) {
		t.Errorf("the results are %v, want each in order", all)
	}
}
