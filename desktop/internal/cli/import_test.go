package cli_test

import (
	"fmt"
	"os"
	"testing"

	"example.com/counterfoil/shared/record"
)

const register = `Legal name,FRN,Type,Status,Appointed on
Example Mortgages Ltd,990101,AR,Active,04/03/2023
Example Introducers Ltd,990102,IAR,Active,23/11/2021
`

func TestADryRunPrintsRecordsWithNoServerOrPassphrase(t *testing.T) {
	s := newShell(t).with("COUNTERFOIL_PASSPHRASE=")
	s.write("register.csv", register)
	ars := objects[record.AR](s.run(0, "import ars register.csv --dry-run --json"))
	equal(t, "records", len(ars), 2)
	equal(t, "the date, read day first", ars[0].AppointedOn, "2023-03-04")
	s.run(2, "import ars register.csv").warns("--dry-run")
	s.run(2, "import ars absent.csv --dry-run --json").fails("not-found")
	s.run(2, "import users register.csv --dry-run").warns("Choose from ars")
}

func TestAColumnCanBeMappedByHand(t *testing.T) {
	s := newShell(t)
	s.write("register.csv", "Legal name,Type,Patch,FRN\nExample Mortgages Ltd,AR,Leeds,pending\n")
	ar := objects[record.AR](s.run(0, "import ars register.csv --dry-run --json --map Patch=town --map FRN="))[0]
	equal(t, "town", ar.Town, "Leeds")
	s.run(2, "import ars register.csv --dry-run --map Patch=planet").warns("legalName")
}

func TestAProblemInTheFileNamesItsRowAndColumn(t *testing.T) {
	s := newShell(t)
	s.write("register.csv", register+"Example Late Ltd,990103,AR,Active,31/02/2023\n")
	out := s.run(1, "import ars register.csv --dry-run --json").warns(`Row 4, column "Appointed on"`)
	equal(t, "lines of JSON", len(objects[failure](out)), 1)
	problem := out.fails("invalid-file").Problems[0]
	equal(t, "row", problem.Row, 4)
	equal(t, "column", problem.Column, "Appointed on")

	s.write("empty.csv", "")
	s.run(1, "import ars empty.csv --dry-run --json").fails("invalid-file")
}

func TestAnImportThroughAReplicaIsConfirmedAndMadeOnce(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	s.write("register.csv", register)
	s.write("events.csv", "AR FRN,Type,Occurred at,Detail\n990101,Training,01/06/2025,A course\n")
	f.enrol(s, f.Admin, "firm")
	f.enrol(s, f.Auditor, "review")

	s.run(2, "import ars register.csv --replica review --json").fails("forbidden")
	s.run(1, "import conduct-events events.csv --replica firm").warns("Row 2", "990101")
	s.as(f.Admin, 1).run(0, "import ars register.csv --replica firm").says("Imported 2 records")
	s.as(f.Admin, 1).run(0, "import ars register.csv --replica firm").says("Imported 0 records, and skipped 2")
	s.run(0, "import conduct-events events.csv --replica firm --dry-run").says("Example Mortgages Ltd")

	s.run(0, "sync --replica firm --sign-out")
	s.as(f.Admin, 2).run(0, "import conduct-events events.csv --replica firm")
	s.run(0, "list conduct-events --replica firm --ar 990101").says("A course")
}

func TestAnUnknownWordIsSuggestedAndThenMapped(t *testing.T) {
	s := newShell(t)
	s.write("log.csv", "AR,Title,Category,Severity,Impact,Identified\nExample Ltd,A fee,Conduct,High,None,3/2/2025\n")
	s.run(1, "import breaches log.csv --dry-run").warns(`If it means Material, add --map "severity:High=material"`)
	breach := objects[record.Breach](s.run(0, "import breaches log.csv --dry-run --json --map severity:High=significant"))[0]
	equal(t, "severity", breach.Severity, record.Significant)
	s.run(2, "import breaches log.csv --dry-run --map Absent=title").warns("no column headed")
}

func TestLookAlikesAreBothImportedAndAChangedRowIsNotPassedOver(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	const header, fee = "Case no,AR FRN,Received,Detail,Outcome\n", ",990101,3/3/2025,A fee,"
	s.write("register.csv", register)
	s.write("first.csv", header+"C-1"+fee+"\nC-2"+fee)
	s.write("second.csv", header+"C-1"+fee+"Upheld\nC-2"+fee)
	s.write("twice.csv", header+"C-1"+fee+"\nC-1"+fee)
	f.enrol(s, f.Admin, "firm")
	s.as(f.Admin, 1).run(0, "import ars register.csv --replica firm")
	s.as(f.Admin, 1).run(0, "import conduct-events first.csv --replica firm").says("Imported 2 records")
	s.run(1, "import conduct-events second.csv --replica firm").warns("Row 2: This differs from the firm's record in “Outcome”")
	s.as(f.Admin, 1).run(0, "import conduct-events second.csv --replica firm --skip-changed").says("Imported 0 records, and skipped 2")
	s.run(1, "import conduct-events twice.csv --dry-run").warns("keep or to skip repeats")
	s.run(0, "import conduct-events twice.csv --dry-run --repeats keep").warns("2 records")
}

func TestTheRegistersPagesAreImportedAndReconciledTogether(t *testing.T) {
	s, f := newShell(t), newFirm(t)
	f.enrol(s, f.Admin, "firm")
	frn := objects[record.Firm](s.run(0, "list firm --replica firm --json"))[0].FRN
	page := func(principal string, number int) string {
		return fmt.Sprintf(`{"ResultInfo":{"page":"%d","total_count":"2"},"Data":{"CurrentAppointedRepresentatives":[{"Name":"Example %[1]d Ltd",
			"FRN":"99010%[1]d","RecordSubType":"Full","Effective Date":"01/02/2023","Principal FRN":%q}]}}`, number, principal)
	}
	must(t, os.Mkdir(s.path("pages"), 0o700))
	s.write("pages/a.json", page(frn, 2))
	s.write("pages/b.json", page(frn, 1))
	s.write("pages/README.md", "Saved today")
	s.write("other.json", page("990800", 1))

	s.run(1, "import ars other.json --replica firm").warns("the principal with FRN 990800")
	s.run(1, "reconcile other.json --replica firm --json").fails("invalid-file")
	s.run(2, "import breaches pages --dry-run").warns("one file")
	s.as(f.Admin, 1).run(0, "import ars pages --replica firm").says("Imported 2 records")
	s.run(0, "reconcile pages/a.json pages/b.json --replica firm").says("The two lists agree").warns("2 the same on both")
	s.run(0, "reconcile pages/a.json --replica firm").says("Not on the pages given", "Example 1 Ltd").warns("missing page 1")
}
