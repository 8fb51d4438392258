package cli_test

import (
	"path/filepath"
	"testing"
)

func TestAFolderOfSpreadsheetsBecomesAReview(t *testing.T) {
	s := newShell(t)
	delivery, err := filepath.Abs("../../../examples/delivery")
	if err != nil {
		t.Fatal(err)
	}
	intake := "intake " + delivery + " --replica review"
	s.run(0, "intake "+delivery+" --dry-run").says("dry run", "3 queries")
	s.run(0, intake+" --frn 990001 --covers 2025-01-01..2025-12-31").says("Sealed by you on", "31/09/2025").warns("severity:High=material")
	s.run(0, intake).says("nothing was sealed")
	s.run(0, intake+" --map severity:High=material").says("Delivery 2", "2 queries", "1 record is new")
	s.run(0, "status --replica review --json").says(`"source":"intake"`, `"sealedBy":"you"`)
	s.run(0, "search Mystery --replica review").says("Promotion ran without approval")
	s.run(0, "show ar 990202 --replica review").says("Southern desk", "AR register.csv, row 4")
	s.run(0, "checks --replica review").says("13 days after the FCA was told", "the register gives none")
	s.run(0, "sample conduct-events --size 2 --seed example --replica review")
	s.run(0, "export queries --replica review --out queries.xlsx")
	s.run(0, "report --replica review --out report.md")
	s.run(0, "verify --replica review").says("Sealed by you on")
	s.run(0, "export --replica review --out intake.zip")
	s.run(0, "open intake.zip --trust-pack-key --replica copy").says("by the holder of the key")
	s.run(2, "intake "+delivery+" --replica copy").warns("an intake that you began")
}
