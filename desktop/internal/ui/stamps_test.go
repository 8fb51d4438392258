package ui

import (
	"net/http/httptest"
	"path/filepath"
	"testing"
	"time"

	"example.com/counterfoil/desktop/internal/replicatest"
	"example.com/counterfoil/desktop/internal/review"
	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
)

func TestTheEvidencePageTakesRootsAndARevocation(t *testing.T) {
	log, authority := replicatest.NewLog(t), logtest.NewAuthority(t, "Example TSA")
	log.AddStamp(authority.Stamp(log, log.Now.Add(time.Minute)))
	replicatest.Put(log, record.Create, &record.AR{LegalName: "Example Mortgages Ltd"})
	log.AddStamp(authority.Stamp(log, log.Now.Add(29*time.Minute)))
	dir := filepath.Join(t.TempDir(), "review")
	r, err := review.FromPack(t.Context(), dir, "example passphrase", replicatest.Pack(t, log), log.Key, nil, nil)
	replicatest.Check(t, err)

	u := newUser(t, newApp(t))
	u.onUIThread(func() { u.open(r) })
	u.menu("Evidence")
	u.sees("2 timestamps anchor nothing")
	u.press("Trust an authority…")
	u.fill("Its certificates", writeFile(t, "notes.pem", "Not a certificate"))
	u.press("Trust")
	u.sees("holds no certificate")
	u.fill("Its certificates", writeFile(t, "tsa.pem", string(authority.RootPEM)))
	u.screenshot("trust-authority")
	u.press("Trust")
	u.sees("backdated by more than 30 minutes", "You trust Example TSA Root")
	u.screenshot("timestamps")

	u.press("Add a key's revocation…")
	u.fill("The revocation", writeFile(t, "revocation", log.Revoke(log.Key, 1).Note))
	u.press("Add")
	u.sees("signed by a revoked key")
	u.screenshot("revoked")
}

// stampsTheIntake has the intake that is open stamped.
func (u *user) stampsTheIntake() {
	authority := httptest.NewServer(logtest.NewAuthority(u.t, "Example TSA"))
	defer authority.Close()
	u.menu("Evidence")
	u.press("Stamp the intake…")
	u.fill("The authority's address", authority.URL)
	u.press("Stamp")
	u.sees("1 timestamp anchors nothing until")
	u.screenshot("intake-stamped")
}
