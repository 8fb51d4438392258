package checks

import (
	"fmt"

	"example.com/counterfoil/shared/evidence"
)

// Counts are how many results there are of each sort. Exception leaves out the leads.
type Counts struct{ Pass, Exception, Lead, CannotTest int }

func countOf(r *Result) Counts {
	switch {
	case r.Lead:
		return Counts{Lead: 1}
	case r.Outcome == Exception:
		return Counts{Exception: 1}
	case r.Outcome == CannotTest:
		return Counts{CannotTest: 1}
	}
	return Counts{Pass: 1}
}

// Plus adds two counts.
func (c Counts) Plus(more Counts) Counts {
	return Counts{c.Pass + more.Pass, c.Exception + more.Exception, c.Lead + more.Lead, c.CannotTest + more.CannotTest}
}

// Of returns how many have an outcome. That of a lead is [Exception].
func (c Counts) Of(outcome Outcome) int {
	switch outcome {
	case Exception:
		return c.Exception + c.Lead
	case CannotTest:
		return c.CannotTest
	}
	return c.Pass
}

// Total returns how many there are in all.
func (c Counts) Total() int { return c.Pass + c.Exception + c.Lead + c.CannotTest }

// String never gives the passes without what could not be tested.
func (c Counts) String() string {
	return fmt.Sprintf("%s and %s; %s passed, and %s could not be tested",
		evidence.Count(c.Exception, "exception", "exceptions"), evidence.Count(c.Lead, "lead", "leads"),
		evidence.Number(int64(c.Pass)), evidence.Number(int64(c.CannotTest)))
}
