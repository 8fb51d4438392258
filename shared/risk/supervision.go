package risk

import (
	"fmt"
	"slices"

	"example.com/counterfoil/shared/evidence"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/record"
)

const (
	breachCeiling = 60 // points
	monthCeiling  = 24
	recentDays    = 90 // in which a file review counts double
	fewestReviews = 2  // that speak for an AR
)

var (
	severityPoints = map[record.Severity]int{record.Minor: 1, record.Moderate: 3, record.Material: 8, record.Significant: 20}
	impactTenths   = map[record.Impact]int{"none": 10, "potential": 12, "actual-low": 15, "actual-high": 20}
)

func breachesInput(h History, year window) record.RiskInput {
	var n, tenths int
	for _, b := range h.Breaches {
		if year.holds(b.AwareAt.Date()) {
			n, tenths = n+1, tenths+severityPoints[b.Severity]*impactTenths[b.CustomerImpact]
		}
	}
	if n == 0 {
		return record.RiskInput{Explanation: "No breach came to light in the last 12 months."}
	}
	return record.RiskInput{
		Value: share(float64(tenths), 10*breachCeiling),
		Explanation: fmt.Sprintf("%s came to light in the last 12 months, "+
			"weighing %s by severity and customer impact against a ceiling of %d.",
			evidence.Count(n, "breach", "breaches"), decimal(float64(tenths)/10), breachCeiling),
	}
}

// scored returns the file reviews that were completed in the window with a score.
func scored(h History, year window) []*record.Review {
	return slices.DeleteFunc(slices.Clone(h.Reviews), func(r *record.Review) bool {
		return r.Score == nil || !year.holds(r.CompletedAt.Date())
	})
}

func reviewsInput(h History, peers Peers, year window) record.RiskInput {
	reviews := scored(h, year)
	if len(reviews) < fewestReviews {
		return medianInput(len(reviews), peers)
	}
	var total, recent int64
	for _, r := range reviews {
		total += *r.Score
		if r.CompletedAt.Date() > year.today.AddDays(-recentDays) {
			total, recent = total+*r.Score, recent+1
		}
	}
	counted := int64(len(reviews)) + recent
	return record.RiskInput{
		Value: share(float64(100*counted-total), float64(100*counted)),
		Explanation: fmt.Sprintf("%d file reviews in the last 12 months have a mean score of %s, "+
			"with %d from the last %d days counting double.",
			len(reviews), decimal(float64(total)/float64(counted)), recent, recentDays),
	}
}

func medianInput(reviews int, peers Peers) record.RiskInput {
	if !peers.reviewed {
		return record.RiskInput{Explanation: "There is no data: the firm has no scored file review in the last 12 months."}
	}
	return record.RiskInput{
		Value: share(100-peers.medianScore, 100),
		Explanation: fmt.Sprintf("With %s in the last 12 months, the firm's median score of %s stands in.",
			evidence.Count(reviews, "scored file review", "scored file reviews"), decimal(peers.medianScore)),
	}
}

func timeInput(h History, today day.Date) record.RiskInput {
	var since day.Date
	for _, a := range h.AnnualReviews {
		if on := a.SignedOffAt.Date(); on <= today {
			since = max(since, on)
		}
	}
	sentence := "The last annual review was signed off on %s, %s ago."
	if since == "" {
		since, sentence = h.AR.AppointedOn, "No annual review has been signed off since the appointment on %s, %s ago."
	}
	if since == "" || since > today {
		return record.RiskInput{Explanation: "There is no data: no sign-off or appointment is dated on or before this day."}
	}
	months := wholeMonths(since, today)
	return record.RiskInput{
		Value:       share(float64(months), monthCeiling),
		Explanation: fmt.Sprintf(sentence, since.Long(), evidence.Count(months, "whole month", "whole months")),
	}
}

func wholeMonths(from, to day.Date) int {
	months := from.DaysUntil(to) / 31 // never too many
	for from.AddMonths(months+1) <= to {
		months++
	}
	return months
}
