package replica

import (
	"iter"
	"runtime"
	"slices"
)

// between yields the seqs from one up to, but not including, another.
func between(from, below int64) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for seq := from; seq < below && yield(seq); seq++ {
		}
	}
}

// pages groups seqs. The first pages are short, for a reader who wants only a few.
func pages(seqs iter.Seq[int64]) iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		page, size := []int64(nil), 64
		for seq := range seqs {
			page = append(page, seq)
			if len(page) == size {
				if !yield(page) {
					return
				}
				page, size = nil, min(2*size, pageSize)
			}
		}
		if page != nil {
			yield(page)
		}
	}
}

// mapInOrder runs work on each job on every core, a few jobs ahead of the caller, and
// yields the results in order. It ends at the first error, and leaves nothing running.
// It gets ahead only as the caller goes on, since many want no more than the first result.
func mapInOrder[Job, T any](jobs iter.Seq[Job], work func(Job) ([]T, error)) iter.Seq2[T, error] {
	type result struct {
		items []T
		err   error
	}
	return func(yield func(T, error) bool) {
		var running []chan result
		defer func() {
			for _, done := range running {
				<-done
			}
		}()
		yieldOldest := func() bool {
			oldest := <-running[0]
			running = running[1:]
			if oldest.err != nil {
				yield(*new(T), oldest.err)
				return false
			}
			return !slices.ContainsFunc(oldest.items, func(item T) bool { return !yield(item, nil) })
		}
		atOnce := 1
		for job := range jobs {
			done := make(chan result, 1)
			go func() {
				items, err := work(job)
				done <- result{items, err}
			}()
			running = append(running, done)
			if len(running) < atOnce {
				continue
			}
			if !yieldOldest() {
				return
			}
			atOnce = min(atOnce+1, readers)
		}
		for len(running) > 0 && yieldOldest() {
		}
	}
}

// readers is how many pages are read at once.
var readers = min(runtime.GOMAXPROCS(0), 6) + 1
