package checks

const (
	pattern = "Pattern"
	control = "Control"
)

// All are the checks, in the order of a report.
var All = []Check{
	{Name: "appointment-notice", run: appointmentNotice, Title: "Notice of appointment", Basis: "SUP 12.7.1R",
		Tests: "An AR was appointed, on or after 8 Dec 2022, under 30 calendar days after the FCA was told."},
	{Name: "termination-notice", run: terminationNotice, Title: "Notice of termination", Basis: "SUP 12.8.1R",
		Tests: "The FCA was not told within 10 business days of the decision to terminate."},
	{Name: "annual-review-gap", run: annualReviewGap, Title: "Gaps between annual reviews", Basis: "SUP 12.6A",
		Tests:  "A full AR went over 12 months without a signed-off review at any time since 8 Dec 2022.",
		Caveat: "Introducers are treated as exempt. That was not checked against the live FCA Handbook."},
	{Name: "annual-review-content", run: annualReviewContent, Title: "Content of annual reviews", Basis: "SUP 12.6A",
		Tests: "A signed-off review has an empty section, or repeats an earlier review in 3 or more of its 5 sections."},
	{Name: "firm-filings", run: firmFilings, Title: "The firm's own filings", Basis: "SUP 12.6A, 12.7.9DR",
		Tests: "The calendar shows self-assessments over 12 months apart, or REP025 not filed within 60 business days of the accounting reference date."},
	{Name: "complaint-response", run: complaintResponse, Title: "Response to complaints", Basis: "DISP 1.6",
		Tests: "A complaint had neither a final response nor a delay letter within 8 weeks."},
	{Name: "breach-notification", run: breachNotification, Title: "Notice of breaches", Basis: "SUP 15.3",
		Tests:  "A material or significant breach had neither a notice to the FCA nor a decision against one within the firm's window.",
		Caveat: "The rule says “immediately”. The window is firm policy."},
	{Name: "data-breach-notice", run: dataBreachNotice, Title: "Notice of data breaches", Basis: "UK GDPR art. 33",
		Tests: "The ICO was told of a data protection breach over 72 hours after the firm became aware of it."},
	{Name: "outside-scope", run: outsideScope, Title: "Business outside the appointment", Basis: "SUP 12",
		Tests: "An AR did business or earned regulated revenue before its appointment or after its termination, or an introducer held an advising permission."},
	{Name: "supervision-gap", run: supervisionGap, Title: "Gaps in supervision", Basis: pattern, Pattern: true,
		Tests: "An AR has a quarter with no MI return, 12 months with no file review, or a year of nil business with no reason."},
	{Name: "challenge-unanswered", run: challengeUnanswered, Title: "Unanswered challenges", Basis: pattern, Pattern: true,
		Tests: "A challenged file review was not reopened within 10 business days."},
	{Name: "backdated-entry", run: backdatedEntry, Title: "Backdated entries", Basis: pattern, Pattern: true,
		Tests: "A supervisory act was entered over 30 days after its stated date."},
	{Name: "breach-downgraded", run: breachDowngraded, Title: "Downgraded breaches", Basis: pattern, Pattern: true,
		Tests: "A breach's severity was lowered from material or significant, and the FCA was not notified."},
	{Name: "weights-targeted", run: weightsTargeted, Title: "Targeted risk weights", Basis: pattern, Pattern: true,
		Tests: "A change of weights lifted an AR to high or critical risk in the 90 days before its termination or a sign-off."},
	{Name: "adverse-before-exit", run: adverseBeforeExit, Title: "Adverse records before an exit", Basis: pattern, Pattern: true,
		Tests: "Three or more failing file reviews or breaches fall in the 30 days before a decision to terminate."},
	{Name: "control-bypassed", run: controlBypassed, Title: "Bypassed controls", Basis: control,
		Tests: "A write has no valid step-up, is by a role that may not make it, goes against the state machine, changes what is locked, or belies its record."},
	{Name: "score-mismatch", run: scoreMismatch, Title: "Scores that do not add up", Basis: control,
		Tests: "A risk score or a file review's score is not what its own inputs give."},
}
