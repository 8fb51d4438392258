package risk

import (
	"cmp"
	"slices"
	"time"
)

// Peers is what an AR is measured against: the firm's ARs as a whole. The zero
// value is a firm with no complaints and no file reviews.
type Peers struct {
	// benchmark is the complaints of the AR whose rate is the 95th percentile.
	benchmark complaints
	// medianScore is known only if reviewed is true.
	medianScore float64
	reviewed    bool
}

// Compare returns the firm's 95th percentile complaint rate, by nearest rank, and
// the median score of its file reviews, both over the 12 months to now.
func Compare(all []History, now time.Time) Peers {
	var r ranks
	year := yearTo(now)
	for _, h := range all {
		r.gather(ranksOf(h, year))
	}
	r.sort()
	return r.peers()
}

// ranks are the figures of one AR or more, from which peers are drawn.
type ranks struct {
	tallies []complaints
	scores  []int64
}

func ranksOf(h History, year window) ranks {
	r := ranks{tallies: []complaints{complaintsOf(h, year)}}
	for _, review := range scored(h, year) {
		r.scores = append(r.scores, *review.Score)
	}
	return r
}

func byRate(a, b complaints) int {
	return cmp.Or(cmp.Compare(a.rate(), b.rate()), cmp.Compare(a.cases, b.cases))
}

// gather adds more figures. The caller must sort r afterwards.
func (r *ranks) gather(more ranks) {
	r.tallies, r.scores = append(r.tallies, more.tallies...), append(r.scores, more.scores...)
}

func (r *ranks) sort() {
	slices.SortFunc(r.tallies, byRate)
	slices.Sort(r.scores)
}

// replace swaps one AR's figures, and keeps r sorted.
func (r *ranks) replace(was, now ranks) {
	r.tallies = replaced(r.tallies, was.tallies, now.tallies, byRate)
	r.scores = replaced(r.scores, was.scores, now.scores, cmp.Compare)
}

func replaced[T comparable](sorted, was, now []T, order func(a, b T) int) []T {
	if slices.Equal(was, now) {
		return sorted
	}
	for _, x := range was {
		i, _ := slices.BinarySearchFunc(sorted, x, order)
		sorted = slices.Delete(sorted, i, i+1)
	}
	for _, x := range now {
		i, _ := slices.BinarySearchFunc(sorted, x, order)
		sorted = slices.Insert(sorted, i, x)
	}
	return sorted
}

// peers works out the benchmarks. r must be sorted.
func (r *ranks) peers() (peers Peers) {
	if n := len(r.tallies); n > 0 {
		peers.benchmark = r.tallies[(95*n+99)/100-1]
	}
	if n := len(r.scores); n > 0 {
		peers.medianScore, peers.reviewed = float64(r.scores[(n-1)/2]+r.scores[n/2])/2, true
	}
	return peers
}
