package review_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/record"
)

// step takes an action on a record's newest version or, if that takes two people, proposes it.
func (l laptop) step(r record.Record, verb, patch string) record.Record {
	l.t.Helper()
	l.sync()
	kind := record.KindOf(r)
	base, err := l.latest().Get(kind, r.Base().ID)
	must(l.t, err)
	return l.do(review.NewStep(l.latest(), kind.Action(verb), base, []byte(patch)).Write())
}

// approve approves the one proposal that is waiting.
func (l laptop) approve() {
	l.t.Helper()
	l.sync()
	all := view.All[*record.Proposal](l.latest(), uuid.Nil)
	read, err := l.ReadProposal(l.latest(), all[len(all)-1])
	must(l.t, err)
	must(l.t, read.WhyNot)
	l.do(read.Approval.Write())
}

// firstRelease runs a command of release 0.1 in dir.
func firstRelease(t *testing.T, dir string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), demotest.Released(t, "0.1.0", "counterfoil"), args...)
	command.Dir, command.Env, command.Stderr = dir, []string{"COUNTERFOIL_PASSPHRASE=" + passphrase}, &stderr
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", args[0], err, &stderr)
	}
	return stdout
}

func TestALogOfKeysAndSecondSignersAccusesNobodyInThisReleaseOrTheFirst(t *testing.T) {
	f := newFirm(t)
	admin, home, deputy := f.laptop(f.Admin), f.laptop(f.Admin), f.laptop(f.AddUser(record.Admin, uuid.Nil))
	ar, settings := admin.do(newAR("Example Mortgages Ltd")), admin.latest().Firm()
	home.do(importOf("Example A Ltd", "Example B Ltd"))
	admin.step(settings, record.RequireSecondSigner, `{"secondSigner":["ar.terminate","tenant.set-weights"]}`)
	second := admin.ownKeys()[1].Key
	admin.do(admin.EndorseKey(second))
	admin.do(review.RevokeKey(second))

	lapsing := admin.step(ar, "terminate", `{"reason":"It ceased trading."}`).(*record.Proposal)
	own, err := admin.ReadProposal(admin.latest(), lapsing)
	must(t, err)
	equal(t, "the proposer sees it, and cannot approve it", own.WhyNot != nil && len(own.Changes) > 0, true)
	deputy.step(ar, record.Update, `{"contactName":"Example Contact"}`)
	deputy.step(admin.step(ar, "terminate", `{"reason":"Fraud."}`), record.DeclineProposal, `{"declineReason":"Not proved."}`)
	admin.step(ar, "terminate", `{"reason":"It ceased trading."}`)
	deputy.approve()
	says(t, deputy.signature(ar), deputy.account.Name+"'s own key")
	deputy.step(settings, record.SetWeights, `{"reason":"A review."}`)
	admin.approve()
	admin.do(review.Invite(api.Invitation{User: []byte(`{"role":"principal-admin"}`),
		Profile: []byte(`{"name":"Example Third","email":"third@example.com"}`)}))
	deputy.approve()
	admin.step(settings, record.Update, `{"tradingName":"Example"}`)
	admin.step(settings, record.RequireSecondSigner, `{"secondSigner":null}`)
	deputy.approve()

	equal(t, "the replay", admin.counts("control-bypassed"), checks.Counts{Pass: 1})
	equal(t, "the signatures", admin.counts("countersignature"), checks.Counts{Pass: 1, CannotTest: 2})
	equal(t, "acts unsigned", admin.audit().Unsigned, 0)
	equal(t, "alarms", admin.alarm()+deputy.alarm(), "")

	dir := t.TempDir()
	var zip bytes.Buffer
	must(t, admin.Replica.WritePack(t.Context(), &zip))
	must(t, os.WriteFile(filepath.Join(dir, "pack.zip"), zip.Bytes(), 0o600))
	says(t, string(firstRelease(t, dir, "verify", "pack.zip", "--key", f.Key.String())), "Verified")
	firstRelease(t, dir, "open", "pack.zip", "--key", f.Key.String(), "--replica", "review")
	var replayed bool
	for line := range bytes.Lines(firstRelease(t, dir, "checks", "--json", "--replica", "review")) {
		var result checks.Result
		must(t, json.Unmarshal(line, &result))
		replayed = replayed || result.Check == "control-bypassed" && result.Outcome == checks.Pass
		if result.Outcome == checks.Exception {
			t.Errorf("%s: %s", result.Check, result.Message)
		}
	}
	equal(t, "the first release replayed it", replayed, true)
}
