package sample

import (
	"cmp"
	"maps"
	"slices"
)

// A Share is one stratum's part of the population and of the sample.
type Share struct {
	Stratum    string `json:"stratum"`
	Population int    `json:"population"`
	Drawn      int    `json:"drawn"`
}

// apportion divides size among the strata by largest remainder. Then, if there
// is enough to go round, each stratum left with none takes one from whichever is
// furthest over its quota. Ties go by name.
func apportion(population []Item, size int) []Share {
	total := len(population)
	size = min(size, total)
	counts := map[string]int{}
	for _, item := range population {
		counts[item.Stratum]++
	}
	var shares []Share
	left := size
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		share := Share{name, counts[name], counts[name] * size / total}
		shares, left = append(shares, share), left-share.Drawn
	}

	// A quota is a fraction over total, so shortfalls compare exactly as integers.
	shortfall := func(s *Share) int { return s.Population*size - s.Drawn*total }
	neediest := make([]*Share, len(shares))
	for i := range shares {
		neediest[i] = &shares[i]
	}
	byNeed := func(a, b *Share) int { return cmp.Or(shortfall(b)-shortfall(a), cmp.Compare(a.Stratum, b.Stratum)) }
	slices.SortFunc(neediest, byNeed)
	for _, share := range neediest[:left] {
		share.Drawn++
	}

	for _, share := range neediest {
		if share.Drawn == 0 && size >= len(shares) {
			donors := slices.DeleteFunc(slices.Clone(neediest), func(s *Share) bool { return s.Drawn < 2 })
			slices.MaxFunc(donors, byNeed).Drawn--
			share.Drawn++
		}
	}
	return shares
}
