package command_test

import (
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"example.com/counterfoil/server/internal/testing/harness"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/logtest"
)

func TestStampAsksNowAndTheCheckSaysWhenAnAuthorityIsDown(t *testing.T) {
	t.Parallel()
	server := harness.Start(t)
	server.NewFirm("example")
	o, authority := operator{server.Database, t}, httptest.NewServer(logtest.NewAuthority(t, "Example TSA"))
	o.run(2, "--tsa", "stamp", "example")
	o.run(2, "begins https://", "stamp", "example", "--tsa", "tsa")
	o.run(2, "named twice", "stamp", "example", "--tsa", authority.URL+","+authority.URL+"/")
	o.run(0, "Stamped by Example TSA through entry", "stamp", "example", "--tsa", authority.URL)
	authority.Close()
	o.run(2, "gave no timestamp", "stamp", "example", "--tsa", authority.URL)
	o.run(0, "Warning: The timestamp authority 127.0.0.1", "check", "example")
}

func TestAKeyIsRevokedWhetherItIsInForceOrRetired(t *testing.T) {
	t.Parallel()
	server := harness.Start(t)
	firm, other := server.NewFirm("example"), server.NewFirm("other")
	o, file := operator{server.Database, t}, filepath.Join(t.TempDir(), "revocation")
	second := firm.RotateKey()
	o.run(2, "--from", "key", "revoke", "example")
	o.run(2, "signed only the entries before", "key", "revoke", "example", "--from", "9000")
	o.run(2, "never signed", "key", "revoke", "example", "--from", "2", "--key", other.Key.String())
	o.run(0, second.Fingerprint(), "key", "show", "example")

	o.run(0, "from entry 2 on, in favour of "+second.Fingerprint(), "key", "revoke", "example", "--from", "2", "--key", firm.Key.String())
	o.run(0, "revoked the key "+second.Fingerprint(), "key", "revoke", "example", "--from", "3", "--out", file)
	saved, err := os.ReadFile(file)
	check(t, err)
	r, err := evidence.ParseRevocation(saved)
	check(t, err)
	log := firm.Auditor.SignIn().Verified()
	if len(log.Revoked) != 2 || log.Revoked[1] != r || log.Keys.Current() != r.Successor || log.Keys.Honours(log.Revoked, log.Tree.Size) != nil {
		t.Errorf("the log has the keys %v and the revocations %v", log.Keys, log.Revoked)
	}
}
