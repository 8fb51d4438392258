package checks

import "example.com/counterfoil/shared/record"

const oldText = "was read only in a text from before 2022."

// lifeChecks follow an AR from due diligence to its exit, and the firm's own yearly duties.
var lifeChecks = []Check{{
	Name: "due-diligence", Title: "Due diligence before appointment", Basis: "SUP 12.4.2R, 12.4.6R", needs: dueDiligences,
	each: each(dueDiligence, record.Approvals),
	Tests: "Due diligence was approved after the appointment. None at all, a blank section, and an appointment against " +
		"its decision are leads.",
	Caveat: "SUP 12.4.2R " + oldText + " The lighter duty for introducers " + unread,
}, {
	Name: "written-agreement", Title: "Written agreements", Basis: "FSMA s.39, SUP 12.5", needs: arAgreements,
	each: each(writtenAgreement, record.Agreements),
	Tests: "The agreement was signed after the appointment. None at all, a lapse, a permission beyond it, 12 months with " +
		"no review, and another principal with no agreement are leads.",
	Caveat: "SUP 12.5 " + oldText + " FSMA s.39 and SUP 12.4.5BR were not read at first hand. No rule sets the 12 months.",
}, {
	Name: "approved-people", Title: "People at ARs", Basis: "SUP 10A", needs: people,
	each: each(approvedPerson), also: []recordTest{each(nobodyApproved, record.People)},
	Tests: "The FCA was told over 10 business days after an approved person ceased. Starting before approval, staying on " +
		"when found unfit, and a full AR with nobody are leads.",
	Caveat: "SUP 10A " + unread,
}, {
	Name: "change-notices", Title: "Notice of changes", Basis: "SUP 12.7.7R, 12.7.8R", needs: changeNotices,
	each: each(changeNotice),
	Tests: "The FCA had under 10 days' notice of new activities or under 60 of regulatory hosting, or was told of another " +
		"change over 10 business days after. A late notice of a doubt about fitness is a lead.",
	Caveat: "SUP 12.7.8R " + oldText + " The rest " + unread,
}, {
	Name: "attestation", Title: "Attestation of ARs' details", Basis: "SUP 16.10", needs: attestations,
	each:   each(attestation, record.Notices),
	Tests:  "The attestation was not sent within 60 business days of an accounting reference date from 1 Dec 2023.",
	Caveat: "SUP 16.10 " + unread,
}, {
	Name: "extra-review", Title: "Reviews on a trigger", Basis: "SUP 12.6A.3R", Pattern: true, needs: extraReviews,
	each: each(triggeredReview),
	also: []recordTest{each(unrecordedTriggers, record.Approvals, record.Agreements, record.People)},
	Tests: "No extra review followed within 90 days of a trigger: one that the firm recorded, a further permission, another " +
		"principal, or a senior role changing hands twice in a year.",
	Caveat: "No rule sets the 90 days. SUP 12.6A.3R " + unread,
}, {
	Name: "overdue-action", Title: "Actions and follow-through", Basis: "SUP 12.6.1R", Pattern: true, needs: actions,
	each: each(overdueAction, record.Notices, record.ARs),
	also: []recordTest{each(gapsWithNoAction), each(conclusionIgnored).seeingHistory()},
	Tests: "An action was not done by its date, or left a doubt about fitness with no fix, exit or notice. Or nothing " +
		"followed in 30 days from a gap in a paper, or an annual review that did not conclude “continue”.",
	Caveat: "Each date is the firm's own, and no rule sets the 30 days. SUP 12.6.1R " + oldText,
}, {
	Name: "failed-file-follow-up", Title: "Failed files with no follow-up", Basis: pattern, Pattern: true,
	NeedsFirmsLog: true, needs: actions, each: each(failedFile).seeingHistory(),
	Tests: "No action, breach or second review cites a failed file review within 30 days.",
}, {
	Name: "high-risk-response", Title: "High risk with no response", Basis: pattern, Pattern: true,
	NeedsFirmsLog: true, needs: actions, each: each(highRiskResponse).seeingHistory(),
	Tests: "An AR was high or critical risk for 90 days with no action, extra review or change of status.",
}, {
	Name: "complaint-acknowledgement", Title: "Acknowledgement of complaints", Basis: "DISP 1.6.1R", Pattern: true,
	needs: acknowledgements, each: each(acknowledgement),
	Tests:  "A complaint was neither acknowledged nor dealt with, 5 business days after it was received.",
	Caveat: "The rule says “prompt”, and sets no days. It " + oldText,
}, {
	Name: "complaints-disagree", Title: "Complaint counts that disagree", Basis: pattern, Pattern: true,
	each:  each(complaintsDisagree, record.MIReturns, record.ConductEvents).seeingHistory(),
	Tests: "A return's count of complaints differs from those logged as received in its quarter, or did when it was made.",
}, {
	Name: "complaints-jump", Title: "Jumps in complaints", Basis: pattern, Pattern: true,
	each:  each(complaintsJump, record.ConductEvents).seeingHistory(),
	Tests: "A quarter had 3 or more complaints, and twice the mean of the four before, with no extra review in 90 days.",
}, {
	Name: "promotions", Title: "Approval of promotions", Basis: "FSMA s.21", Pattern: true, needs: promotions,
	each:   each(promotion),
	Tests:  "A promotion was used before it was approved.",
	Caveat: "Some promotions are exempt. FSMA s.21 was not read at first hand.",
}, {
	Name: "exit-steps", Title: "Steps of an exit", Basis: "SUP 12.8", Pattern: true, needs: exitSteps,
	each:   each(windDown, record.ActionItems),
	Tests:  "A terminated AR was told in writing only after the end or not at all, or no step was set for its customers.",
	Caveat: "SUP 12.8.3R " + oldText + " What a wind-down needs " + unread,
}, {
	Name: "consumer-duty-report", Title: "Consumer Duty reports", Basis: "PRIN 2A.8", Pattern: true, needs: dutyReports,
	each:   each(consumerDutyReport, record.Approvals),
	Tests:  "The governing body's approvals are over 12 months apart, or the first came after 31 Jul 2024.",
	Caveat: "It is for retail business only, and the rule says “annually”. PRIN 2A.8 " + unread,
}, {
	Name: "indemnity-insurance", Title: "Indemnity insurance", Basis: "MIPRU 3.2.4R, IPRU-INV 13.1", Pattern: true,
	needs: insurances, each: each(indemnityInsurance, record.Agreements),
	Tests:  "The firm's cover has a gap, or leaves out present or former ARs.",
	Caveat: "Not every firm needs it. IPRU-INV 13.1 " + unread,
}, {
	Name: thinRecord, Title: "Records locked with too little", Basis: pattern, Pattern: true, NeedsFirmsLog: true,
	each: each(thinBreach).seeingHistory(),
	also: []recordTest{each(thinAppointment).seeingHistory(), each(thinReview).seeingHistory(),
		each(thinAcceptance).seeingHistory(), each(thinAnnualReview).seeingHistory()},
	Tests: "A serious breach was resolved with no root cause or remediation, an AR went active with no permissions, a failed " +
		"item had no evidence or its review was cancelled, an unanswered query was accepted with no reason, or an annual " +
		"review had no conclusion.",
}}
