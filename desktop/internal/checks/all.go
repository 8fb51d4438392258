package checks

import (
	"slices"

	"example.com/counterfoil/shared/record"
)

const (
	pattern = "Pattern"
	control = "Control"

	// clearedLater has no test of its own. It gathers the leads that [history.revisit] raises.
	clearedLater = "cleared-later"

	thinRecord = "thin-record"

	unread = "was not read in the live FCA Handbook."
)

// All are the checks, in the order of a report.
var All = slices.Concat(supervisionChecks, lifeChecks, historyChecks)

// supervisionChecks test how the firm watched its ARs, and what it told the regulators.
var supervisionChecks = []Check{{
	Name: "appointment-notice", Title: "Notice of appointment", Basis: "SUP 12.7.1R", each: each(appointmentNotice),
	Tests: "An AR appointed on or after 8 Dec 2022 began its activities under 30 calendar days after the FCA was told.",
}, {
	Name: "termination-notice", Title: "Notice of termination", Basis: "SUP 12.8.1R", each: each(terminationNotice),
	Tests: "The FCA was not told within 10 business days of the decision to terminate, " +
		"or on the day that the firm learnt of it if that was later.",
}, {
	Name: "annual-review-gap", Title: "Gaps between annual reviews", Basis: "SUP 12.6A",
	each:   each(annualReviewGap, record.AnnualReviews),
	Tests:  "A spell as a full AR went over 12 months without a signed-off review, at any time since 8 Dec 2022.",
	Caveat: "Introducers are treated as exempt. That " + unread,
}, {
	Name: "annual-review-content", Title: "Content of annual reviews", Basis: "SUP 12.6A", Pattern: true,
	whole:  annualReviewContent,
	Tests:  "A signed-off review has an empty section or a placeholder, or repeats an earlier review in 3 or more of its 5 sections.",
	Caveat: "The rule sets topics, not a form. It " + unread,
}, {
	Name: "firm-filings", Title: "The firm's own filings", Basis: "SUP 12.6A, 12.7.9DR",
	each: each(firmFilings, record.CalendarItems, record.Approvals, record.Notices),
	Tests: "The governing body's approvals of the self-assessment are over 12 months apart, " +
		"or REP025 was not filed within 60 business days of the accounting reference date.",
	Caveat: "The first year for each " + unread,
}, {
	Name: "complaint-response", Title: "Response to complaints", Basis: "DISP 1.5, 1.6, App 5",
	each: each(complaintResponseAndPause),
	Tests: "A complaint had neither a final response nor a delay letter within 8 weeks. A long silence after a delay letter, " +
		"a quick settlement with no summary, lateness under a pause, and a pause added later are leads.",
	Caveat: "DISP 1.6.2R was read only in a text from before 2022. The pause for motor finance other than " +
		"discretionary commission " + unread,
}, {
	Name: "breach-notification", Title: "Notice of breaches", Basis: "SUP 15.3", Pattern: true, each: each(breachNotification),
	Tests: "A material or significant breach had neither a notice to the FCA nor a decision against one within the firm's " +
		"window at the time, or the firm decided not to notify a significant one.",
	Caveat: "The rule says “immediately”, and the window is firm policy. SUP 15.3.11R " + unread,
}, {
	Name: "data-breach-notice", Title: "Notice of data breaches", Basis: "UK GDPR art. 33", each: each(dataBreachNotice),
	Tests: "The ICO was told of a data protection breach over 72 hours after the firm became aware of it. With " +
		"reasons, that is a lead.",
	Caveat: "The article was not read at first hand.",
}, {
	Name: "outside-scope", Title: "Business outside the appointment", Basis: "SUP 12",
	each: each(outsideScope, record.MIReturns, record.LedgerEntries).skipping(isOrdinaryReversal),
	Tests: "An AR did business outside its appointment, or an introducer held an advising permission. An introducer " +
		"that may arrange, business while suspended, and revenue after termination are leads.",
	Caveat: "What an introducer may do (SUP 12.2) " + unread,
}, {
	Name: "supervision-gap", Title: "Gaps in supervision", Basis: pattern, Pattern: true,
	each:   each(supervisionGap, record.MIReturns, record.Reviews),
	Tests:  "An AR has an MI return missing, late or premature, 12 months with no file review, or a year of nil business.",
	Caveat: "Quarterly returns are firm policy.",
}, {
	Name: "challenge-unanswered", Title: "Unanswered challenges", NeedsFirmsLog: true,
	Basis: pattern, Pattern: true,
	each:  each(challengeUnanswered).seeingHistory(),
	Tests: "A challenged file review was not reopened within 10 business days, or not completed again within 40 more.",
}}

// historyChecks test whether the records can be relied on.
var historyChecks = []Check{{
	Name: "backdated-entry", Title: "Backdated entries", NeedsFirmsLog: true,
	Basis: pattern, Pattern: true,
	each:  recordTest{kinds: record.Kinds(), test: backdatedEntry, seesHistory: true},
	Tests: "A supervisory act was entered over 30 days after its stated date.",
}, {
	Name: clearedLater, Title: "Exceptions cleared by a later entry", Basis: pattern, Pattern: true,
	Tests: "Another check had an exception or a lead, until the firm entered an earlier date, a reversal, a " +
		"correction or an import.",
}, {
	Name: "impossible-date", Title: "Impossible dates", Basis: pattern, Pattern: true, each: each(impossibleDates),
	Tests: "A breach was entered, reported or notified before the firm says that it became aware of it.",
}, {
	Name: "doubled-record", Title: "Doubled records", Basis: pattern, Pattern: true, whole: doubledRecords,
	Tests: "Two ARs that are not terminated have one FRN, or an AR has two annual reviews for one year.",
}, {
	Name: "breach-downgraded", Title: "Downgraded breaches", Basis: pattern, Pattern: true,
	each:  each(breachDowngraded).seeingHistory(),
	Tests: "A breach's severity was lowered from material or significant, and the FCA was not notified.",
}, {
	Name: "loose-setting", Title: "Loosened settings", NeedsFirmsLog: true,
	Basis: pattern, Pattern: true, whole: looseSettings,
	Tests: "The firm gave itself longer than the default, moved its accounting reference date, or made a rubric's " +
		"item no longer critical, whether by an edit, a softer copy or retiring it.",
}, {
	Name: "weights-targeted", Title: "Targeted risk weights", NeedsFirmsLog: true,
	Basis: pattern, Pattern: true, each: each(weightsTargeted),
	Tests: "A change of weights lifted an AR to high or critical risk in the 90 days before its termination or a sign-off.",
}, {
	Name: "adverse-before-exit", Title: "Adverse records before an exit", Basis: pattern, Pattern: true,
	each:  each(adverseBeforeExit, record.Breaches, record.Reviews),
	Tests: "Three or more failing file reviews or breaches fall in the 30 days before a decision to terminate.",
}, {
	Name: "changed-rows", Title: "Rows changed between deliveries", Basis: pattern, Pattern: true, whole: changedRows,
	Tests: "In an intake, a row differs from an earlier delivery's, or its register has come again without it.",
}, {
	Name: "missing-history", Title: "Lost and deleted history", Basis: control, whole: missingHistory,
	Tests: "A version that was in force during the review period has been pruned, which is a lead. What the firm has " +
		"lost cannot be tested.",
}, {
	Name: "control-bypassed", Title: "Bypassed controls", NeedsFirmsLog: true,
	Basis: control, whole: controlBypassed,
	Tests: "A write has no valid step-up, is by a role that may not make it, goes against the state machine, changes what " +
		"is locked, lacks its second signer, or belies its record. A record that is invalid or cannot be read is a lead.",
}, {
	Name: "countersignature", Title: "Users' own signatures", NeedsFirmsLog: true,
	Basis: control, whole: countersignatures,
	Tests: "A countersignature is false, dropped or of another history, or the log lacks a key whose fingerprint its owner " +
		"gave. A terminal action unsigned by a user who had a key, and a key that no earlier one endorsed, are leads.",
}, {
	Name: "score-mismatch", Title: "Scores that do not add up", NeedsFirmsLog: true,
	Basis: control, whole: scoreMismatch,
	Tests: "A risk score or a file review's score is not what its own inputs give.",
}}
