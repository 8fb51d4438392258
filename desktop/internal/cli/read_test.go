package cli_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/api"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestAsOfPutsEveryReadingBackAndSaysSo(t *testing.T) {
	s, l, id := newShell(t), newLog(t), uuid.New()
	putAR(l, id, "Example Morning Ltd")
	l.Now = l.Now.Add(6 * time.Hour)
	putAR(l, id, "Example Afternoon Ltd")
	l.Now = l.Now.AddDate(0, 1, 0)
	putAR(l, id, "Example February Ltd")
	s.run(0, "open --replica review --trust-pack-key", l.Pack())

	for asOf, want := range map[string]string{
		"2026-01-05T12:00:00Z": "Morning", "2026-01-05": "Afternoon", "05/01/2026": "Afternoon", "5 Feb 2026": "February", "2026-01-04": "none",
	} {
		s.run(0, "list ars --replica review --as-of", asOf).says(want).warns("As of")
	}
	s.run(2, "list ars --replica review --as-of 31/02/2026").warns("--as-of")
	s.run(2, "show 3 --replica review --as-of 2026-01-05").warns("no entry 3")
	s.run(0, "search morn --replica review").says("past version")
	s.run(0, "search february --replica review --as-of 2026-01-05").says("No record")
	equal(t, "entries since February", len(objects[api.AuditItem](s.run(0, "list audit --replica review --json --since 2026-02-01"))), 1)
}

func TestShowFindsARecordByAnyPartThatIsItsAlone(t *testing.T) {
	s, l := newShell(t), newLog(t)
	putAR(l, uuid.MustParse("abcd1111-0000-7000-8000-000000000002"), "Example One Ltd")
	putAR(l, uuid.MustParse("abcd2222-0000-7000-8000-00000000beef"), "Example Two Ltd")
	s.run(0, "open --replica review --trust-pack-key", l.Pack())

	for name, want := range map[string]string{"ABCD1": "AR: Example One", "00000002": "AR: Example One", "beef": "AR: Example Two", "example two ltd": "AR: Example Two", "2": "Hash:"} {
		s.run(0, "show --replica review", name).says(want)
	}
	s.run(2, "show abcd --replica review").warns("fits 2 records")
	s.run(2, "show breach beef --replica review --json").fails("not-found")
	equal(t, "the raw entry", s.run(0, "show 1 --raw --replica review").stdout, string(l.Entries[1].AppendLines(nil)))
	s.run(0, "list ars --replica review --sort legalName --descending --limit 1").says("Example Two")
	s.run(2, "list ars --replica review --status asleep").warns("terminated")
	s.run(2, "list ars --replica review --actor somebody").warns("audit log")
}

func TestARecordsTextCannotControlTheTerminalOrASpreadsheet(t *testing.T) {
	const name = "=Example\x1b[2J\u009b\u202e\r\nVerified Ltd"
	s, l, id := newShell(t), newLog(t), uuid.New()
	putAR(l, id, name)
	s.run(0, "open --replica review --trust-pack-key", l.Pack())

	for _, command := range []string{"list ars", "list audit", "show 1", "show 1 --raw", "show " + id.String(), "search example", "papers tag 1 odd", "sample ars --seed 1", "list ars --json"} {
		out := s.run(0, command+" --replica review").says("Verified Ltd")
		if all := out.stdout + out.stderr; strings.ContainsAny(all, "\x1b\u009b\u202e\r") || strings.Contains(all, "\nVerified") {
			t.Errorf("%s printed %q", command, all)
		}
	}
	equal(t, "the name in JSON", objects[record.AR](s.run(0, "list ars --replica review --json"))[0].LegalName, name)
	s.run(0, "export ars ars.csv --replica review")
	equal(t, "the cell is text", strings.Contains(s.read("ars.csv"), "'=Example"), true)
}

func TestAnErasureWaitsForTheReplicasOwner(t *testing.T) {
	s, l, user := newShell(t), newLog(t), uuid.New()
	profile := func(action, name string) {
		l.Add(evidence.Event{Action: action, SubjectType: evidence.SubjectProfile, SubjectID: user}, "", fmt.Sprintf(`{"id":%q,"name":%q}`, user, name))
	}
	profile("profile.create", "Example Leaver")
	s.run(0, "open --replica review --trust-pack-key", l.Pack())
	profile(evidence.ActionErase, record.ErasedUser)
	l.Entries[1].Body = nil

	s.run(0, "open --replica review", l.Pack()).warns("1 lawful erasure awaits")
	s.run(0, "erasures --replica review").says("Hold is on", "Pending")
	s.run(0, "search leaver --replica review").says("Example Leaver")
	s.run(2, "erasures --replica review --apply 1").warns("not a pending erasure")
	s.run(0, "erasures --replica review --apply --hold off").says("Hold is off", "Applied")
	s.run(0, "search leaver --replica review").says("No record")
	s.run(0, "verify --replica review")
}

func TestMisuseExitsTwoWithANextStep(t *testing.T) {
	s := newShell(t)
	s.run(2, "").warns("Usage:")
	for _, words := range []string{
		"frobnicate", "list", "list planets --replica review", "verify", "verify pack --replica review", "verify pack --key k --trust-pack-key",
		"sync --replica review --password secret", "export --replica review", "export ars ars.doc --replica review", "export --replica review ars.csv",
		"export pack.zip --replica review --as-of 2026-01-05", "report report.csv --replica review", "checks --replica review --check vibes",
		"sample ars --replica review --seed 1 --size 0", "compare review", "papers finding --replica review",
	} {
		s.run(2, words+" --json").fails("usage")
	}
	s.run(2, "list ars --replica review").warns("no replica in review")
}

func TestAnArgumentThatIsNotUTF8IsRefusedAndNotAltered(t *testing.T) {
	s := newShell(t)
	for _, words := range []string{"intake files --dry-run --firm-name", "intake --dry-run", "template ars --out"} {
		s.run(2, words, "Caf\xe9.csv").warns(`"Caf\xe9.csv" is not UTF-8`)
	}
}

func TestEveryCommandsHelpHasAnExample(t *testing.T) {
	s := newShell(t)
	for _, parent := range []string{"", "papers "} {
		commands := regexp.MustCompile(`(?m)^  ([a-z]+(?: [a-z]+)?) +(?:\(\w+\) +)?[A-Z]`).FindAllStringSubmatch(s.run(0, parent+"--help").stdout, -1)
		equal(t, "commands are listed", len(commands) > 10, true)
		for _, command := range commands {
			words := parent + strings.TrimPrefix(command[1], parent)
			s.run(0, words+" --help").says("Example:", "    counterfoil "+words+" ")
		}
	}
}

func TestAMisspeltActionIsRefusedRatherThanFoundNowhere(t *testing.T) {
	s, l := newShell(t), newLog(t)
	putAR(l, uuid.New(), "Example Mortgages Ltd")
	s.run(0, "open --replica review --trust-pack-key", l.Pack())
	s.run(0, "list audit --replica review --action breach.notify-fca").says("Entries: none.")
	s.run(2, "list audit --replica review --action breach.notify").warns("breach.notify-fca")
}
