package importer

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/counterfoil/shared/logtest"
	"example.com/counterfoil/shared/record"
)

// outcome gives the JSON of each record of a file, or else its problems.
func outcome(p Preview) string {
	if problems := p.AllProblems(); len(problems) > 0 {
		return fmt.Sprint(problems)
	}
	var text strings.Builder
	for _, row := range p.Rows {
		fmt.Fprintf(&text, "%s\n", row.JSON())
	}
	return fmt.Sprintf("%s%d records\n%s", &text, len(p.Rows), notes(p))
}

func TestAnAmountKeepsItsCurrencyUnitAndSide(t *testing.T) {
	for _, c := range []struct{ headings, cells, want string }{
		{"Amount (EUR)", "100", `"currency":"EUR"`},
		{"Value in euros", "100", `"currency":"EUR"`},
		{"Amount USD,Currency", "$1,", `"currency":"USD"`},
		{"Amount", "12 zł", `"currency":"PLN"`},
		{"Amount,Cur", "12,EUR", `"currency":"EUR"`},
		{"Amount,Currency", "12 kr,SEK", `"currency":"SEK"`},
		{"Amount", "12 kr", "fits several currencies"},
		{"Amount ($)", "12", "fits several currencies"},
		{"Amount (EUR),Currency", "12,USD", "but the row's currency is USD"},
		{"Amount (EUR)", "£12", "is in pounds"},
		{"Amount £m", "1.234", `"pence":123400000,`},
		{"Amount (£'000s)", "(2)", `"pence":-200000,`},
		{"Amount (p)", "250", `"pence":250,`},
		{"Amount", "120.00 DR", `"pence":-12000,`},
		{"Amount", "Cr 5", "Credits (Cr) are read as positive"},
		{"Amount,Dr/Cr", "120,D", `"pence":-12000,`},
		{"Amount,Posting", "120,Debit", `"pence":-12000,`},
		{"Amount,Dr/Cr", "-120,Dr", `"pence":-12000,`},
		{"Amount,Dr/Cr", "-120,Cr", "its sign is unclear"},
		{"Amount,Dr/Cr", "120,", "neither a debit nor a credit"},
		{"Amount,Dr/Cr", "120 CR,Dr", "both a debit and a credit"},
		{"Debit (£),Credit (£)", "120,0.00", `"pence":-12000,`},
		{"Debit,Credit", "-,5", `"pence":500,`},
		{"Debit,Credit", "1,5", "both a debit and a credit"},
		{"Amount,Debit,Credit", "7,5,", "is not the amount under “Debit”"},
		{"Debit,Credit", ",", "Amount is required"},
	} {
		f := open(t, record.LedgerEntries, "AR,Transaction,Kind,Date,"+c.headings+"\n990101,T1,Commission,1/4/2025,"+c.cells)
		wantIn(t, outcome(f.Read(register, now)), c.want)
	}
}

func TestAReturnsFiguresAreNeverTakenAsZeroOrInTheWrongUnit(t *testing.T) {
	for text, want := range map[string]string{
		"AR,Period,New business (£000)\n990101,2025 Q1,1250":                 `"newBusinessPence":125000000,`,
		"All figures in £000\nAR,Period,New business\n990101,2025 Q1,1.5":    `"newBusinessPence":150000,`,
		"AR,Period,Cases (000s)\n990101,2025 Q1,1.2":                         `"newBusinessCount":1200,`,
		"AR,Period,Complaints,\n,,Received,Upheld\n990101,2025 Q1,3,1":       `"complaintsReceived":3,"complaintsUpheld":1,`,
		"AR,Period,New business (€)\n990101,2025 Q1,5":                       "not in pounds",
		"AR,Period,New business,Currency\n990101,2025 Q1,5,EUR":              "not in pounds",
		"AR,Period,New business written (net)\n990101,2025 Q1,5":             "This may be “New business”",
		"AR,Period,New business,New business last year\n990101,2025 Q1,5,70": `"newBusinessPence":500,`,
	} {
		wantIn(t, outcome(open(t, record.MIReturns, text).Read(register, now)), want)
	}
}

func TestDigitsLostToScientificNotationAreRefusedInAnyText(t *testing.T) {
	const start = "Name,AR/IAR,Phone\nExample Ltd,IAR,"
	wantIn(t, outcome(open(t, record.ARs, start+"4.47701E+11").Read(nil, now)), `column "Phone"`, "lost digits")
	wantIn(t, outcome(open(t, record.ARs, start+"4.47700900123E+11").Read(nil, now)), `"contactPhone":"447700900123"`, `"type":"IAR"`)
}

func TestALookAlikeIsDroppedOnlyOnTheUsersSay(t *testing.T) {
	const header, row = "AR,Type,Date,Detail,Customer\n", "990101,Complaint,3/3/2025,A fee,"
	read := func(text string, repeats Repeats) Preview {
		f := open(t, record.ConductEvents, header+text)
		f.Repeats = repeats
		return f.Read(register, now)
	}
	for _, repeats := range []Repeats{AskAboutRepeats, KeepRepeats, SkipRepeats} {
		p := read(row+"A\n"+row+"B", repeats)
		if wantIn(t, outcome(p), "2 records"); !p.Request("").KeepAlike {
			t.Error("the server is not asked to keep both")
		}
	}
	wantIn(t, outcome(read(row+"A\n"+row+"B\n"+row+"B", AskAboutRepeats)), "Row 4: This is the same conduct event as row 3, in every column")
	wantIn(t, outcome(read(row+"A\n"+row+"A", KeepRepeats)), "2 records")
	wantIn(t, outcome(read(row+"A\n"+row+"A", SkipRepeats)), "1 records", "row 3 (of row 2)")

	const ledger = "AR,Ref,Type,Amount,Date,Policy\n990101,S1,commission,45,1/4/2025,P1\n990101,S1,commission,45,1/4/2025,P2"
	wantIn(t, outcome(open(t, record.LedgerEntries, ledger).Read(register, now)), `differs in "Policy". They share a transaction`)
}

func TestARowThatHasChangedSinceItsImportIsNamed(t *testing.T) {
	const start = "AR,Received,Detail,Outcome,Final response\n990101,3/2/2025,Unsuitable,"
	compare := func(held record.Record, cells string, skip bool) string {
		p := accepted(t, record.ConductEvents, start+cells)
		p.CompareWith([]record.Record{held}, skip)
		return outcome(p)
	}
	pending := accepted(t, record.ConductEvents, start+",").Rows[0].Record
	upheld := accepted(t, record.ConductEvents, start+"Upheld,14/3/2025").Rows[0].Record
	wantIn(t, compare(pending, "Upheld,14/3/2025", false), "Row 2: This differs from the firm's record in “Outcome”, “Final response on”")
	wantIn(t, compare(pending, "Upheld,", true), "1 records", "which stays as it is: row 2 (“Outcome”)")
	if got := compare(upheld, ",", false); strings.Contains(got, "differ") {
		t.Errorf("a row that says less differs: %s", got)
	}
	upheld.Base().UpdatedAt = record.At(now)
	wantIn(t, compare(upheld, "Withdrawn,", false), "1 records", "which stays as it is")
}

func TestAComplaintsRegisterNeedsNoTypeColumn(t *testing.T) {
	for text, want := range map[string]string{
		"AR,Received,Details,Outcome\n990101,3/2/2025,A fee,Upheld":                   `"detail":"A fee"`,
		"AR,Type,Received,Details,Final response\n990101,Mis-selling,3/2/2025,A fee,": `not imported: "Type"`,
		"Case no,AR,Received,Final response,Outcome\nC-7,990101,3/2/2025,,":           `"detail":"Complaint C-7"`,
	} {
		wantIn(t, outcome(open(t, record.ConductEvents, text).Read(register, now)), `"type":"complaint"`, want)
	}
	wantIn(t, outcome(open(t, record.ConductEvents, "AR,Date,Notes\n990101,3/2/2025,A visit").Read(register, now)), "No column gives “Type”")
}

func TestOutsideFilesAsPeopleSaveThem(t *testing.T) {
	debitAndCredit := []string{`"pence":50000,`, `"pence":-12000,`, "Credits (Cr) are read as positive"}
	for kind, files := range map[*record.Kind]map[string][]string{
		record.ConductEvents: {"01-alike-complaints.csv": {"2 records"}, "20-gmt-plus-one.csv": {"2025-06-03T13:30:00"}},
		record.ARs: {
			"07-phone-scientific.csv": {`"Contact phone"`, "lost digits"}, "21-parts-outside-xl.xlsx": {`"appointedOn":"2023-03-04"`, "1 records"},
			"25-ar-iar-heading.csv": {`"type":"AR"`, `"type":"IAR"`},
		},
		record.MIReturns: {
			"04-never-calculated.xlsx": {"D2 was never calculated"}, "27-thousands-in-heading.csv": {`"newBusinessPence":125000000,`},
			"19-two-row-header.xlsx": {`"complaintsReceived":3,"complaintsUpheld":1,`, `"newBusinessPence":125000,`},
		},
		record.LedgerEntries: {
			"01-alike-ledger-lines.csv": {`differs in "Policy"`}, "03-utc-in-summer.csv": {"2025-07-01", "2025-12-31"},
			"05-currency-in-format.xlsx": {`"AED"`, `"NOK"`, `"PLN"`, `"SEK"`}, "05-currency-in-heading.csv": {`"EUR"`, `"pence":10000,`},
			"15-subtotals-and-footer.csv":  {"3 records", "a total: row 4", "a footer: row 9"},
			"16-formulas-filled-down.xlsx": {"2 records", `"pence":10000,`, `"pence":5000,`}, "17-computed-money.xlsx": {`"pence":21605,`},
			"18-cr-dr-suffix.csv": {`"pence":150000,`, `"pence":-12000,`}, "06-dr-cr-column.csv": debitAndCredit,
			"18-debit-credit-columns.csv": debitAndCredit, "26-dr-cr-in-format.xlsx": debitAndCredit,
		},
	} {
		for name, want := range files {
			content, err := os.ReadFile(logtest.Outside(t, filepath.Join("as-saved", name)))
			if err != nil {
				t.Fatal(err)
			}
			f, err := Open(kind, strings.NewReader(string(content)), Options{})
			got := fmt.Sprint(err)
			if err == nil {
				got = outcome(f.Read(nil, now))
			}
			wantIn(t, name+": "+got, want...)
		}
	}
}
