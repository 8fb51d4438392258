package importer

import (
	"fmt"
	"strings"
	"testing"

	"example.com/counterfoil/shared/record"
)

// keptRegisters are as a firm would keep them, with what the first row's record holds.
var keptRegisters = []struct {
	kind       *record.Kind
	name, text string
	want       []string
}{
	{record.ActionItems, "given.csv", "Action ref,Firm,Agreed action,Owner,Target date,Status,Date completed\n" +
		"A-1,990101,Retrain staff,Desk 4,1/3/2025,Complete,3/3/2025",
		[]string{`"status":"closed"`, `"dueOn":"2025-03-01"`, `"doneOn":"2025-03-03"`, `"title":"Retrain staff"`}},
	{record.ActionItems, "Actions.csv", "Breach ref,AR,Action,Responsibility,Due,Status\nB-1,,Mend the form,Principal,1/3/2025,Overdue",
		[]string{`"status":"open"`, `"owedBy":"the-firm"`}},
	{record.Agreements, "given.csv", "AR,Date signed,Effective date,Expiry,Last reviewed,Scope,Insurer\n" +
		"990101,1/2/2023,6/2/2023,N/A,1/2/2025,\"Mortgage advice, credit broking\",Example Mutual",
		[]string{`"type":"ar-agreement"`, `"activities":["advising-mortgages","credit-broking"]`, `"from":"2023-02-06"`}},
	{record.Agreements, "AR agreements.csv", "Firm name,FRN,Type,Start date,End date,Signed\nExample Mortgages Ltd,990101,AR,6/2/2023,,1/2/2023",
		[]string{`"type":"ar-agreement"`, `"signedOn":"2023-02-01"`}},
	{record.Agreements, "PII.csv", "Insurer,Policy number,Inception,Renewal date,ARs covered\nExample Mutual,P1,1/1/2025,31/12/2025,Y",
		[]string{`"type":"indemnity-insurance"`, `"coversArs":true`, `"to":"2025-12-31"`}},
	{record.People, "given.csv", "Name,Firm,FRN,IRN,Position,Date approved,Start date,Leave date,F&P,Competent\n" +
		"Example Adviser,Example Mortgages Ltd,990101,EXA00001,Director,1/2/2023,6/2/2023,,Yes,Trainee",
		[]string{`"name":"Example Adviser"`, `"irn":"EXA00001"`, `"fitness":"fit-and-proper"`, `"competence":"under-supervision"`}},
	{record.Notices, "given.csv", "AR,Notification type,Details,Date of change,Date submitted,Connect ref\n" +
		"990101,Change of address,Moved office,3/3/2025,7/3/2025,0001",
		[]string{`"type":"change-of-details"`, `"regulator":"FCA"`, `"effectiveOn":"2025-03-03"`, `"receipt":"0001"`}},
	{record.Notices, "Attestations.csv", "Year end,Submitted\n31/12/2024,3/3/2025",
		[]string{`"type":"attestation"`, `"accountingReferenceDate":"2024-12-31"`}},
	{record.Approvals, "given.csv", "Ref,AR,Promotion,Type,Approved by,Date approved,Go live,Outcome\n" +
		"FP-1,990101,Spring leaflet,Leaflet,Desk 4,3/3/2025,1/3/2025,Amended",
		[]string{`"type":"promotion"`, `"title":"Spring leaflet"`, `"firstUsedOn":"2025-03-01"`, `"approvedOn":"2025-03-03"`}},
	{record.Approvals, "Due diligence.csv", "Firm name,FRN,AR/IAR,Outcome,Signed off,Signed off by\nExample Mortgages Ltd,990101,AR,Proceed,3/1/2023,Committee",
		[]string{`"type":"due-diligence"`, `"title":"Due diligence"`, `"decision":"appoint"`, `"approver":"committee"`}},
	{record.Approvals, "given.csv", "Paper,Type,Approved by,Date approved\nReport for 2024,Consumer Duty,Board,3/7/2024",
		[]string{`"type":"consumer-duty-report"`, `"approver":"governing-body"`}},
}

func TestARegisterOfDutiesIsToldAndReadAsAFirmKeepsIt(t *testing.T) {
	for _, kept := range keptRegisters {
		t.Run(kept.kind.Route+" in "+kept.name, func(t *testing.T) {
			s := survey(t, nil, source(kept.name, kept.text))[0]
			if s.Table == nil || s.Table.Kind != kept.kind {
				t.Fatalf("it is %s (%s)", kindsOf([]Sheet{s}), s.Why)
			}
			taken := s.Take(register, now)
			if len(taken.Entries) != 1 {
				t.Fatalf("the queries are %+v", taken.Queries)
			}
			wantIn(t, string(Row{Record: taken.Entries[0].Record}.JSON()), kept.want...)

			f, err := Open(kept.kind, strings.NewReader(kept.text), Options{Name: kept.name})
			if err != nil {
				t.Fatal(err)
			}
			wantIn(t, outcome(f.Read(register, now)), kept.want...)
		})
	}
}

func TestAColumnAboutADutyDoesNotMakeAnotherRegisterOneOfDuties(t *testing.T) {
	for text, want := range map[string]*record.Kind{
		"Firm name,FRN,Type,Start date,End date,Agreement signed,Due diligence date\nExample Ltd,990109,AR,,,,": record.ARs,
		"Name,FRN,Type,Start date,Job title\nExample Ltd,990109,IAR,,":                                          record.ARs,
		"AR,Breach,Date identified,Action,Due date,Status":                                                      record.Breaches,
		"AR,Case,Adviser,Completed,Outcome,Action,Due\n990101,C-1,,,Pass,,":                                     record.Reviews,
		"AR,Year,Signed off,Signed off by,Solvency":                                                             record.AnnualReviews,
		"AR,Period,Cases,Submitted":                                                                             record.MIReturns,
		"Name,Role,Start date,Leave date":                                                                       nil,
	} {
		s := survey(t, nil, source("given.csv", text))[0]
		if s.Table == nil && want != nil || s.Table != nil && s.Table.Kind != want {
			t.Errorf("%s is %s (%s)", text, kindsOf([]Sheet{s}), s.Why)
		}
	}
}

func TestACellThatItsRowsTypeHasNoFieldForIsKeptOrNoted(t *testing.T) {
	const text = "AR,Type,Details,Year end,Submitted\n,REP025,Filed online,31/12/2024,3/3/2025"
	e := take(t, nil, text).Entries[0]
	wantIn(t, fmt.Sprint(e.Extra, len(e.NotSupplied)), "[{Details Filed online}] 0")
	wantIn(t, notes(accepted(t, record.Notices, text)), `no such field: row 2 ("Details")`)
}

func TestARowThatNeedsAnARIsRefusedWithoutOne(t *testing.T) {
	f := open(t, record.Notices, "AR,Type,Effective date,Sent\n,Change of details,3/3/2025,4/3/2025")
	wantIn(t, outcome(f.Read(register, now)), "AR is required")
}

func TestAWordInAListOfChoicesCanBeMapped(t *testing.T) {
	const text = "AR,Signed,Effective date,Scope\n990101,1/2/2023,6/2/2023,Loans; introducing"
	unknown := take(t, nil, text).Unknown
	if len(unknown) != 1 {
		t.Fatalf("the unknown words are %v", unknown)
	}
	var m Mapping
	if err := m.Add(nil, unknown[0].Rule("credit-broking")); err != nil {
		t.Fatal(err)
	}
	wantIn(t, string(Row{Record: take(t, &m, text).Entries[0].Record}.JSON()), `["credit-broking","introducing"]`)
}

func TestWhatARegisterOfDutiesLeavesUnsaidIsNotSupplied(t *testing.T) {
	for text, want := range map[string]string{
		"AR,Action,Due\n990101,Retrain,1/3/2025":                                    "“Owed by”, “Status”",
		"AR,Action,Owed by,Due,Done\n990101,Retrain,AR,1/3/2025,":                   "",
		"AR,Name,Role,Started\n990101,,Director,6/2/2023":                           "“Name”, “Last assessed on”",
		"AR,Name,Role,Started,Approved,Left\n990101,A,CF1,6/2/2023,1/2/2023,3/3/25": "“FCA told of ceasing on”",
		"AR,Agreement signed,Last reviewed\n990101,1/2/2023,":                       "“In force from”",
		"Insurer,Cover from,Cover to\nExample Mutual,1/1/2025,31/12/2025":           "“Covers present and former ARs”",
		"AR,Type,Effective date,Sent\n990101,Change of details,,":                   "“Effective on”",
	} {
		if got := labels(take(t, nil, text).Entries[0].NotSupplied); got != want {
			t.Errorf("%q lacks %s, want %s", text, got, want)
		}
	}
}
