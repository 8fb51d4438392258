package checks

import (
	"cmp"
	"maps"
	"slices"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// secondSigners follows what the replay needs to hold a firm to its rule of two people.
type secondSigners struct {
	// pending are the proposals that nothing has closed, by id.
	pending map[uuid.UUID]openProposal
	// unsent are the approvers whom one admin has invited, and whose invitation a second has yet to approve.
	unsent map[uuid.UUID]bool
	// unvouched are the approvers whose accounts were opened or reset with no second person, by id.
	unvouched map[uuid.UUID]*unvouchedAccount
}

type openProposal struct {
	// Proposal is nil if the entry's body is gone.
	*record.Proposal
	seq int64
	by  uuid.UUID
}

type unvouchedAccount struct {
	seq int64
	// signed are the later actions that the account proposed or approved.
	signed []int64
}

func newSecondSigners() secondSigners {
	return secondSigners{map[uuid.UUID]openProposal{}, map[uuid.UUID]bool{}, map[uuid.UUID]*unvouchedAccount{}}
}

// secondSigned says how a write breaks the firm's rule of two people, or returns "".
func (r *replay) secondSigned(e *entry, action *record.Action, actor record.Actor) (fault string) {
	s := &r.secondSigners
	if e.kind == record.Proposals {
		delete(s.pending, e.SubjectID)
		if proposal, _ := e.after.(*record.Proposal); action.Makes && (proposal != nil || e.absent) {
			s.pending[e.SubjectID] = openProposal{proposal, e.Seq, e.ActorUserID}
		}
		return ""
	}
	if e.kind != record.Users && !action.CouldNeedTwo() {
		return ""
	}
	firm, known := r.currentOf(record.Firms, e.TenantID).(*record.Firm)
	if !known {
		return ""
	}
	if len(firm.SecondSigner) == 0 {
		clear(s.unsent)
	}
	e.needsTwo = firm.NeedsTwo(action, e.before)
	if e.needsTwo && e.byUser() {
		fault = r.unapproved(e, actor)
	}
	if e.kind != record.Users {
		return fault
	}
	user, _ := e.after.(*record.User)
	newApprover := action.Verb == record.Invite && user != nil && firm.IsApprover(user)
	switch {
	case newApprover && e.byUser():
		s.unsent[e.SubjectID] = true
	case action.Verb == record.AcceptInvitation && s.unsent[e.SubjectID]:
		fault = "The account could approve what takes two people, and no second admin had approved its invitation."
	case action.Verb == record.Reinvite:
		delete(s.unsent, e.SubjectID)
	}
	if (fault != "" || !e.byUser() && (e.needsTwo || newApprover)) && s.unvouched[e.SubjectID] == nil {
		s.unvouched[e.SubjectID] = &unvouchedAccount{seq: e.Seq}
	}
	return fault
}

// unapproved says why no open proposal allows a write that needs one, or returns "".
func (r *replay) unapproved(e *entry, actor record.Actor) string {
	why := "Nobody had proposed it since its record last changed."
	bySeq := func(a, b openProposal) int { return cmp.Compare(a.seq, b.seq) }
	for _, p := range slices.SortedFunc(maps.Values(r.secondSigners.pending), bySeq) {
		forAnother := p.Proposal != nil && (p.Action != e.Action || p.SubjectID != e.SubjectID)
		if forAnother || e.prior == nil || p.seq < int64(e.prior.newest) {
			continue
		}
		if why = r.disallowed(e, actor, p); why != "" {
			continue
		}
		for _, signer := range []uuid.UUID{p.by, actor.ID} {
			if account := r.secondSigners.unvouched[signer]; account != nil {
				account.signed = append(account.signed, e.Seq)
			}
		}
		return ""
	}
	return "The firm then took two people for that. " + why
}

func (r *replay) disallowed(e *entry, actor record.Actor, p openProposal) (why string) {
	if p.by == actor.ID {
		return "The same user proposed it."
	}
	// Where a body is gone, only who acted, and when, is left to test.
	if p.Proposal == nil || e.before == nil || e.after == nil {
		return ""
	}
	records := &source{archive: r.archive}
	err := p.Allows(&record.Change{Now: e.At, Actor: actor, Before: e.before, Facts: e.facts, Records: records}, e.after)
	if err == nil || records.partial {
		return ""
	}
	return cmp.Or(refusal.Of(err).Message, "The proposal could not have been made.")
}

// unvouchedAccounts gives a lead for each approver's account that one party alone could have taken for itself.
func (h *history) unvouchedAccounts() (results []Result) {
	for user, account := range h.replay.secondSigners.unvouched {
		results = append(results, aboutUser(user, account.seq).citing(account.signed...).lead(
			"While the firm took two people for some actions, entry %s gave someone the use of the account of %s with "+
				"no second admin's approval. It has since been one of the two for %s. "+
				"Make sure that a separate person holds it.",
			evidence.Number(account.seq), h.userName(user), evidence.Count(len(account.signed), "action", "actions")))
	}
	return results
}
