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
	year := yearTo(now)
	var tallies []complaints
	var scores []int64
	for _, h := range all {
		tallies = append(tallies, complaintsOf(h, year))
		for _, r := range scored(h, year) {
			scores = append(scores, *r.Score)
		}
	}
	var peers Peers
	if n := len(tallies); n > 0 {
		slices.SortFunc(tallies, func(a, b complaints) int { return cmp.Compare(a.rate(), b.rate()) })
		peers.benchmark = tallies[(95*n+99)/100-1]
	}
	if n := len(scores); n > 0 {
		slices.Sort(scores)
		peers.medianScore, peers.reviewed = float64(scores[(n-1)/2]+scores[n/2])/2, true
	}
	return peers
}
