package checks

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/counterfoil/shared/record"
)

// Thresholds are a reviewer's choices, by [Setting] name. One left out takes its default.
type Thresholds map[string]int

// A Setting is a threshold that the reviewer may change.
type Setting struct {
	Name, Label       string
	Default, Min, Max int
}

const (
	appointmentDays  = "appointment-notice-days"
	terminationDays  = "termination-notice-days"
	annualMonths     = "annual-review-months"
	copiedSections   = "copied-sections"
	assessmentMonths = "self-assessment-months"
	rep025Days       = "rep025-days"
	complaintWeeks   = "complaint-weeks"
	afterLetterWeeks = "delay-letter-weeks"
	summaryDays      = "summary-days"
	materialDays     = "material-notice-days"
	significantDays  = "significant-notice-days"
	icoHours         = "ico-notice-hours"
	fileReviewMonths = "file-review-months"
	nilQuarters      = "nil-business-quarters"
	challengeDays    = "challenge-days"
	reworkDays       = "rework-days"
	backdatedDays    = "backdated-days"
	weightsDays      = "weights-days"
	exitDays         = "exit-days"
	exitRecords      = "exit-records"
	agreementMonths  = "agreement-review-months"
	ceasingDays      = "ceasing-notice-days"
	extraReviewDays  = "extra-review-days"
	followUpDays     = "follow-up-days"
	highRiskDays     = "high-risk-days"
	acknowledgeDays  = "acknowledgement-days"
	jumpComplaints   = "jump-complaints"
)

// Settings returns the thresholds, with the firm's present breach windows as their
// defaults: unless the reviewer sets one, each breach is held to the window of its own day. A nil firm has those of a new one.
func Settings(firm *record.Firm) []Setting {
	firm = cmp.Or(firm, record.NewFirm("", ""))
	return []Setting{
		{appointmentDays, "Notice of an appointment, in days", record.AppointmentNoticeDays, 1, 365},
		{terminationDays, "Notice of a termination, in business days", record.TerminationNoticeBusinessDays, 1, 365},
		{annualMonths, "Time between annual reviews, in months", record.AnnualReviewMonths, 1, 60},
		{copiedSections, "Sections that make an annual review a copy", 3, 1, 5},
		{assessmentMonths, "Time between self-assessments, in months", record.SelfAssessmentMonths, 1, 60},
		{rep025Days, "Filing of REP025 and the attestation, in business days", record.REP025BusinessDays, 1, 250},
		{complaintWeeks, "Response to a complaint, in weeks", record.ComplaintWeeks, 1, 52},
		{afterLetterWeeks, "Final response after a delay letter, in weeks", record.ComplaintWeeks, 1, 104},
		{summaryDays, "Summary of a quick settlement, in business days", 5, 0, 60},
		{materialDays, "Notice of a material breach, in business days", firm.MaterialNoticeDays, 0, 365},
		{significantDays, "Notice of a significant breach, in business days", firm.SignificantNoticeDays, 0, 365},
		{icoHours, "Notice to the ICO, in hours", record.ICOHours, 1, 720},
		{fileReviewMonths, "Time between file reviews, in months", 12, 1, 60},
		{nilQuarters, "Nil business, in quarters", 4, 1, 20},
		{challengeDays, "Reopening after a challenge, in business days", record.ChallengeBusinessDays, 1, 365},
		{reworkDays, "Completing a reopened review, in business days", 40, 1, 365},
		{backdatedDays, "Delay in entering an act, in days", 30, 0, 3650},
		{weightsDays, "Change of weights before an exit or sign-off, in days", 90, 1, 3650},
		{exitDays, "Run-up to a decision to terminate, in days", 30, 1, 365},
		{exitRecords, "Adverse records that make a bunch", 3, 1, 100},
		{agreementMonths, "Time between reviews of an agreement, in months", record.AgreementReviewMonths, 1, 60},
		{ceasingDays, "Notice that a person has ceased, in business days", record.CeasingNoticeBusinessDays, 1, 365},
		{extraReviewDays, "Extra review after a trigger, in days", record.TriggeredReviewDays, 1, 730},
		{followUpDays, "Follow-up of a failed file or a gap, in days", record.FollowUpDays, 1, 365},
		{highRiskDays, "Response to high risk, in days", 90, 1, 730},
		{acknowledgeDays, "Acknowledging a complaint, in business days", 5, 0, 60},
		{jumpComplaints, "Complaints in a quarter that can be a jump", 3, 1, 1000},
	}
}

// Validate refuses a name that is no setting's, and a value out of range.
func (t Thresholds) Validate() error {
	settings := Settings(nil)
	var known []string
	for _, s := range settings {
		known = append(known, s.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(t)) {
		i := slices.Index(known, name)
		if i < 0 {
			return fmt.Errorf("there is no threshold called %.60q: choose from %s", name, strings.Join(known, ", "))
		}
		if s := settings[i]; t[name] < s.Min || t[name] > s.Max {
			return fmt.Errorf("%s cannot be %d: it runs from %d to %d", name, t[name], s.Min, s.Max)
		}
	}
	return nil
}

var defaults = func() Thresholds {
	all := Thresholds{}
	for _, s := range Settings(nil) {
		all[s.Name] = s.Default
	}
	return all
}()

// threshold returns the reviewer's choice, or else the default.
func (o Options) threshold(name string) int {
	if chosen, ok := o.Thresholds[name]; ok {
		return chosen
	}
	return defaults[name]
}
