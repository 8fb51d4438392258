package command_test

import (
	"strings"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
)

func TestCheckNamesAnEditAndRestoreMendsIt(t *testing.T) {
	t.Parallel()
	o := operator{harness.NewDatabase(t), t}
	key, _ := o.createTenant()
	o.run(0, "example: intact", "check")

	harness.Exec(t, o.SuperuserURL, `UPDATE firms SET record = record || '{"frn":"990009"}'`)
	o.run(1, "differs from entry 0 in frn", "check", "example")
	if line := o.run(1, `"ok":false`, "check", "--json"); !strings.Contains(line, `"subjectId":"`+key.Tenant().String()) {
		t.Errorf("the row is not named in %s", line)
	}
	o.run(2, "neither a verifier key nor a file", "restore", "example", "--key", "nonsense")
	o.run(0, "Rows put right: 1.", "restore", "example", "--key", key.String())
	o.run(2, "nothing is missing", "admit-loss", "example", "--reason", "Disk failure", "--confirm")
	o.run(2, "no user with the email", "readmit", "example", "nobody@example.com")
	o.run(2, "no demo is ready", "check", "--dir", t.TempDir())
}
