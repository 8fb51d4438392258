package record

import (
	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
)

// An Approval is a document that the firm's governing body, or someone below it, approved.
type Approval struct {
	Meta
	Type       ApprovalType `json:"type" enum:"self-assessment" claim:"fact"`
	Heading    string       `json:"title" doc:"The document's title. Attach the document itself."`
	Approver   Approver     `json:"approver" label:"Approved by" enum:"governing-body,committee,senior-manager" claim:"fact"`
	ApprovedOn day.Date     `json:"approvedOn" past:"true" claim:"act"`
	Minute     string       `json:"minute,omitzero" maxLength:"2000" doc:"Where the approval is minuted."`
	Gaps       []string     `json:"gaps,omitempty" label:"Gaps found" maxItems:"50" maxLength:"500" doc:"One to a line."`
}

// ApprovalType is what was approved, and Approver who approved it.
type (
	ApprovalType string
	Approver     string
)

// The values that rules refer to.
const (
	SelfAssessmentApproval ApprovalType = "self-assessment"
	GoverningBody          Approver     = "governing-body"
)

// SelfAssessmentMonths is the longest time between two approvals of the firm's self-assessment.
const SelfAssessmentMonths = 12

const approvalFields = "type title approver approvedOn minute gaps"

// Approvals are the governing body's approvals.
var Approvals = declare[Approval](Kind{
	Name: "approval", Route: "approvals", Label: "Approval", Plural: "Approvals", Since: SecondEdition,
	Group: FirmGroup, Readers: FirmWide, Grantees: officer,
	Columns: names("title type approver approvedOn"),
	Final:   func(Record) bool { return true },
	Due:     due((*Approval).due),
	Actions: []Action{
		{Verb: Create, Label: "New approval", Done: "Recorded", By: admin, Makes: true, Sets: names(approvalFields)},
		{Verb: Update, Label: "Edit", Done: "Edited", By: admin, Sets: names(approvalFields), Takes: amendable},
		attachable(staff),
	},
})

// Title implements [Record].
func (a *Approval) Title() string { return a.Heading }

// IsSelfAssessment reports whether this is the governing body's own approval of a self-assessment.
func (a *Approval) IsSelfAssessment() bool {
	return a.Type == SelfAssessmentApproval && a.Approver == GoverningBody
}

// The newest self-assessment carries the deadline for the next.
func (a *Approval) due(books Books) Deadline {
	if !a.IsSelfAssessment() || a.ApprovedOn.Check() != nil {
		return Deadline{}
	}
	for other := range outlinesOf[*Approval](books, uuid.Nil) {
		if other.IsSelfAssessment() && other.ApprovedOn > a.ApprovedOn {
			return Deadline{}
		}
	}
	return Deadline{"Approve the next self-assessment", a.ApprovedOn.AddMonths(SelfAssessmentMonths)}
}
