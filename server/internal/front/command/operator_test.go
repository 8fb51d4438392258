//go:build unix

package command_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"example.com/counterfoil/server/internal/testing/harness"
)

func TestTheFirstOperatorRunsAFirmFromTheCommandLine(t *testing.T) {
	t.Parallel()
	o := operator{harness.NewDatabase(t), t}
	o.run(0, "counterfoil-server", "--version")
	o.createTenant()
	found := regexp.MustCompile(`(\S+)\nAuthenticator:\n.*secret=(\w+)`).
		FindStringSubmatch(o.run(0, "super-admin", "operator", "bootstrap", "example-root"))
	token, secret := found[1], found[2]
	o.run(2, "already an operator", "operator", "bootstrap", "example-root")
	server := o.serve("one")
	o.run(2, tokenVariable, "tenant", "list", "--control-url", server.controlURL)

	run := func(exitCode int, says string, args ...string) {
		t.Helper()
		// The server's clock is real, so the test forgets each code in place of waiting for the next.
		harness.Exec(t, o.SuperuserURL, `UPDATE control.operators SET totp_last_step = 0`)
		code, err := totp.GenerateCode(secret, time.Now())
		check(t, err)
		cmd := o.command(args...)
		cmd.Env = append(cmd.Env, "COUNTERFOIL_CONTROL_URL="+server.controlURL, tokenVariable+"="+token, "COUNTERFOIL_CODE="+code)
		if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitCode || !strings.Contains(string(output), says) {
			t.Fatalf("%v: got %v, want exit status %d and %q:\n%s", args, cmd.ProcessState, exitCode, says, output)
		}
	}
	run(0, "example-ops is ops", "operator", "add", "example-ops", "--role", "ops")
	run(0, "disabled", "operator", "disable", "example-ops", "--reason", "Left.")
	run(0, "GB, GI", "tenant", "gates", "example", "--jurisdictions", "GI,GB", "--disable", "ledger", "--reason", "Contract.")
	run(1, "None has accepted an invitation", "tenant", "check", "example")
	run(0, "warehouse (production)", "tenant", "credential", "issue", "example", "warehouse", "--reason", "Reporting.")
	run(0, "suspended", "tenant", "suspend", "example", "--reason", "Unpaid.")
	run(0, `"status":"terminated"`, "tenant", "terminate", "example", "--reason", "Closed.", "--json")
	run(2, "that is final", "tenant", "reinstate", "example", "--reason", "Paid.")
	run(0, "create-tenant", "operator", "log")
	harness.Exec(t, o.SuperuserURL, `UPDATE tenants SET status = 'active'`)
	run(1, "FAILED", "tenant", "list")
	mustBeCleanLog(t, server.kill(), token, secret)
}

const tokenVariable = "COUNTERFOIL_OPERATOR_TOKEN"
