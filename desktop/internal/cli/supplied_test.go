package cli_test

import (
	"os"
	"strings"
	"testing"
)

// withGaps takes in registers that lack a status, a severity, some figures and some dates.
func withGaps(t *testing.T) shell {
	s := newShell(t)
	must(t, os.Mkdir(s.path("files"), 0o700))
	s.write("files/ars.csv", "Name,FRN,Type,Appointed\nExample One Ltd,990101,AR,1/2/2023\nExample Two Ltd,990102,AR,1/2/2023\n")
	s.write("files/breaches.csv", "AR,Title,Severity,Became aware,Status\n990101,Fees,Minor,3/3/2025,Open\n990102,Notices,,,\n")
	s.write("files/returns.csv", "AR,Period,New business,Complaints received\n990101,2025 Q1,£10,0\n990102,2025 Q1,,\n")
	s.write("files/ledger.csv", "AR,Ref,Kind,Amount,Date\n990101,T1,Commission,5,3/3/2025\n990102,T2,Commission,,3/3/2025\n")
	s.run(0, "intake files --replica r --covers 2025-01-01..2025-12-31")
	return s
}

func (o output) omits(texts ...string) output {
	o.t.Helper()
	for _, text := range texts {
		if strings.Contains(o.stdout+o.stderr, text) {
			o.t.Errorf("%s says %q:\n%s%s", o.command, text, o.stdout, o.stderr)
		}
	}
	return o
}

func TestAMissingValueIsNotSuppliedInListsAndTotals(t *testing.T) {
	s := withGaps(t)
	s.run(0, "list breaches -r r --ar 990102").says("Not supplied", "Cannot tell").omits("Open")
	s.run(0, "list breaches -r r --status open").says("Fees").omits("Notices")
	s.run(0, "list breaches -r r --where severity=not-supplied").says("Notices").omits("Fees")
	s.run(0, "list breaches -r r --from 2024-01-01 --to 2024-12-31").says("Notices").omits("Fees")
	s.run(0, "list breaches -r r --group-by status --json").says(`"value":"not-supplied"`)
	s.run(0, "list mi-returns -r r --ar 990102").says("Not supplied").omits("£0")
	s.run(0, "list mi-returns -r r --ar 990102 --json").says(`"notSupplied":[`).omits(`"newBusinessPence":`)
	s.run(0, "list ledger -r r --group-by arId").says("£5.00", "Not supplied").warns("“Amount” of 1 ledger entry").omits("£0")
	s.run(0, "status -r r").says("“Status”", "of 1 breach", "No annual reviews were supplied")
}

func TestAMissingValueIsNotSuppliedInWhatIsHandedOn(t *testing.T) {
	s := withGaps(t)
	s.run(0, "export mi-returns -r r --ar 990102 --out returns.csv")
	exported := s.read("returns.csv")
	equal(t, exported, strings.Contains(exported, "Not supplied") && !strings.Contains(exported, ",0"), true)
	s.run(0, "exposure -r r").says("Not supplied").warns("Not supplied, and so left out: “Amount” of 1 ledger entry.")
	s.run(0, "rep025 -r r --year-end 2025-12-31 --json").says(`"notSupplied":["commission"]`, "Cannot tell whether").
		warns("“Complaints received” of 1 MI return", "No conduct events were supplied")

	// A pack carries the gaps to whoever opens it.
	s.run(0, "export -r r --out intake.zip")
	s.run(0, "open intake.zip --trust-pack-key -r copy")
	s.run(0, "list ledger -r copy --ar 990102").says("Not supplied").omits("£0")
}
