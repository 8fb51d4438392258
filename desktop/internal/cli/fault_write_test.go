//go:build unix

package cli_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/countersign"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/sync/replica"
)

// newNetwork returns a firm of n ARs, behind a front, whose admin has a replica in "firm".
func newNetwork(s shell, n int) (firm, *front) {
	f, fr := newFirm(s.t).behindFront()
	admin := f.writer(f.Admin)
	for i := range n {
		admin.addAR(fmt.Sprintf("%s No%02d Ltd", []string{"Example", "Specimen"}[i%2], i))
	}
	f.enrol(s, f.Admin, "firm")
	s.cheapen("firm")
	return f, fr
}

// terminating returns the command that terminates the ARs that are left, having been shown their list.
func (s shell) terminating(filter string) string {
	s.t.Helper()
	command := "act ars terminate --set reason=Ceased --replica firm " + filter
	return command + " --confirm " + objects[struct {
		Mark string `json:"mark"`
	}](s.run(0, command+" --json"))[0].Mark
}

// mustBeInOrder syncs a replica. Its owner must have one key and no alarm, and the
// log each action as often as is given, with every act signed and no control bypassed.
func (s shell) mustBeInOrder(dir string, logged map[string]int64) {
	s.t.Helper()
	t, ctx := s.t, s.t.Context()
	w, err := review.Open(s.path(dir), "example passphrase")
	must(t, err)
	defer w.Close()
	must(t, w.Sync(ctx, nil))
	account, log := w.Replica.State().Settings.Account, w.Replica.Log()
	equal(t, "the alarm", account.Alarm, "")
	keys, err := log.Count(replica.Filter{Actor: account.UserID, Actions: []string{countersign.ActionEnrol}})
	must(t, err)
	equal(t, "keys", keys, 1)
	for action, want := range logged {
		got, err := log.Count(replica.Filter{Actions: []string{action}})
		must(t, err)
		equal(t, action, got, want)
	}
	signatures, err := w.VerifyAndAudit(ctx, nil)
	must(t, err)
	if signatures.Signed == 0 || signatures.Unsigned > 0 || signatures.Findings != nil {
		t.Errorf("%d acts are signed, and %d are not: %v", signatures.Signed, signatures.Unsigned, signatures.Findings)
	}
	v, err := w.View("")
	must(t, err)
	checked, err := w.Check(ctx, v, nil, nil)
	must(t, err)
	for r := range checked.Results.All() {
		if check, _ := checks.Named(r.Check); check.Basis == "Control" && r.Outcome == checks.Exception {
			t.Errorf("%s: %s", r.Check, r.Message)
		}
	}
}

func TestAListThatIsKilledAnywhereIsFinishedAndCountersigned(t *testing.T) {
	const ars = 12
	s, random := newShell(t), rand.New(rand.NewPCG(7, 0))
	f, fr := newNetwork(s, ars)
	for _, at := range []point{{"/step-up", true}, {"/enrol-key", true}} {
		fr.kill(s, f.Admin, s.terminating(""), at, 0)
	}
	for _, at := range []point{{"/terminate", false}, {"/terminate", true}, {"/countersign", false}, {"/countersign", true}} {
		fr.kill(s, f.Admin, s.terminating(""), at, random.IntN(2))
	}
	s.as(f.Admin, 1).run(0, s.terminating(""))
	s.mustBeInOrder("firm", map[string]int64{"ar.terminate": ars})
}

func TestAListThatFillsTheDiskIsFinishedAndCountersigned(t *testing.T) {
	const ars = 30
	s, random := newShell(t), rand.New(rand.NewPCG(8, 0))
	f, _ := newNetwork(s, ars)
	for room := 0; ; room = 2*room + 32 + random.IntN(32) {
		c := s.as(f.Admin, 1).startWithRoom(room, s.terminating(""))
		if c.exit() == 0 {
			equal(t, "it needed no room", room == 0, false)
			break
		}
		c.mustExit(t, 2)
		c.mustSay(t, "disk is full")
	}
	s.mustBeInOrder("firm", map[string]int64{"ar.terminate": ars})
}

func TestTwoProcessesThatWriteFromOneReplicaSignEveryActAndRaiseNoAlarm(t *testing.T) {
	const ars = 12
	s := newShell(t)
	f, fr := newNetwork(s, ars)
	calm := func() { s.run(0, "status --replica firm").omits("could not countersign", "none of your keys") }
	var one [4]string
	for i := range one {
		one[i] = s.terminating(fmt.Sprintf("--text No%02d", i))
	}

	// One's countersignature is overtaken by the other's, and so no longer follows the last.
	slow, held := fr.hold(s, f.Admin, one[0], point{"/countersign", false}, 0)
	s.as(f.Admin, 1).run(0, one[1])
	held.verdict <- true
	slow.mustExit(t, 0)
	calm()

	// One finds an act in the log that the other is about to sign.
	slow, held = fr.hold(s, f.Admin, one[2], point{"/countersign", true}, 0)
	other, alsoHeld := fr.hold(s, f.Admin, one[3], point{"/terminate", true}, 0)
	held.verdict <- true
	slow.mustExit(t, 0)
	calm()
	alsoHeld.verdict <- true
	other.mustExit(t, 0)

	// The lists overlap, so some records are refused to one of them.
	for _, c := range fr.race(s, errand{f.Admin, s.terminating("--text specimen")}, errand{f.Admin, s.terminating("")}) {
		if c.exit() != 0 {
			c.mustExit(t, 1)
			c.mustSay(t, "left as they are")
		}
	}
	s.mustBeInOrder("firm", map[string]int64{"ar.terminate": ars})
}

// proposeAll has the admin propose to terminate every AR, and returns the commands that approve each.
func (s shell) proposeAll(f firm) (approvals []string) {
	s.as(f.Admin, 1).run(0, "proposals require ar.terminate --replica firm")
	for _, made := range objects[struct {
		Proposal uuid.UUID `json:"proposal"`
	}](s.as(f.Admin, 1).run(0, s.terminating("")+" --json")) {
		approvals = append(approvals, "proposals approve "+made.Proposal.String())
	}
	return approvals
}

func TestAProposalIsApprovedOnceWhateverBefallsItsApproval(t *testing.T) {
	s := newShell(t)
	f, fr := newNetwork(s, 4)
	deputy, third := f.AddUser(record.Admin, uuid.Nil), f.AddUser(record.Admin, uuid.Nil)
	approve := s.proposeAll(f)
	f.enrol(s, deputy, "deputy")
	f.enrol(s, third, "third")
	s.cheapen("deputy")
	s.cheapen("third")

	fr.kill(s, deputy, approve[0]+" -r deputy", point{"/terminate", false}, 0)
	fr.kill(s, deputy, approve[0]+" -r deputy", point{"/terminate", true}, 0)
	s.run(2, approve[0]+" -r deputy").warns("it is Approved")
	fr.kill(s, deputy, approve[1]+" -r deputy", point{"/countersign", false}, 0)

	rivals := fr.race(s, errand{deputy, approve[2] + " -r deputy"}, errand{third, approve[2] + " -r third"})
	equal(t, "one succeeds and one is refused", rivals[0].exit()+rivals[1].exit(), 2)
	rivals[rivals[1].exit()/2].mustSay(t, "Someone changed this AR")

	t.Run("on a full disk", func(t *testing.T) {
		full := shell{t, s.dir, s.env}.as(deputy, 1).startWithRoom(0, approve[3]+" -r deputy")
		full.mustExit(t, 2)
		full.mustSay(t, "disk is full")
	})
	s.as(deputy, 1).run(0, approve[3]+" -r deputy")
	s.mustBeInOrder("deputy", map[string]int64{"ar.terminate": 4, "proposal.create": 4, "proposal.approve": 4})
}
