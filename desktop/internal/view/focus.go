package view

import (
	"slices"

	"example.com/counterfoil/shared/record"
)

// A Focus is a named part of a list that needs someone's attention. The overview
// counts it by the same test as the list that its tile opens.
type Focus struct {
	Name, Label string
	Kind        *record.Kind
	// Tone is that of a count above zero.
	Tone  Tone
	match func(wait) bool
}

// Query returns the list behind the focus, soonest due first if it has due dates.
func (f Focus) Query() Query {
	q := Query{Kind: f.Kind.Route, Focus: f.Name}
	if f.Kind != record.MIReturns && f.Kind != record.AnnualReviews {
		q.Sort = "due"
	}
	return q
}

func inStatus(statuses ...record.Status) func(wait) bool {
	return func(s wait) bool { return slices.Contains(statuses, s.Base().Status) }
}

// Focuses are the overview's tiles, in order.
var Focuses = []Focus{
	{"unresolved", "Breaches unresolved", record.Breaches, Warn, inStatus(record.Open, record.InRemediation)},
	{"notice-due", "FCA notices to decide", record.Breaches, Bad, wait.isDue},
	{"complaints-open", "Complaints on the clock", record.ConductEvents, Warn, wait.isDue},
	{"reviews-overdue", "File reviews overdue", record.Reviews, Bad, wait.isLate},
	{"annual-overdue", "Annual reviews overdue", record.ARs, Bad, wait.isLate},
	{"sign-off", "Awaiting sign-off", record.AnnualReviews, Warn, inStatus(record.InReview)},
	{"returns-overdue", "MI returns overdue", record.ARs, Bad, wait.returnIsLate},
	{"returns-in", "MI returns to accept", record.MIReturns, Warn, inStatus(record.Submitted)},
}

// FocusNamed finds a focus.
func FocusNamed(name string) (Focus, bool) {
	i := slices.IndexFunc(Focuses, func(f Focus) bool { return f.Name == name })
	if i < 0 {
		return Focus{}, false
	}
	return Focuses[i], true
}
