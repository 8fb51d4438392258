// Package checks holds the reviewer's tests of a firm's records. Each is a pure
// function of the evidence as it stood at one moment, and gives a result for every
// subject that it tests, citing the entries that the result rests on.
//
// Three rules hold throughout. What the evidence cannot show is [CannotTest],
// never an [Exception]. A pattern is a lead, and is worded as one. History that
// came from an import is the firm's word, and is marked and listed apart.
package checks

import (
	"slices"

	"github.com/google/uuid"
)

// Outcome is how a subject fared.
type Outcome string

// The outcomes.
const (
	Pass       Outcome = "pass"
	Exception  Outcome = "exception"
	CannotTest Outcome = "cannot-test"
)

// A Check is one test of the evidence.
type Check struct {
	Name, Title string
	// Basis is the rule tested, or else "Pattern" or "Control".
	Basis string
	// Tests says what is an exception, at the default thresholds.
	Tests string
	// Pattern means that an exception is a lead to follow, and breaks no rule by itself.
	Pattern bool
	// Caveat, if any, belongs beside the basis wherever that is shown.
	Caveat string

	run func(*picture, Thresholds) []Result
}

// A Result is one check's verdict on one subject. A subject may have several exceptions.
type Result struct {
	Check     string    `json:"check"`
	Outcome   Outcome   `json:"result"`
	SubjectID uuid.UUID `json:"subjectId"`
	// Seqs are the entries that the result rests on, in order.
	Seqs        []int64   `json:"seqs"`
	Message     string    `json:"message"`
	SubjectType string    `json:"subjectType"`
	ARID        uuid.UUID `json:"arId,omitzero"`
	// Imported means that the result rests on imported history.
	Imported bool `json:"imported,omitzero"`
}

// Named returns the check with the given name.
func Named(name string) (Check, bool) {
	if i := slices.IndexFunc(All, func(c Check) bool { return c.Name == name }); i >= 0 {
		return All[i], true
	}
	return Check{}, false
}

// A Tally counts one check's results.
type Tally struct {
	Check                       Check
	Pass, Exception, CannotTest int
}

// Summarise returns a tally for each of [All], in its order, even those with no results.
func Summarise(results []Result) []Tally {
	tallies := make([]Tally, len(All))
	for i, check := range All {
		counts := map[Outcome]int{}
		for _, r := range results {
			if r.Check == check.Name {
				counts[r.Outcome]++
			}
		}
		tallies[i] = Tally{check, counts[Pass], counts[Exception], counts[CannotTest]}
	}
	return tallies
}
