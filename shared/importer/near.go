package importer

import (
	"math"
	"strings"

	"example.com/counterfoil/shared/record"
)

// far is the distance between texts that are not alike.
const far = math.MaxInt

// near returns the ARs whose names are near a key, with the distance to each.
func (index arIndex) near(key string) map[*record.AR]int {
	gaps := map[*record.AR]int{}
	if strings.Trim(key, "0123456789") == "" {
		return gaps // An FRN that is one digit out is another firm's.
	}
	for other, ars := range index {
		gap := distance(strings.TrimSuffix(key, "ltd"), strings.TrimSuffix(other, "ltd"))
		for _, ar := range ars {
			if least, seen := gaps[ar]; gap != far && (!seen || gap < least) {
				gaps[ar] = gap
			}
		}
	}
	return gaps
}

// distance counts the edits between two folded texts. They are far apart if over a
// quarter differs, unless one starts with the other.
func distance(a, b string) int {
	const shortestStart, longest = 4, 200
	if len(a) > len(b) {
		a, b = b, a
	}
	most := (len(b) + 1) / 4
	switch {
	case len(a) >= shortestStart && strings.HasPrefix(b, a):
		return len(b) - len(a)
	case len(b)-len(a) > most || len(b) > longest:
		return far
	}
	var edits [longest + 1]int // Levenshtein's table, a row at a time.
	for j := range len(a) + 1 {
		edits[j] = j
	}
	for i := range len(b) {
		diagonal := edits[0]
		edits[0] = i + 1
		for j := range len(a) {
			swap := diagonal
			if a[j] != b[i] {
				swap++
			}
			diagonal, edits[j+1] = edits[j+1], min(swap, edits[j+1]+1, edits[j]+1)
		}
	}
	if edits[len(a)] > most {
		return far
	}
	return edits[len(a)]
}
