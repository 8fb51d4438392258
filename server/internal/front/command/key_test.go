package command_test

import (
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
)

func TestARunningServerTakesUpAKeyThatAnotherInstanceRotated(t *testing.T) {
	t.Parallel()
	server := harness.Start(t)
	firm := server.NewFirm("example")
	auditor, o := firm.Auditor.SignIn(), operator{server.Database, t}
	before := auditor.Verified()

	next, err := evidence.FindKey([]byte(o.run(0, "endorses", "key", "rotate", "example", "--instance", "other")))
	check(t, err)
	o.run(0, next.Fingerprint(), "key", "show", "example")
	o.run(2, "no firm", "key", "rotate", "unknown")
	firm.AddUser(firm.Officer.Role, firm.Officer.ARID)
	after, err := auditor.Sync(before.State)
	if err != nil || next == firm.Key || after.Keys.Current() != next {
		t.Errorf("the keys are %v, want the last to be %v: %v", after.Keys, next, err)
	}
}

func TestAHoldShowsInTheDryRunAndStopsTheSweep(t *testing.T) {
	t.Parallel()
	server := harness.Start(t)
	server.Advance(server.Now().AddDate(-11, 0, 0).Sub(server.Now()))
	server.NewFirm("example")
	o := operator{server.Database, t}
	o.run(2, "--reason", "hold", "set", "example")
	o.run(0, "under a legal hold", "hold", "set", "example", "--reason", "An enquiry.")
	o.run(0, "A legal hold stops all of it", "retention", "--dry-run")
	o.run(0, "old parts of the log: 0,", "retention")
	o.run(0, "no longer held", "hold", "lift", "example", "--reason", "It has ended.")
	o.run(0, "old parts of the log: 6.", "retention", "example", "--dry-run")
	o.run(0, "old parts of the log: 6,", "retention", "example")
	o.run(2, "URL=KEY", "cosign", "example", "--witnesses", "witness.example.com")
}
