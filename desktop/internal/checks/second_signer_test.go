package checks

import (
	"slices"
	"strings"
	"testing"

	"example.com/counterfoil/shared/record"
)

// A board is a firm with two directors, which takes both to sign off an annual review. Its server cheats when told to.
type board struct {
	*server
	deputy record.Actor
	review record.Record
}

func newBoard(t *testing.T) board {
	s := newServer(t, "2023-01-03")
	b := board{s, s.join(s.admin, `{"role":"principal-admin"}`), s.inReview()}
	s.do(s.admin, record.RequireSecondSigner, s.firm, `{"secondSigner":["annual-review.sign-off"]}`)
	return b
}

func (b board) propose(by record.Actor, verb string, r record.Record, patch string) record.Record {
	kind := record.KindOf(r)
	current, err := b.Get(kind, r.Base().ID)
	b.must(err)
	return b.do(by, record.Create, &record.Proposal{}, string(record.ProposalOf(kind.Action(verb), current, []byte(patch))))
}

// both has one user propose an action, and another take it.
func (b board) both(first, second record.Actor, verb string, r record.Record, patch string) {
	p := b.propose(first, verb, r, patch)
	b.do(second, verb, r, patch)
	b.do(system, record.ApproveProposal, p, "")
}

func (b board) signOff(first, second record.Actor) { b.both(first, second, "sign-off", b.review, "") }

func TestTheReplayHoldsAServerToTheRuleOfTwo(t *testing.T) {
	const admin, off = `{"role":"principal-admin"}`, `{"secondSigner":null}`
	for _, c := range []struct {
		name, want, says string
		story            func(board)
	}{
		{"two directors sign", "pass", "", func(b board) { b.signOff(b.admin, b.deputy) }},
		{"both turn it off", "pass", "", func(b board) {
			b.both(b.admin, b.deputy, record.RequireSecondSigner, b.firm, off)
			b.do(b.admin, "sign-off", b.review, "")
		}},
		{"both invite a third, who approves", "pass", "", func(b board) {
			user := b.do(b.admin, record.Invite, &record.User{}, admin).(*record.User)
			b.both(b.admin, b.deputy, record.Reinvite, user, "")
			third := user.Actor(unnamed)
			b.do(third, record.AcceptInvitation, user, "")
			b.signOff(b.admin, third)
		}},
		{"nobody proposes", "exception", "Nobody had proposed it", func(b board) { b.do(b.admin, "sign-off", b.review, "") }},
		{"it approves its own proposal", "exception", "The same user proposed it", func(b board) { b.signOff(b.admin, b.admin) }},
		{"it approves through an account that it invites", "exception lead", "no second admin had approved its invitation",
			func(b board) { b.signOff(b.admin, b.join(b.admin, admin)) }},
		{"it approves through an account that it invites in its own name", "lead", "one of the two for 1 action",
			func(b board) { b.signOff(b.admin, b.join(system, admin)) }},
		{"it approves through an officer whom it promotes", "exception lead", "one of the two for 1 action", func(b board) {
			b.do(b.admin, record.Promote, account(b.officer), "")
			promoted := b.do(b.officer, record.AcceptInvitation, account(b.officer), "").(*record.User)
			b.signOff(b.admin, promoted.Actor("Example User"))
		}},
		{"it resets the other director alone", "exception lead", "then took two people", func(b board) {
			b.do(b.admin, record.ResetPassword, account(b.deputy), "")
		}},
		{"it turns the rule off alone", "exception", "tenant.require-second-signer", func(b board) {
			b.do(b.admin, record.RequireSecondSigner, b.firm, off)
		}},
		{"it turns the rule off in an edit", "exception", "“Takes two people”", func(b board) {
			b.do(b.admin, record.Update, b.firm, "", altering(func(f *record.Firm) { f.SecondSigner = nil }))
		}},
		{"it approves other words", "exception", "not what was proposed", func(b board) {
			b.propose(b.admin, "sign-off", b.review, `{"signOffNotes":"I have doubts."}`)
			b.do(b.deputy, "sign-off", b.review, `{"signOffNotes":"All is well."}`)
		}},
		{"it approves what was declined", "exception", "Nobody had proposed it", func(b board) {
			b.do(b.deputy, record.DeclineProposal, b.propose(b.admin, "sign-off", b.review, ""), `{"declineReason":"No."}`)
			b.do(b.deputy, "sign-off", b.review, "")
		}},
		{"it approves what has lapsed", "exception", "since its record last changed", func(b board) {
			b.propose(b.admin, "sign-off", b.review, "")
			b.do(b.admin, "reject", b.review, `{"rejectionReason":"Thin."}`)
			b.do(b.officer, "submit", b.do(b.officer, "redraft", b.review, ""), "")
			b.do(b.deputy, "sign-off", b.review, "")
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := newBoard(t)
			c.story(b)
			results := b.reviewed("control-bypassed")
			slices.SortFunc(results, func(a, b Result) int { return strings.Compare(a.Label(), b.Label()) })
			expect(t, results, c.want, c.says)
		})
	}
}

func TestAProposalInventedInADirectorsNameLacksTheirSignature(t *testing.T) {
	b := newBoard(t)
	b.enrolLaptop(b.deputy)
	b.signOff(b.deputy, b.admin)
	expect(t, slices.DeleteFunc(b.reviewed("countersignature"), func(r Result) bool { return !r.Lead }), "lead", "proposal.create")
}

func TestAnApprovalStandsOnceItsProposalHasBeenSwept(t *testing.T) {
	b := newBoard(t)
	p := b.propose(b.admin, "sign-off", b.review, "")
	b.do(b.deputy, "sign-off", b.review, "")
	b.erase(record.Proposals.Name, p.Base().ID)
	expect(t, b.check("control-bypassed", nil), "pass", "lawfully erased")
}
