package samplereview

import "example.com/counterfoil/desktop/internal/papers"

// The invented team.
const (
	preparer = "Example Preparer"
	reviewer = "Example Reviewer"
)

// A theme is an invented finding, and the checks whose results it takes in. Its facts come from those.
type theme struct {
	checks                                        []string
	title                                         string
	rating                                        papers.Rating
	cause, harm, recommendation, response, retest string
}

var themes = []theme{{
	checks: []string{"outside-scope"},
	title:  "Business was done outside an appointment", rating: papers.High,
	cause:          "Nobody compares an AR's permissions and returns with the terms of its appointment.",
	harm:           "Customers may have been advised by a firm that was not allowed to advise them.",
	recommendation: "Review the cases concerned, and check each change of permissions against the AR's type.",
	response:       "Agreed. We will withdraw the permission and review the cases.",
}, {
	checks: []string{"annual-review-gap", "annual-review-content", "supervision-gap", "challenge-unanswered"},
	title:  "Some ARs went without the supervision that was planned", rating: papers.Medium,
	cause:          "Missed returns and reviews are not reported to anyone who can insist on them.",
	harm:           "Poor conduct at a quiet AR could go unseen for a year or more.",
	recommendation: "Report every overdue return and review to the board each quarter.",
	response:       "Agreed. The board's pack will list them.",
}, {
	checks: []string{"appointment-notice", "termination-notice", "firm-filings", "breach-notification",
		"data-breach-notice", "breach-downgraded"},
	title: "Notices and returns reached the regulators late, or not at all", rating: papers.Medium,
	cause:          "Deadlines are worked out by hand, and one person can lower a breach's grade.",
	harm:           "The regulators learnt late of matters on which they might have acted.",
	recommendation: "Have a second person check each deadline, and each lowering of a grade.",
	response:       "Agreed. The head of compliance will check both.",
}, {
	checks: []string{"complaint-response"},
	title:  "A complaint was answered late", rating: papers.Low,
	cause:          "Its handler was away, and had no cover.",
	harm:           "The customer waited longer than the rules allow.",
	recommendation: "Name a deputy for each handler.",
	response:       "Done.",
	retest:         "We saw the rota, which names a deputy for each handler.",
}}

// explanation disposes of the results that no theme takes in.
const explanation = "The firm showed us its papers from the time, and they bear out its account."

var requests = []papers.Request{
	{What: "The board's minutes on the oversight of ARs", Reply: "The minutes of each meeting in the period."},
	{What: "The reasons for each change of the risk weights", Reply: "The risk committee's papers."},
}
