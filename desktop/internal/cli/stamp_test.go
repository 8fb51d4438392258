package cli_test

import (
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/assurance"
	"example.com/counterfoil/desktop/internal/demotest"
	"example.com/counterfoil/shared/logtest"
)

// stampedLog returns a log whose entry 0 waited three days for a stamp, and entries 1 and 2 half an hour.
func stampedLog(s shell) (*logtest.Log, *logtest.Authority) {
	l, authority := newLog(s.t), logtest.NewAuthority(s.t, "Example TSA")
	s.write("firm.key", l.Key.String())
	s.write("tsa.pem", string(authority.RootPEM))
	s.write("other.pem", string(logtest.NewAuthority(s.t, "Other TSA").RootPEM))
	l.Now = l.Now.Add(72*time.Hour - time.Second)
	l.AddStamp(authority.Stamp(l, l.Now))
	putAR(l, uuid.New(), "Example Mortgages Ltd")
	l.AddStamp(authority.Stamp(l, l.Now.Add(29*time.Minute)))
	return l, authority
}

const backdating = "no entry up to entry 2 could have been backdated by more than 3 days (entry 0). " +
	"For those after entry 0 it is 30 minutes."

func TestStampsAnchorALogOnlyUnderRootsThatTheReviewerNames(t *testing.T) {
	s := newShell(t)
	l, authority := stampedLog(s)
	const unanchored = "No one but the firm is known"
	s.run(0, "verify --key firm.key", l.Pack()).says(unanchored, "2 timestamps anchor nothing until")
	s.run(0, "verify --key firm.key --tsa-roots other.pem", l.Pack()).says(unanchored, "no root that you trust")
	s.run(2, "verify --key firm.key --tsa-roots firm.key", l.Pack()).warns("holds no certificate")
	s.run(0, "verify --key firm.key --tsa-roots tsa.pem", l.Pack()).says("Stamped by Example TSA through entry 2, on 8 Jan 2026", backdating)
	a := objects[assurance.Assurance](s.run(0, "verify --json --key firm.key --tsa-roots tsa.pem", l.Pack()))[0]
	equal(t, "the anchor", a.Anchors[0].By, "timestamp")
	equal(t, "the backdating", a.Timestamps.Backdating.Seconds, 72*3600)

	s.run(0, "open --replica review --key firm.key --tsa-roots tsa.pem", l.Pack()).says(backdating)
	s.run(0, "report --replica review --out report.md")
	if report := s.read("report.md"); !strings.Contains(report, "backdated by more than 3 days") || !strings.Contains(report, "Example TSA Root") {
		t.Errorf("the report says:\n%s", report)
	}
	l.Now = l.Now.AddDate(0, 0, 10)
	putAR(l, uuid.New(), "Example Cover Ltd")
	s.run(0, "open --replica review", l.Pack()).says("Nothing has been stamped from entry 3 on")
	l.AddStamp(authority.Stamp(l, l.Now))
	s.run(0, "open --replica review", l.Pack())
	s.run(0, "verify --replica review").says("more than 11 days (entry 3)")
	s.run(0, "verify --replica review --tsa-roots other.pem").says("3 timestamps anchor nothing")
}

func TestAnotherLogsTokenIsAnIncident(t *testing.T) {
	s := newShell(t)
	l, authority := stampedLog(s)
	stamp := authority.Stamp(l, l.Now)
	stamp.Token = authority.Stamp(newLog(t), l.Now).Token
	seq := l.AddStamp(stamp)
	const incident = "is a false timestamp: its token is a timestamp of something else"
	s.run(1, "verify --key firm.key", l.Pack()).says("Clean? No", incident)
	equal(t, "the entry", *s.run(1, "verify --json --key firm.key --tsa-roots tsa.pem", l.Pack()).fails("false-stamp").Seq, seq)
	s.run(0, "open --replica review --key firm.key --tsa-roots tsa.pem", l.Pack()).says(incident, backdating)
	s.run(1, "verify --replica review").warns(incident)
}

func TestAProofCarriesItsCosignaturesAndItsFirstTimestamp(t *testing.T) {
	s := newShell(t)
	l, authority := stampedLog(s)
	one, two := l.NewWitness("one.example.com"), l.NewWitness("two.example.com")
	byOne := one.Cosign(l.Checkpoint())
	l.AddStamp(authority.Stamp(l, l.Now.Add(time.Hour)))
	byTwo := two.Cosign(l.Checkpoint())
	putAR(l, uuid.New(), "Example Cover Ltd")
	s.run(0, "open --replica review --key firm.key", packWith(t, l, byOne, byTwo))
	s.run(0, "prove 2 --replica review --out 2.proof")
	s.run(0, "prove 5 --replica review --out 5.proof")

	outside := " --key firm.key --tsa-roots tsa.pem --witness " + one.Key.String() + " --witness " + two.Key.String()
	s.run(0, "verify 2.proof"+outside).says("one.example.com through entry 3", "two.example.com through entry 4", "Example TSA through entry 2")
	s.run(0, "verify 5.proof"+outside).warns("No cosignature by the witness one", "No timestamp came")
	s.run(0, "verify 2.proof --key firm.key --tsa-roots other.pem").warns("1 timestamp anchors nothing")
	proof := s.read("2.proof")
	if !strings.Contains(proof, string(byOne.Note)) {
		t.Errorf("the proof's own checkpoint is not the cosigned one:\n%s", proof)
	}
	s.write("borrowed.proof", s.read("5.proof")+proof[strings.Index(proof, "— counterfoil/anchor"):])
	s.run(1, "verify borrowed.proof --json"+outside).fails("changed")

	old := exec.CommandContext(t.Context(), demotest.Released(t, "0.1.0", "counterfoil"), "verify", s.path("2.proof"), "--key", l.Key.String())
	if said, err := old.CombinedOutput(); err != nil {
		t.Errorf("release 0.1: %v\n%s", err, said)
	}
}

func TestAReplicaThatTheFirstReleaseMadeGainsItsStamps(t *testing.T) {
	s := newShell(t)
	l, _ := stampedLog(s)
	old := exec.CommandContext(t.Context(), demotest.Released(t, "0.1.0", "counterfoil"), "open", l.Pack(), "--key", "firm.key", "--replica", "review")
	old.Dir, old.Env = s.dir, s.env
	if said, err := old.CombinedOutput(); err != nil {
		t.Fatalf("release 0.1: %v\n%s", err, said)
	}
	s.run(0, "verify --replica review")
	putAR(l, uuid.New(), "Example Cover Ltd")
	s.run(0, "open --replica review", l.Pack()).says("2 timestamps anchor nothing")
	s.run(0, "verify --replica review --tsa-roots tsa.pem").says(backdating)
}

func TestAnIntakeAndASealedFileAreStampedWhenOnline(t *testing.T) {
	s, authority := newShell(t), logtest.NewAuthority(t, "Example TSA")
	online, offline := httptest.NewServer(authority), httptest.NewServer(nil)
	defer online.Close()
	offline.Close()
	s.write("tsa.pem", string(authority.RootPEM))
	delivery, err := filepath.Abs("../../../examples/delivery")
	must(t, err)
	s.run(2, "intake -r review --tsa "+offline.URL, delivery).says("Sealed by you").warns("sealed all the same")
	s.run(0, "stamp -r review --tsa "+online.URL).says("Stamped by Example TSA")
	s.run(0, "intake -r review --map severity:High=material --tsa-roots tsa.pem --tsa "+online.URL, delivery).says("Delivery 2", "Stamped by")
	a := objects[assurance.Assurance](s.run(0, "verify -r review --json"))[0]
	equal(t, "the trusted stamps", a.Timestamps.Trusted, 2)

	s.run(0, "papers author -r review Colleague")
	s.run(2, "papers seal -r review --out sealed.zip --tsa "+offline.URL).warns("Nothing was sealed")
	s.lacks("sealed.zip")
	s.run(0, "papers seal -r review --out sealed.zip --tsa "+online.URL)
	s.run(0, "verify sealed.zip --trust-pack-key --tsa-roots tsa.pem").says("The sealed file existed by", "Stamped by Example TSA")
	s.run(0, "verify sealed.zip --trust-pack-key").warns("On the sealed file, 1 timestamp anchors nothing")
}

func TestAReviewerWithTheRevocationRefusesTheThiefsLogAndFollowsTheFirms(t *testing.T) {
	s, l := newShell(t), newLog(t)
	s.write("firm.key", l.Key.String())
	before, thief := l.Pack(), l.Fork()
	putAR(thief, uuid.New(), "Example Forgers Ltd")
	putAR(l, uuid.New(), "Example Mortgages Ltd")
	s.run(0, "open -r review --key firm.key", l.Pack())
	s.run(0, "prove 1 -r review --out 1.proof")
	s.write("revocation", strings.ReplaceAll(l.Revoke(l.Key, 1).Note, "\n", "\r\n"))
	other := newLog(t)
	s.write("other", other.Revoke(other.Key, 1).Note)

	const revoked = " --key firm.key --revocation revocation"
	s.run(0, "verify --key firm.key", thief.Pack())
	s.run(1, "verify --json"+revoked, thief.Pack()).fails("revoked")
	s.run(1, "verify 1.proof --json"+revoked).fails("revoked")
	s.run(1, "open -r fresh"+revoked, thief.Pack())
	s.lacks("fresh")
	s.run(0, "verify"+revoked, before).warns("only if you had it before the theft")
	s.run(2, "verify --key firm.key --revocation other", before).warns("another firm's key")
	s.run(0, "verify --key firm.key", l.Pack()).says("Clean? No", "revoked the key")

	s.run(1, "verify -r review"+revoked).warns("signed by a revoked key")
	s.run(0, "open -r review", l.Pack()).says("Verified")
	s.run(0, "open -r earlier"+revoked, before)
	s.run(1, "open -r earlier", thief.Pack()).warns("signed by a revoked key")
}
