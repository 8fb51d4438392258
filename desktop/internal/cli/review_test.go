package cli_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
)

func TestAWholeReviewIsDoneFromAPackWithNoServer(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	admin := f.writer(f.Admin)
	ar := admin.addAR("Example Mortgages Ltd").Base().ID
	unnotified := admin.write(record.Breaches, record.Create, nil, breachOf(ar, "Fee not disclosed", "material")).Record
	_, err := admin.Attach(t.Context(), admin.by, unnotified, "letter.txt", strings.NewReader("Dear customer"))
	must(t, err)
	late, ids := unnotified.Base().ID.String(), []uuid.UUID{unnotified.Base().ID}
	for n := range 5 {
		ids = append(ids, admin.write(record.Breaches, record.Create, nil, breachOf(ar, fmt.Sprint("Slip ", n), "minor")).Record.Base().ID)
	}
	annual := f.writer(f.Officer).write(record.AnnualReviews, record.Create, nil, fmt.Sprintf(`{"arId":%q,"cycleYear":2024,"solvency":"Accounts seen."}`, ar))
	f.server.Advance(14 * 24 * time.Hour)
	auditor := f.writer(f.Auditor)
	s.write("pack.zip", auditor.export())
	f.server.Stop()

	s.run(0, "open pack.zip --replica review --key", f.Key.String())
	s.run(0, "papers engagement --replica review --from 01/01/2025 --title", "Example review").says("1 Jan 2025")

	exceptions := func(flags string) (subjects []uuid.UUID) {
		for _, result := range objects[checks.Result](s.run(0, "checks --replica review --json --check breach-notification "+flags)) {
			if result.Outcome == checks.Exception {
				subjects = append(subjects, result.SubjectID)
			}
		}
		return subjects
	}
	equal(t, "exceptions", fmt.Sprint(exceptions("")), fmt.Sprint(ids[:1]))
	equal(t, "exceptions in a year's window", len(exceptions("--set material-notice-days=250")), 0)
	s.run(0, "checks --replica review --by ar").says("\nExample Mortgages Ltd\n  Notice of breaches (SUP 15.3)")

	rank := func(id uuid.UUID) string { return evidence.Sum([]byte("spring:" + id.String())).String() }
	slices.SortFunc(ids, func(a, b uuid.UUID) int { return strings.Compare(rank(a), rank(b)) })
	drawn := objects[record.Breach](s.run(0, "sample breaches --replica review --size 3 --seed spring --json"))
	equal(t, "the sample", [3]uuid.UUID{drawn[0].ID, drawn[1].ID, drawn[2].ID}, [3]uuid.UUID(ids))
	s.run(0, "sample breaches --replica review --size 3 --seed spring")
	equal(t, "samples, after drawing one twice", len(objects[paper](s.run(0, "papers --replica review --json --type sample"))), 1)
	s.run(0, "sample breaches --replica review --seed autumn --strata severity").warns("suggested size is 59", "minor: 5 of 5")
	s.run(0, "papers tick --replica review", ids[0].String(), "follow-up")

	s.run(0, "show --replica review --attachment letter.txt -o letter.txt", late)
	equal(t, "the attachment", s.read("letter.txt"), "Dear customer")
	s.run(0, "papers finding --replica review --rating high --cite", late, "A material breach was never notified")
	s.run(0, "papers --replica review").says("never notified", "1 of 3")

	for file, start := range map[string]string{"report.pdf": "%PDF", "report.xlsx": "PK", "report.md": "# Example review"} {
		s.run(0, "report --replica review --out", file)
		equal(t, file+" begins as it should", strings.HasPrefix(s.read(file), start), true)
	}
	for _, text := range []string{"A material breach was never notified", "spring", "SUP 15.3", f.Key.Fingerprint()} {
		equal(t, "the report holds "+text, strings.Contains(s.read("report.md"), text), true)
	}
	s.run(0, "report packet.md --replica review --annual-review", annual.Record.Base().ID.String())
	equal(t, "the packet holds the review", strings.Contains(s.read("packet.md"), "Accounts seen."), true)
	s.run(0, "export audit log.csv --replica review --action breach.create")
	equal(t, "rows of the log", strings.Count(s.read("log.csv"), "breach.create"), 6)
	s.run(0, "export --replica review --out again.zip")
	s.run(0, "compare pack.zip again.zip --key", f.Key.String()).says("the same")

	exports := objects[papers.Export](s.run(0, "papers exports --replica review --json"))
	equal(t, "exports", len(exports), 7)
	equal(t, "the last export's hash", exports[6].SHA256, evidence.Sum([]byte(s.read("again.zip"))))
}

type paper struct {
	ID   string `json:"id"`
	Text string `json:"text"`
}

func TestPapersShowDriftAndMoveToAFreshReplica(t *testing.T) {
	s, l, id := newShell(t), newLog(t), uuid.New()
	putAR(l, id, "Example One Ltd")
	s.run(0, "open --replica review --trust-pack-key", l.Pack())
	s.run(0, "papers note --replica review", id.String(), "Asked for the contract.")
	s.run(2, "papers tick 1 splendid --replica review").warns("Agreed")
	finding := objects[paper](s.run(0, "papers finding Draft --rating low --detail Thin. --replica review --json"))[0]
	s.run(0, "papers finding --rating high --replica review --edit", finding.ID).says("Draft", "High", "Thin.")
	s.run(0, "papers --replica review --drifted").says("none")

	putAR(l, id, "Example Two Ltd")
	s.run(0, "open --replica review", l.Pack())
	s.run(0, "papers --replica review --drifted").says("Example One Ltd, entry 1: Changed since")
	s.run(0, "papers delete --replica review", finding.ID[28:])

	s.run(0, "papers backup papers.age --replica review")
	s.run(0, "open --replica fresh --trust-pack-key", l.Pack())
	s.run(0, "papers restore papers.age --replica fresh")
	equal(t, "papers restored", len(objects[paper](s.run(0, "papers --replica fresh --json").says("Asked for the contract."))), 1)
}
