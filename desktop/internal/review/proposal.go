package review

import (
	"cmp"
	"fmt"

	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// Propose returns the write that asks a second person to approve an action on base.
func Propose(action *record.Action, base record.Record, patch []byte) Write {
	return Act(record.Proposals.Action(record.Create), nil, record.ProposalOf(action, base, patch))
}

// NewStep returns the step that takes an action or, if the firm takes two people for it, proposes it.
func NewStep(v *view.View, action *record.Action, base record.Record, patch []byte) Step {
	return Step{Action: action, Base: base, Patch: patch, Proposes: v.Firm().NeedsTwo(action, base)}
}

// Write returns the step as a write of its own.
func (s Step) Write() Write {
	if s.Proposes {
		return Propose(s.Action, s.Base, s.Patch)
	}
	return Act(s.Action, s.Base, s.Patch)
}

// A Proposed is a pending proposal, as the user who is asked to approve it must see it.
type Proposed struct {
	// Subject is the record that it is about, and Changes what approving would do to that.
	Subject record.Record
	Changes []view.Change
	// WhyNot is why this replica's owner cannot approve it. If it is nil, Approval is the step that does.
	WhyNot   error
	Approval Step
}

// ReadProposal works out, from the verified records, what approving a proposal would do now.
func (r *Review) ReadProposal(v *view.View, p *record.Proposal) (read Proposed, err error) {
	named := record.Named(p.Action)
	if p.Status != record.PendingApproval || named == nil {
		return read, fmt.Errorf("this proposal is not awaiting approval here: it is %s", record.StatusLabel(p))
	}
	if read.Subject, err = v.Get(named.Kind(), p.SubjectID); err != nil {
		return read, err
	}
	change := &record.Change{Now: r.Replica.Now(), Actor: v.Actor(), Before: read.Subject, Records: v}
	read.WhyNot = p.MayDecide(change.Actor)
	// Whoever cannot approve it is shown it as its proposer asked for it.
	if proposer := view.One[*record.User](v, p.ProposedBy); read.WhyNot != nil && proposer != nil {
		change.Actor = proposer.Actor(v.Name(record.Users.Name, proposer.ID))
	}
	action, after, err := p.Try(change)
	if err != nil {
		read.WhyNot = err
		return read, v.Err()
	}
	read.Changes = v.Diff(read.Subject, after)
	if change.Facts.Reason != "" {
		read.Changes = append(read.Changes, view.Change{Label: "Reason", After: change.Facts.Reason})
	}
	read.WhyNot = cmp.Or(read.WhyNot, p.Allows(change, after))
	read.Approval = Step{Action: action, Base: read.Subject, Patch: []byte(p.Request)}
	return read, v.Err()
}

// heldInvitation confirms the proposal that follows, in the entry next, an invitation that
// takes two people. It returns that entry, or nothing if the invitation needed none.
func (c confirmation) heldInvitation(invited, next int64) ([]int64, error) {
	entry, err := c.replica.Log().Entry(invited)
	if err != nil {
		return nil, err
	}
	before, err := view.Below(c.replica, invited)
	if err != nil {
		return nil, err
	}
	user, _ := view.Decode(entry)
	send := record.Users.Action(record.Reinvite)
	if !before.Firm().NeedsTwo(send, user) {
		return nil, nil
	}
	proposal := askFor(record.Proposals.Action(record.Create), nil, record.ProposalOf(send, user, nil))
	return []int64{next}, c.act(next, proposal)
}
