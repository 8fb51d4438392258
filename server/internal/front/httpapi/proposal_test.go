package httpapi_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/server/internal/app"
	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/server/internal/upkeep/mail/mailtest"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A board is a firm with two admins, which takes both to terminate an AR or to record an FCA notice.
type board struct {
	*world
	deputy  harness.Account
	second  *harness.Client
	outside *harness.Client
}

func newBoard(t *testing.T, configure ...func(*app.Config)) board {
	w := newWorld(t, configure...)
	const rule = `{"secondSigner":["ar.terminate","breach.notify-fca"]}`
	w.admin().Act(w.settings(), record.RequireSecondSigner, rule).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	b := board{world: w, deputy: w.AddUser(record.Admin, uuid.Nil), outside: w.arUser()}
	b.second = b.deputy.SignIn()
	w.officer().Act(w.settings(), record.RequireSecondSigner, rule).Refused(http.StatusForbidden, refusal.Forbidden)
	w.admin().Act(w.settings(), record.RequireSecondSigner, rule).Want(http.StatusOK)
	return b
}

func propose(c *harness.Client, r record.Record, verb, patch string) *harness.Reply {
	return c.Post("/api/proposals", string(record.ProposalOf(record.KindOf(r).Action(verb), r, []byte(patch))))
}

func proposed(c *harness.Client, r record.Record, verb, patch string) *record.Proposal {
	return harness.Decode[*record.Proposal](propose(c, r, verb, patch).Want(http.StatusCreated))
}

func (b board) now(p *record.Proposal) *record.Proposal {
	return harness.Fetch[*record.Proposal](b.auditor(), p.ID)
}

const ceased = `{"reason":"It ceased trading."}`

func TestWhatTakesTwoIsProposedByOneAndTakenByAnother(t *testing.T) {
	b := newBoard(t)
	ar := harness.Fetch[*record.AR](b.admin(), b.ar().ID)
	b.admin().Act(ar, "terminate", ceased).Refused(http.StatusForbidden, refusal.Forbidden)
	for _, c := range []*harness.Client{b.officer(), b.auditor(), b.outside} {
		propose(c, ar, "terminate", ceased).Refused(http.StatusForbidden, refusal.Forbidden)
	}
	propose(b.admin(), ar, "terminate", `{"legalName":"Another Ltd"}`).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	propose(b.admin(), b.settings(), record.SetWeights, "").Refused(http.StatusConflict, refusal.IllegalTransition)

	p := proposed(b.admin(), ar, "terminate", ceased)
	propose(b.second, ar, "terminate", ceased).Refused(http.StatusConflict, refusal.IllegalTransition)
	b.outside.Get(harness.Path(p)).Refused(http.StatusForbidden, refusal.Forbidden)
	equal(t, "the AR's trail has the proposal", strings.Contains(string(b.outside.Get("/api/audit").Content), p.ID.String()), false)
	equal(t, "the queue", len(harness.List[*record.Proposal](b.officer(), "?status=pending-approval")), 1)
	b.admin().Act(ar, "terminate", ceased).Refused(http.StatusForbidden, refusal.Forbidden)
	b.second.Act(ar, "terminate", `{"reason":"Fraud."}`).Refused(http.StatusConflict, refusal.IllegalTransition)
	b.second.Post(harness.Path(p)+"/approve", "", "If-Match", p.ETag()).Want(http.StatusNotFound)

	b.second.Act(ar, "terminate", ceased).Want(http.StatusOK)
	equal(t, "the outcome", fmt.Sprint(b.now(p).Status, b.now(p).DecidedBy), fmt.Sprint(record.Approved, b.deputy.ID))
	b.second.Act(b.now(p), "decline", `{"declineReason":"Too late."}`).Refused(http.StatusConflict, refusal.IllegalTransition)
	b.auditor().Verified()
}

func TestAProposalEndsWhenDeclinedWithdrawnOrOutdated(t *testing.T) {
	b := newBoard(t)
	breach := b.breach()
	const why = `{"declineReason":"It is not notifiable."}`
	p := proposed(b.admin(), breach, "notify-fca", "")
	b.admin().Act(p, "decline", why).Refused(http.StatusForbidden, refusal.Forbidden)
	b.officer().Act(p, "decline", why).Refused(http.StatusForbidden, refusal.Forbidden)
	b.second.Act(p, "withdraw", "").Refused(http.StatusForbidden, refusal.Forbidden)
	equal(t, "declined", harness.Change(b.second, p, "decline", why).Status, record.Declined)
	equal(t, "withdrawn", harness.Change(b.admin(), proposed(b.admin(), breach, "notify-fca", ""), "withdraw", "").Status, record.Withdrawn)

	p = proposed(b.admin(), breach, "notify-fca", "")
	edited := harness.Decode[*record.Breach](b.officer().Patch(breach, `{"title":"Another title"}`).Want(http.StatusOK))
	equal(t, "after an edit", b.now(p).Status, record.Lapsed)
	b.second.Act(edited, "notify-fca", "").Refused(http.StatusForbidden, refusal.Forbidden)
	propose(b.admin(), breach, "notify-fca", "").Refused(http.StatusPreconditionFailed, refusal.Stale)

	proposed(b.second, edited, "notify-fca", "")
	b.admin().Act(b.user(b.deputy.ID), record.Suspend, "").Want(http.StatusOK)
	b.admin().Act(edited, "notify-fca", "").Refused(http.StatusConflict, refusal.IllegalTransition)
	b.auditor().Verified()
}

func TestOneAdminCannotTurnTheRuleOffOrSupplyASecondSelf(t *testing.T) {
	b := newBoard(t)
	invited := b.admin().Post("/api/users", `{"user":{"role":"principal-admin"},"profile":{"name":"Example Self","email":"self@example.com"}}`).
		Want(http.StatusCreated)
	equal(t, "the link", invited.Header.Get(api.HeaderLink), "")
	self := harness.Decode[*record.User](invited)
	const off = `{"secondSigner":null}`
	for _, alone := range []struct {
		r           record.Record
		verb, patch string
	}{
		{b.settings(), record.RequireSecondSigner, off}, {self, record.Reinvite, ""}, {b.user(b.Officer.ID), record.Promote, ""},
		{b.user(b.deputy.ID), record.ResetPassword, ""}, {b.user(b.deputy.ID), record.ResetTOTP, `{"reason":"Lost."}`},
	} {
		b.admin().Act(alone.r, alone.verb, alone.patch).Refused(http.StatusForbidden, refusal.Forbidden)
	}
	b.admin().Patch(b.settings(), off).Refused(http.StatusUnprocessableEntity, refusal.Invalid)
	b.admin().Act(b.user(b.Officer.ID), record.ResetPassword, "").Want(http.StatusOK) // An officer can approve neither action.
	equal(t, "a link once approved", b.second.Act(self, record.Reinvite, "").Want(http.StatusOK).Header.Get(api.HeaderLink) != "", true)

	breach := b.breach()
	waiting := proposed(b.admin(), breach, "notify-fca", "")
	proposed(b.admin(), b.settings(), record.RequireSecondSigner, off)
	b.second.Act(b.settings(), record.RequireSecondSigner, off).Want(http.StatusOK)
	equal(t, "what was waiting", b.now(waiting).Status, record.Lapsed)
	b.admin().Act(breach, "notify-fca", "").Want(http.StatusOK)
}

func TestOnlyThoseWhoCanApproveAreMailed(t *testing.T) {
	relay := mailtest.Start(t, nil)
	b := newBoard(t, relay.Configure)
	proposed(b.admin(), harness.Fetch[*record.AR](b.admin(), b.ar().ID), "terminate", ceased)
	letter := relay.Next()
	equal(t, "to", fmt.Sprint(letter.To), fmt.Sprint([]string{b.deputy.Email}))
	equal(t, "it says what, and nothing of the AR", strings.Contains(letter.Body, "two people") && !strings.Contains(letter.Body, "ceased"), true)
	equal(t, "other letters", relay.Unread(), 0)
}

func TestTwoOfficersCompleteAReviewAndTwoAdminsEraseAUser(t *testing.T) {
	b := newBoard(t)
	colleague := b.AddUser(record.Officer, uuid.Nil)
	const rule = `{"secondSigner":["review.complete","user.erase"]}`
	proposed(b.admin(), b.settings(), record.RequireSecondSigner, rule)
	b.second.Act(b.settings(), record.RequireSecondSigner, rule).Want(http.StatusOK)

	review := b.recordIn("review", "in-progress")
	p := proposed(b.officer(), review, "complete", "")
	b.officer().Act(review, "complete", "").Refused(http.StatusForbidden, refusal.Forbidden)
	completed := harness.Change(colleague.SignIn(), review.(*record.Review), "complete", "")
	equal(t, "the proposal", b.now(p).Status, record.Approved)
	// An AR's user writes inside the AR's boundary, where no proposal can be seen.
	b.outside.Act(completed, "challenge", `{"challengeNote":"The file had it."}`).Want(http.StatusOK)
	b.admin().Act(b.user(colleague.ID), record.ResetPassword, "").Refused(http.StatusForbidden, refusal.Forbidden)

	b.admin().Act(b.user(colleague.ID), record.OffBoard, "").Want(http.StatusOK)
	profile := harness.Fetch[*record.Profile](b.admin(), colleague.ID)
	proposed(b.admin(), profile, record.Erase, "")
	equal(t, "erased", harness.Change(b.second, profile, record.Erase, "").Erased, true)
	b.auditor().Verified()
}
