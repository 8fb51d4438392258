package record

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/refusal"
)

// A Proposal is one person's request for an action that takes two. Another approves
// it by taking that very action, so the log shows the action as it always has.
type Proposal struct {
	Meta
	Action        string    `json:"action" enum:"annual-review.sign-off,ar.terminate,breach.disclose,breach.notify-fca,person.erase-name,review.complete,tenant.set-weights,user.erase,tenant.require-second-signer,user.reinvite,user.invite-as-admin,user.reset-authenticator,user.reset-password,user.reinstate"`
	SubjectID     uuid.UUID `json:"subjectId" label:"Record" ref:"any"`
	Version       Time      `json:"version" doc:"The record's updatedAt, as the proposer saw it."`
	Request       string    `json:"request,omitzero" maxLength:"100000" doc:"The JSON body that the action would be sent."`
	ProposedBy    uuid.UUID `json:"proposedBy" ref:"user" readOnly:"true"`
	DecidedBy     uuid.UUID `json:"decidedBy,omitzero" ref:"user" readOnly:"true"`
	DeclineReason string    `json:"declineReason,omitzero" label:"Reason for declining" maxLength:"2000"`
}

// The further states of a proposal, which is otherwise [PendingApproval], [Approved] or [Withdrawn].
const (
	Declined Status = "declined"
	// Lapsed means that its record changed, or that the action no longer takes two.
	Lapsed Status = "lapsed"
)

// The verbs that end a proposal.
const (
	ApproveProposal  = "approve"
	DeclineProposal  = "decline"
	WithdrawProposal = "withdraw"
	LapseProposal    = "lapse"
)

// Proposals are the firm's own, so an AR does not see that its termination has been proposed.
var Proposals = declare[Proposal](Kind{
	Name: "proposal", Route: "proposals", Label: "Proposal", Plural: "Proposals", Since: SecondEdition,
	Group: FirmGroup, Readers: FirmWide, Managed: true,
	Statuses: in(PendingApproval, Approved, Declined, Withdrawn, Lapsed),
	Columns:  names("action subjectId proposedBy createdAt status"),
	Final:    finalIn(Approved, Declined, Withdrawn, Lapsed), Due: due((*Proposal).due),
	Actions: []Action{
		{Verb: Create, Label: "Propose", Done: "Proposed", By: staff, Makes: true, To: PendingApproval,
			Sets: names("action subjectId version request"), Do: do(makeProposal)},
		{Verb: ApproveProposal, Label: "Approve", Done: "Approved", By: system, From: in(PendingApproval), To: Approved,
			Indirect: true, Sets: names("decidedBy")},
		{Verb: DeclineProposal, Label: "Decline", Done: "Declined", By: staff, From: in(PendingApproval), To: Declined,
			Sets: names("declineReason"), Needs: names("declineReason"), Do: do(declineProposal)},
		{Verb: WithdrawProposal, Label: "Withdraw", Done: "Withdrawn", By: staff, From: in(PendingApproval), To: Withdrawn,
			Do: do(withdrawProposal)},
		{Verb: LapseProposal, Label: "Lapse", Done: "Lapsed", By: system, From: in(PendingApproval), To: Lapsed,
			Indirect: true},
	},
})

// ProposalOf returns the patch that proposes an action on a record.
func ProposalOf(a *Action, subject Record, patch []byte) []byte {
	p := &Proposal{Action: a.Name(), SubjectID: subject.Base().ID, Version: subject.Base().UpdatedAt,
		Request: string(patch)}
	return Proposals.Action(Create).Patch(nil, p, Facts{})
}

// Title implements [Record].
func (p *Proposal) Title() string { return Label(p.Action) }

// proposalDays is how long a proposal waits before it shows as late. No rule sets it.
const proposalDays = 7

func (p *Proposal) due(Books) Deadline {
	if p.Status != PendingApproval || p.CreatedAt.IsZero() {
		return Deadline{}
	}
	return Deadline{"Approve or decline", p.CreatedAt.Date().AddDays(proposalDays)}
}

// IsAbout reports whether the proposal is for a record, in any version.
func (p *Proposal) IsAbout(kind *Kind, id uuid.UUID) bool {
	action := Named(p.Action)
	return p.SubjectID == id && action != nil && action.kind == kind
}

// MayDecide refuses an actor who could not approve or decline the proposal.
func (p *Proposal) MayDecide(actor Actor) error {
	if actor.ID == p.ProposedBy {
		return refusal.New(refusal.Forbidden, "This takes two people, and the proposer cannot be the second.")
	}
	return p.mayTake(actor)
}

func (p *Proposal) mayTake(actor Actor) error {
	if action := Named(p.Action); action == nil || !actor.May(action) {
		return refusal.New(refusal.Forbidden, "Your role does not allow “%s”.", p.Title())
	}
	return nil
}

// Try returns the action proposed and the record after it, were the change's actor to take it now.
func (p *Proposal) Try(c *Change) (*Action, Record, error) {
	if err := p.mayTake(c.Actor); err != nil {
		return nil, nil, err
	}
	named := Named(p.Action)
	if !p.Version.Time().Equal(c.Before.Base().UpdatedAt.Time()) {
		return nil, nil, refusal.New(refusal.IllegalTransition, "The %s is not as the proposer saw it.", named.kind.Noun())
	}
	action, err := named.kind.Choose(c.Actor, named.Verb, c.Before, c.Now)
	if err != nil {
		return nil, nil, err
	}
	after, err := action.Apply([]byte(p.Request), c)
	return action, after, err
}

// Allows refuses a change, which left its record as after, unless it is just what was proposed,
// by someone else who could still propose it.
func (p *Proposal) Allows(c *Change, after Record) error {
	trial := &Change{Now: c.Now, Actor: c.Actor, Before: c.Before, Records: c.Records}
	if err := p.MayDecide(c.Actor); err != nil {
		return err
	}
	if err := p.checkProposer(c.Records, c.Now); err != nil {
		return err
	}
	action, proposed, err := p.Try(trial)
	if err != nil {
		return err
	}
	differs := func(f *Field) bool { return !f.Of(proposed).Equal(f.Of(after)) }
	if trial.Facts.Reason != c.Facts.Reason || slices.ContainsFunc(action.settable, differs) {
		return refusal.New(refusal.IllegalTransition, "That is not what was proposed.")
	}
	return nil
}

func (p *Proposal) checkProposer(records Source, now time.Time) error {
	proposer, err := Get[*User](records, p.ProposedBy)
	if err == nil && !proposer.CanSign(Named(p.Action), now) {
		return refusal.New(refusal.IllegalTransition, "The proposer no longer has the power to propose it.")
	}
	return err
}

func makeProposal(p *Proposal, c *Change) error {
	p.ProposedBy = c.Actor.ID
	return p.mayTake(c.Actor)
}

func declineProposal(p *Proposal, c *Change) error {
	p.DecidedBy = c.Actor.ID
	return p.MayDecide(c.Actor)
}

func withdrawProposal(p *Proposal, c *Change) error {
	if c.Actor.ID != p.ProposedBy {
		return refusal.New(refusal.Forbidden, "Only the proposer can withdraw a proposal. Decline it instead.")
	}
	return nil
}
