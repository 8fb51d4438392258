package cli_test

import (
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/record"
)

func TestOneAdminProposesAndAnotherApproves(t *testing.T) {
	f, s := newFirm(t), newShell(t)
	deputy := f.AddUser(record.Admin, uuid.Nil)
	f.writer(f.Admin).addAR("Example Mortgages Ltd")
	f.enrol(s, f.Admin, "first")
	f.enrol(s, deputy, "second")
	s.run(2, "proposals require --replica first").warns("--off")
	s.run(2, "proposals require ar.update --replica first").warns("ar.terminate")
	s.as(f.Admin, 1).run(0, "proposals require ar.terminate --replica first").says("The rule is changed")

	const terminate = "act ars terminate --set reason=Closed --replica first --json"
	type line struct {
		Mark     string    `json:"mark"`
		Proposal uuid.UUID `json:"proposal"`
	}
	mark := objects[line](s.run(0, terminate))[0].Mark
	id := objects[line](s.as(f.Admin, 1).run(0, terminate+" --confirm "+mark))[0].Proposal.String()
	s.run(2, "proposals approve "+id+" --replica first").warns("cannot be the second")
	s.run(0, "sync --replica second")
	s.run(0, "proposals --replica second").says("Takes two people: Terminate an AR.", "Example Mortgages Ltd", "Terminated", "Closed")
	s.as(deputy, 1).run(0, "proposals approve "+id+" --replica second").says("Approved")
	s.run(0, "proposals --replica second").says("Nothing awaits")
	s.as(deputy, 1).run(0, "proposals require --off --replica second").says("Proposed as")
}
