package record

import (
	"cmp"
	"fmt"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/refusal"
)

// An Approval is a piece of work that someone at the firm must approve: due diligence on
// an AR, a review on a trigger, a promotion, or one of the governing body's yearly papers.
type Approval struct {
	Meta
	Type    ApprovalType `json:"type" enum:"self-assessment,consumer-duty-report,due-diligence,triggered-review,promotion" claim:"fact" aka:"approval type,paper type"`
	Heading string       `json:"title" doc:"The document's title. Attach the document itself." aka:"document,promotion,promotion name,promotion title,paper,report"`

	CoversTo    day.Date `json:"coversTo,omitzero" label:"For the year to" past:"true" only:"self-assessment,consumer-duty-report"`
	Trigger     string   `json:"trigger,omitzero" enum:"business-model,wider-scope,senior-changes,another-principal,rise-in-complaints,other" only:"triggered-review" needed:"triggered-review" claim:"fact" aka:"trigger event,reason for review"`
	TriggeredOn day.Date `json:"triggeredOn,omitzero" past:"true" only:"triggered-review" needed:"triggered-review" aka:"trigger date,date of trigger" claim:"fact"`
	Version     string   `json:"version,omitzero" maxLength:"40" only:"promotion"`
	FirstUsedOn day.Date `json:"firstUsedOn,omitzero" past:"true" only:"promotion" aka:"first used,date first used,go live,go live date,live date,launch date,published,date published" claim:"fact"`
	WithdrawnOn day.Date `json:"withdrawnOn,omitzero" past:"true" only:"promotion" aka:"withdrawn,date withdrawn,withdrawal date" claim:"act"`

	Solvency    string   `json:"solvency,omitzero" maxLength:"10000" only:"due-diligence"`
	Suitability string   `json:"suitability,omitzero" maxLength:"10000" only:"due-diligence"`
	CloseLinks  string   `json:"closeLinks,omitzero" maxLength:"10000" only:"due-diligence"`
	Controls    string   `json:"controlsAndResources,omitzero" label:"Our controls and resources" maxLength:"10000" only:"due-diligence"`
	Assessment  string   `json:"assessment,omitzero" maxLength:"20000" only:"self-assessment,consumer-duty-report,triggered-review"`
	Gaps        []string `json:"gaps,omitempty" label:"Gaps found" maxItems:"50" maxLength:"500" doc:"One to a line." only:"self-assessment,consumer-duty-report,triggered-review" claim:"fact"`

	Decision   Decision   `json:"decision,omitzero" enum:"appoint,appoint-with-limits,decline" only:"due-diligence" claim:"fact" aka:"outcome"`
	Conclusion Conclusion `json:"conclusion,omitzero" enum:"continue,restrict,terminate" only:"triggered-review" claim:"fact"`
	Approver   Approver   `json:"approver,omitzero" label:"Approved by" enum:"governing-body,committee,senior-manager" claim:"fact" aka:"signed off by"`
	ApprovedOn day.Date   `json:"approvedOn,omitzero" past:"true" doc:"Leave it out until it is approved." aka:"approval date,due diligence date,due diligence completed,approved,date approved,signed off,sign-off date,dd completed" claim:"act"`
	Minute     string     `json:"minute,omitzero" maxLength:"2000" doc:"Where the approval is minuted." aka:"minute ref,minute reference"`
	Confidence
}

// ApprovalType is what is approved, and Approver who approved it. A Decision ends
// due diligence, and a Conclusion ends a review of an AR.
type (
	ApprovalType string
	Approver     string
	Decision     string
	Conclusion   string
)

// The values that rules refer to.
const (
	SelfAssessmentApproval ApprovalType = "self-assessment"
	ConsumerDutyReport     ApprovalType = "consumer-duty-report"
	DueDiligence           ApprovalType = "due-diligence"
	TriggeredReview        ApprovalType = "triggered-review"
	Promotion              ApprovalType = "promotion"

	GoverningBody Approver   = "governing-body"
	Decline       Decision   = "decline"
	Continue      Conclusion = "continue"
)

// SelfAssessmentMonths is the longest time between two of the governing body's approvals of a
// yearly paper. TriggeredReviewDays is how soon a trigger is reviewed, which no rule sets.
const (
	SelfAssessmentMonths = 12
	TriggeredReviewDays  = 90
)

const (
	approvalWork = `type title coversTo trigger triggeredOn version firstUsedOn withdrawnOn solvency suitability closeLinks
		controlsAndResources assessment gaps`
	approvalItself = "decision conclusion approver approvedOn minute"
)

// Approvals are prepared by any of the staff. Only an admin records that one was approved.
var Approvals = declare[Approval](Kind{
	Name: "approval", Route: "approvals", Label: "Approval", Plural: "Approvals", Since: SecondEdition,
	OfAR: true, OrFirm: true, Group: FirmGroup, Tab: AppointmentTab, Readers: FirmWide, Grantees: officer,
	Columns: names("title type arId approvedOn"),
	Outline: names("approver triggeredOn firstUsedOn withdrawnOn decision"),
	Final:   func(Record) bool { return true }, KeptWith: itsAR,
	Check: typed((*Approval).check), Due: due((*Approval).due), Identity: typed((*Approval).identity),
	Sequels: mayNeedAction,
	DueFrom: names("type triggeredOn"), DueUntil: "approvedOn",
	Actions: []Action{
		{Verb: Create, Label: "New approval", Done: "Recorded", By: admin, Makes: true,
			Sets: names("arId", approvalWork, approvalItself, confidenceFields)},
		{Verb: Create, Label: "New approval", Done: "Recorded", By: officer, Makes: true,
			Sets: names("arId", approvalWork, confidenceFields)},
		importableSince(SecondEdition, "", "", nil),
		{Verb: "approve", Label: "Record the approval", Done: "Approved", By: admin,
			Sets: names(approvalItself), Needs: names("approver"), Unless: unless(alreadyApproved), Do: do(dateApproval)},
		{Verb: Update, Label: "Edit", Done: "Edited", By: admin, Sets: names(approvalWork, approvalItself), Takes: amendable},
		{Verb: Update, Label: "Edit", Done: "Edited", By: officer, Sets: names(approvalWork), Takes: amendable,
			Unless: unless(alreadyApproved)},
		attachable(staff),
	},
})

// Title implements [Record].
func (a *Approval) Title() string { return a.Heading }

// IsSelfAssessment reports whether this is the governing body's own approval of a self-assessment.
func (a *Approval) IsSelfAssessment() bool {
	return a.Type == SelfAssessmentApproval && a.ByGoverningBody()
}

// ByGoverningBody reports whether the governing body itself has approved it.
func (a *Approval) ByGoverningBody() bool { return a.Approver == GoverningBody && a.ApprovedOn != "" }

// IsYearly reports whether this is one of the papers that the governing body approves each year.
func (a *Approval) IsYearly() bool {
	return a.Type == SelfAssessmentApproval || a.Type == ConsumerDutyReport
}

func (a *Approval) identity() string {
	return fmt.Sprint(About(a), "|", a.Type, "|", cell.Fold(a.Heading+a.Version), "|", cmp.Or(a.TriggeredOn, a.ApprovedOn))
}

func (a *Approval) check() error {
	switch approved := a.ApprovedOn != ""; {
	case a.IsYearly() && About(a) != uuid.Nil:
		return refusal.Field("arId", "This paper is the firm's own, so leave out the AR.")
	case (a.Type == DueDiligence || a.Type == TriggeredReview) && About(a) == uuid.Nil:
		return refusal.Field("arId", "AR is required.")
	case a.Imported: // A register seldom says more than when.
	case approved && a.Approver == "":
		return refusal.Field("approver", "Say who approved it.")
	case approved && a.Type == DueDiligence && a.Decision == "":
		return refusal.Field("decision", "Say what was decided.")
	case approved && a.Type == TriggeredReview && a.Conclusion == "":
		return refusal.Field("conclusion", "Say what the review concluded.")
	}
	return cmp.Or(inSequence(a, "triggeredOn", "approvedOn"), inSequence(a, "firstUsedOn", "withdrawnOn"))
}

func alreadyApproved(a *Approval, _ time.Time) string {
	if a.ApprovedOn != "" {
		return "This was approved on " + a.ApprovedOn.Long() + ". Only an admin can amend it."
	}
	return ""
}

func dateApproval(a *Approval, c *Change) error {
	orElse(&a.ApprovedOn, c.today())
	return nil
}

func (a *Approval) due(books Books) Deadline {
	switch {
	case a.Type == TriggeredReview && a.ApprovedOn == "" && a.TriggeredOn.Check() == nil:
		return Deadline{"Complete the triggered review (firm policy)", a.TriggeredOn.AddDays(TriggeredReviewDays)}
	case a.Type == Promotion && a.ApprovedOn == "" && a.WithdrawnOn == "":
		return Deadline{"Approve or withdraw the promotion", a.FirstUsedOn}
	case !a.IsYearly() || !a.ByGoverningBody() || a.ApprovedOn.Check() != nil:
		return Deadline{}
	}
	// The newest paper of a type carries the deadline for the next.
	for other := range outlinesOf[*Approval](books, uuid.Nil) {
		if other.Type == a.Type && other.ByGoverningBody() && other.ApprovedOn > a.ApprovedOn {
			return Deadline{}
		}
	}
	what := "Approve the next self-assessment"
	if a.Type == ConsumerDutyReport {
		what = "Approve the next Consumer Duty report"
	}
	return Deadline{what, a.ApprovedOn.AddMonths(SelfAssessmentMonths)}
}
