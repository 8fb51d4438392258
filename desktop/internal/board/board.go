// Package board works out what a firm's governing body needs to know of one quarter or year. Each
// figure is the length of a list of entries, so that it can be traced to its records.
package board

import (
	"cmp"
	"slices"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/day"
)

// An End is how the firm stood on a period's last day, or today if the period has not ended.
type End struct {
	View    *view.View
	Results checks.Results
}

// A Paper is the figures for a period, each beside the period before.
type Paper struct {
	Period Period
	// Unfinished means that the period runs beyond the evidence.
	Unfinished bool
	// Decisions are as things stand now, whatever the period.
	Decisions []Decision
	Topics    []Topic
	Moves     []Move
	// Checks and ChecksBefore are in the order of [checks.All].
	Checks, ChecksBefore []checks.Tally
}

// A Topic is the figures under one heading.
type Topic struct {
	Heading string
	Figures []Figure
	// Trend, if it has a label, is one figure for each of the last eight quarters.
	Trend Trend
}

// A Figure counts records. Now and Before have the entry of each, in order.
type Figure struct {
	Label       string
	Now, Before []int64
}

// A Trend is a count for each quarter, oldest first.
type Trend struct {
	Label    string
	Quarters []day.Quarter
	Counts   []int
}

// The headings of the topics.
const (
	RiskBands   = "Risk bands"
	FileReviews = "File reviews"
	Breaches    = "Breaches and notices"
	Complaints  = "Complaints"
	Network     = "Appointments and reviews of ARs"
	Overdue     = "Overdue work"
	Checks      = "The checks"
)

// New works out the paper. What happened in a period is counted by its own date, from the
// latest view, so that a late entry is not missed. How things stood comes from each end.
func New(latest *view.View, p Period, end, endBefore End) (Paper, error) {
	paper := Paper{
		Period: p, Unfinished: p.To > latest.Today(), Decisions: decisions(latest), Moves: moves(endBefore.View, end.View),
		Checks: end.Results.Tallies(), ChecksBefore: endBefore.Results.Tallies(),
	}
	paper.Topics = slices.Concat([]Topic{bands(end.View, endBefore.View)}, events(latest, p),
		[]Topic{overdue(end.View, endBefore.View), raised(end.Results, endBefore.Results)})
	for _, topic := range paper.Topics {
		for _, f := range topic.Figures {
			slices.Sort(f.Now)
			slices.Sort(f.Before)
		}
	}
	return paper, cmp.Or(latest.Err(), end.View.Err(), endBefore.View.Err())
}
