package cli_test

import (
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
