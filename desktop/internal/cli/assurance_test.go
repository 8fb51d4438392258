package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestAFirstSightOfAnOldPackIsNeitherAnchoredNorFresh(t *testing.T) {
	s, l := newShell(t), newLog(t)
	s.run(0, "verify --key "+l.Key.String(), l.Pack()).says("Verified: 1 entry", "The firm could have written all of this as late as",
		"Fresh? This evidence is stale", "Clean? No incident")
	s.run(0, "verify --json --key "+l.Key.String(), l.Pack()).says(`"anchors":[]`, `"incidents":[]`, `"warnings":["This evidence is stale`)
	s.run(0, "open --replica review --key "+l.Key.String(), l.Pack())
	s.run(0, "status --replica review --json").says(`"anchors":[{"by":"replica","throughEntry":0,"since":`)
}

func TestAnIncidentOutlivesAnHonestPack(t *testing.T) {
	s, l := newShell(t), newLog(t)
	s.run(0, "open --replica review --key "+l.Key.String(), l.Pack())
	entry := &l.Entries[putAR(l, uuid.New(), "Example Ltd")]
	body := entry.Body
	entry.Body = nil
	s.run(1, "open --replica review", l.Pack())
	entry.Body = body
	s.run(0, "open --replica review", l.Pack())
	s.run(0, "status --replica review").says("Verified: 2 entries", "Clean? No: 1 incident", "Withheld, on ")
	s.run(0, "report --replica review --out report.md")
	if report := s.read("report.md"); !strings.Contains(report, "Entry 1 has its body withheld") {
		t.Errorf("the report has forgotten it:\n%s", report)
	}
}

func TestALogDoesNotExtendACheckpointThatALossSetAside(t *testing.T) {
	s, l := newShell(t), newLog(t)
	longer := l.Fork()
	putAR(longer, uuid.New(), "Example Ltd")
	s.write("earlier", string(longer.Checkpoint().Note))
	loss := l.Abandon(longer.Checkpoint(), evidence.OriginAfter(l.Key.Name()))
	out := s.run(0, fmt.Sprintf("verify --checkpoint earlier --accept-loss %d --key %s", loss, l.Key), l.Pack())
	out.says("set aside the earlier checkpoint", "Loss. In entry 1")
	if strings.Contains(out.stdout, "It extends") {
		t.Error(out.stdout)
	}
}

func TestALostEntryIsShownAsLostAndARenamedUserAsTheyWere(t *testing.T) {
	s, l := newShell(t), newLog(t)
	user, ar := uuid.New(), uuid.New()
	name := func(name string) {
		profile := &record.Profile{Meta: record.Meta{ID: user}, Name: name}
		l.Add(evidence.Event{Action: "profile.update", SubjectType: "profile", SubjectID: user}, "", string(record.Encode(profile)))
	}
	name("Example Officer")
	seq := l.Add(evidence.Event{Action: "ar.create", SubjectType: "ar", SubjectID: ar, ARID: ar,
		ActorRole: string(record.Officer), ActorUserID: user}, "", fmt.Sprintf(`{"id":%q}`, ar))
	name("Sample Scapegoat")
	l.Entries[seq].Body = nil
	loss := l.Add(evidence.Event{Action: evidence.ActionLoss, SubjectType: evidence.SubjectLog, SubjectID: l.Key.Tenant()},
		fmt.Sprintf(`{"ranges":[{"from":%d,"to":%[1]d}],"reason":"A disk failed."}`, seq), "")
	s.run(0, fmt.Sprintf("open --replica review --accept-loss %d --key %s", loss, l.Key), l.Pack())
	s.run(0, fmt.Sprintf("show %d --replica review", seq)).says("The firm admits that it lost what this entry recorded.",
		"by Example Officer (since renamed Sample Scapegoat), as Compliance officer")
}
