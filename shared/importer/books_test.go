package importer

import (
	"bytes"
	"fmt"
	"testing"

	"example.com/counterfoil/shared/importer/importtest"
	"example.com/counterfoil/shared/record"
)

func TestUntidyWorkbookGivesTheRecordsThatItMeans(t *testing.T) {
	workbook, want, err := importtest.UntidyARs(500)
	if err != nil {
		t.Fatal(err)
	}
	f, err := Open(record.ARs, bytes.NewReader(workbook), Options{})
	if err != nil {
		t.Fatal(err)
	}
	p := f.Read(nil, now)
	if p.Err() != nil || len(p.Rows) != len(want) {
		t.Fatalf("%d rows: %v", len(p.Rows), p.Err())
	}
	for i, row := range p.Rows {
		if differing := labels(differences(row.Record, want[i])); differing != "" {
			t.Fatalf("row %d differs in %s: %s", row.Line, differing, row.JSON())
		}
	}
}

const ledgerHeader = "AR,Ref,Type,Amount,Ccy,Date\n990101,"

func TestAmountIsReadInItsRowsCurrency(t *testing.T) {
	for cells, want := range map[string]string{
		`T1,Regulated,"£1,250.50",,1/4/2025`:  `"currency":"GBP","date":"2025-04-01","imported":true,"kind":"regulated-revenue","pence":125050,"txId":"T1"`,
		`T1,commission,(€12.00),eur,1/4/2025`: `"currency":"EUR","date":"2025-04-01","imported":true,"kind":"commission","pence":-1200`,
		`T1,commission,12 CHF,CHF,1/4/2025`:   `"pence":1200`,
		`1 001,redress,5,GBP.,1/4/2025`:       `"txId":"1001"`,
		`1001.0,redress,5,£,1/4/2025`:         `"txId":"1001"`,
	} {
		wantIn(t, string(accepted(t, record.LedgerEntries, ledgerHeader+cells).Rows[0].JSON()), want)
	}
}

func TestDoubtfulLedgerRowIsRefused(t *testing.T) {
	for cells, want := range map[string]string{
		`T1,commission,£12,EUR,1/4/2025`:     "currency is EUR",
		`T1,commission,€12,,1/4/2025`:        "is not in pounds",
		`T1,commission,,GBP,1/4/2025`:        "Amount is required",
		`1.001,commission,1,,1/4/2025`:       "is ambiguous",
		`1.23457E+15,commission,1,,1/4/2025`: "lost digits",
	} {
		if problems := open(t, record.LedgerEntries, ledgerHeader+cells).Read(register, now).AllProblems(); len(problems) != 1 {
			t.Errorf("%s: problems %q", cells, problems)
		} else {
			wantIn(t, problems[0].String(), "Row 2, column", want)
		}
	}
}

func TestALedgerWithNoAmountColumnIsRefused(t *testing.T) {
	p := open(t, record.LedgerEntries, "AR,Ref,Type,Date\n990101,T1,commission,1/4/2025").Read(register, now)
	wantIn(t, fmt.Sprint(p.Err()), "No column gives “Amount”")
}

func TestPermissionsAreReadWithTheirDatesOrFromTheAppointment(t *testing.T) {
	const start = "Name,Type,Appointed,Permissions\nExample Ltd,AR,"
	p := accepted(t, record.ARs, start+`1/2/2021,"Introducing, credit broking"`)
	wantIn(t, string(p.Rows[0].JSON()), `{"activity":"credit-broking","grantedOn":"2021-02-01"}`)
	wantIn(t, notes(p), "granted on the appointment: row 2")

	p = accepted(t, record.ARs, start+`,Advising on mortgages · granted on 3 Feb 2021 · revoked on 1/5/24`)
	wantIn(t, string(p.Rows[0].JSON()), `[{"activity":"advising-mortgages","grantedOn":"2021-02-03","revokedOn":"2024-05-01"}]`)

	for cells, want := range map[string]string{
		",Introducing": "Granted on is required", "1/2/2021,Alchemy": "is not one of", "1/2/2021,Introducing; introducing": "held twice",
		",Introducing granted 2/1/2024 revoked 1/1/2024": "cannot end before",
	} {
		wantIn(t, open(t, record.ARs, start+cells).Read(nil, now).AllProblems()[0].String(), `column "Permissions"`, want)
	}
}
