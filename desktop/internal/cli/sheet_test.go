package cli_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/papers"
	"example.com/counterfoil/shared/evidence"
)

func TestASampleIsTestedOnASheetAndReported(t *testing.T) {
	s, l := newShell(t), newLog(t)
	var ids []uuid.UUID
	for n := range 6 {
		ids = append(ids, uuid.New())
		putAR(l, ids[n], fmt.Sprint("Example ", n))
	}
	rank := func(id uuid.UUID) string { return evidence.Sum([]byte("spring:" + id.String())).String() }
	slices.SortFunc(ids, func(a, b uuid.UUID) int { return strings.Compare(rank(a), rank(b)) })
	s.run(0, "open --replica review --trust-pack-key", l.Pack())
	s.run(0, "sample ars --replica review --size 3 --seed spring")
	test := "papers test --replica review " + objects[paper](s.run(0, "papers --replica review --json --type sample"))[0].ID

	s.run(2, test).warns("no test sheet yet", "--attribute")
	s.run(0, test, "--attribute", "Signed, and dated?", "--attribute", "In scope?").says("1. Signed, and dated?", "0 of 3 tested")
	s.run(2, test+" 1 --answers y").warns("2, not 1")
	s.run(2, test+" 1 --answers yp").warns("use y, n or x")
	s.run(0, test+" 1 --answers yn --evidence", "2=Sold pensions.").says("Deviation", "No to 2", "Sold pensions.")
	s.run(0, test+" 2 --replace", "Never traded.").says("Replaced by 4")
	s.run(0, test+" 3 --cannot-test", "The file is lost.")
	last := objects[papers.SheetRow](s.run(0, test+" 4 --answers y,x --json"))[0]
	equal(t, "the replacement", last.Record, ids[3])
	s.run(0, test).says("2 deviations in 3 items (66.67%)", "at most 98.3%")
	s.run(0, "papers --replica review").says("2 deviations in 3 items")
	s.run(0, test+" --population --json").says(`"method":"hypergeometric"`, `"upperLimit":83.33`)

	s.run(0, "report --replica review --out draft.md")
	s.run(0, "report --replica review --out final.md --final")
	s.run(0, "report --replica review --out again.md")
	equal(t, "the draft is marked", strings.Contains(s.read("draft.md"), "DRAFT 1"), true)
	equal(t, "the next is numbered", strings.Contains(s.read("again.md"), "DRAFT 2"), true)
	equal(t, "the final is marked", strings.Contains(s.read("final.md"), "DRAFT"), false)
	for _, text := range []string{"at most 83.33%", "Never traded.", "The file is lost.", "Sold pensions.", "Not signed off"} {
		equal(t, "the report holds "+text, strings.Contains(s.read("final.md"), text), true)
	}
}
