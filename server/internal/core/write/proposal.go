package write

import (
	"cmp"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/core/auth"
	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// Proposed is the purpose of the letter that says a proposal is waiting. It has no link and no detail.
const Proposed api.Purpose = "proposed"

func firmOf(tx *store.LogTx) (*record.Firm, error) {
	return record.Get[*record.Firm](tx, tx.Scope.Tenant)
}

// secondSigned refuses a user's change that takes two people, unless another has
// proposed just that. It returns the proposal, or nil if none is needed.
func secondSigned(tx *store.LogTx, action *record.Action, c *record.Change, next record.Record) (*record.Proposal, error) {
	if proposal, isOne := next.(*record.Proposal); isOne && action.Makes {
		return nil, vet(tx, proposal, c)
	}
	if !action.CouldNeedTwo() || c.Actor.Role == record.System {
		return nil, nil
	}
	firm, err := firmOf(tx)
	if err != nil || !firm.NeedsTwo(action, c.Before) {
		return nil, err
	}
	proposal, err := pendingFor(tx, action, next.Base().ID)
	if err == nil && proposal == nil {
		err = refusal.New(refusal.Forbidden,
			"This firm takes two people for “%s”: one proposes it, and another approves.", action.Label)
	}
	if err != nil {
		return nil, err
	}
	return proposal, proposal.Allows(c, next)
}

// pendingFor returns the proposal that awaits approval for an action on a record, or nil.
func pendingFor(tx *store.LogTx, action *record.Action, subject uuid.UUID) (*record.Proposal, error) {
	pending, err := tx.PendingProposals()
	for _, p := range pending {
		if p.Action == action.Name() && p.SubjectID == subject {
			return p, nil
		}
	}
	return nil, err
}

// vet refuses a new proposal that could not be approved as it stands, or need not be.
func vet(tx *store.LogTx, p *record.Proposal, c *record.Change) error {
	subject, err := tx.Get(record.Named(p.Action).Kind(), p.SubjectID)
	if err != nil {
		return err
	}
	if err := checkMatch(subject, p.Version.String()); err != nil {
		return err
	}
	action, _, err := p.Try(&record.Change{Now: c.Now, Actor: c.Actor, Before: subject, Records: tx})
	if err != nil {
		return err
	}
	firm, firmErr := firmOf(tx)
	earlier, err := pendingFor(tx, action, p.SubjectID)
	switch {
	case firmErr != nil || err != nil:
		return cmp.Or(firmErr, err)
	case !firm.NeedsTwo(action, subject):
		return refusal.New(refusal.IllegalTransition,
			"“%s” does not take two people here, so there is nothing to propose.", action.Label)
	case earlier != nil:
		return refusal.New(refusal.IllegalTransition, "That has been proposed already. It is waiting under Proposals.")
	}
	return nil
}

// closeProposals marks the proposal that a write approved, if there is one, and lapses any other that the write outdates.
func (w *Writer) closeProposals(tx *store.LogTx, c *auth.Caller, done Result, approved *record.Proposal) error {
	kind := done.Action.Kind()
	// The caller's copy of the firm saves a query. If the rule came in since, a proposal's version still guards it.
	if approved == nil && (done.before == nil || !takesProposals(kind) || c.Firm != nil && len(c.Firm.SecondSigner) == 0) {
		return nil
	}
	ar := tx.Scope.AR
	if err := tx.Rescope(uuid.Nil); err != nil {
		return err
	}
	pending, err := tx.PendingProposals()
	if err != nil {
		return err
	}
	for _, p := range pending {
		verb, decided := record.LapseProposal, record.Clone(p)
		if approved != nil && p.ID == approved.ID {
			verb, decided.DecidedBy = record.ApproveProposal, c.ID
		} else if !p.IsAbout(kind, done.Record.Base().ID) && !ruledOut(tx, p, done) {
			continue
		}
		req := Request{Kind: record.Proposals, ID: p.ID, Verb: verb,
			Patch: record.Proposals.Action(verb).Patch(p, decided, record.Facts{})}
		if _, err := w.Apply(tx, auth.SystemCaller(c.Tenant), req); err != nil {
			return err
		}
	}
	return tx.Rescope(ar)
}

func takesProposals(kind *record.Kind) bool {
	return slices.ContainsFunc(kind.Actions, func(a record.Action) bool { return a.CouldNeedTwo() })
}

// ruledOut reports whether a write has changed the firm's rule so that a proposal is no longer needed.
func ruledOut(tx *store.LogTx, p *record.Proposal, done Result) bool {
	if done.Action.Verb != record.RequireSecondSigner {
		return false
	}
	action := record.Named(p.Action)
	subject, err := tx.Get(action.Kind(), p.SubjectID)
	return err == nil && !done.Record.(*record.Firm).NeedsTwo(action, subject)
}

// holdInvitation proposes to send a new account's invitation, if that takes two people, and reports whether it did.
func (w *Writer) holdInvitation(tx *store.LogTx, c *auth.Caller, authority Authority, user *record.User) (bool, error) {
	send := record.Users.Action(record.Reinvite)
	firm, err := firmOf(tx)
	if err != nil || c.Role == record.System || !firm.NeedsTwo(send, user) {
		return false, err
	}
	proposed, err := w.Apply(tx, c, Request{Authority: authority, Kind: record.Proposals, Verb: record.Create,
		Patch: record.ProposalOf(send, user, nil)})
	if err != nil {
		return false, err
	}
	return true, w.tell(tx, c, proposed)
}

// logUnapprovedInvitation records that the operator is sending an invitation that would take two of the firm's admins.
func (w *Writer) logUnapprovedInvitation(tx *store.LogTx, user *record.User) error {
	firm, err := firmOf(tx)
	if err == nil && user.Status == record.Invited && firm.IsApprover(user) {
		_, err = w.Apply(tx, auth.SystemCaller(firm.ID), Request{Kind: record.Users, ID: user.ID, Verb: record.Reinvite})
	}
	return err
}

// alertApprovers queues a letter to each user who could approve a new proposal.
func (w *Writer) alertApprovers(tx *store.LogTx, p *record.Proposal) error {
	if w.QueueLetter == nil {
		return nil
	}
	firm, firmErr := firmOf(tx)
	users, err := record.List[*record.User](tx, uuid.Nil)
	if err := cmp.Or(firmErr, err); err != nil {
		return err
	}
	for _, user := range users {
		if user.ID == p.ProposedBy || !user.CanSign(record.Named(p.Action), tx.Now()) {
			continue
		}
		profile, err := record.Get[*record.Profile](tx, user.ID)
		if err == nil {
			err = w.QueueLetter(tx, Letter{UserID: user.ID, Name: profile.Name, Email: profile.Email, Firm: firm.LegalName,
				Purpose: Proposed})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
