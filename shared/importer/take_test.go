package importer

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/google/uuid"
	"github.com/xuri/excelize/v2"

	"example.com/counterfoil/shared/record"
)

func source(name, text string) Source {
	return Source{name, func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }}
}

func survey(t testing.TB, m *Mapping, sources ...Source) []Sheet {
	t.Helper()
	sheets, err := Survey(sources, nil, Options{Mapping: m})
	if err != nil {
		t.Fatal(err)
	}
	return sheets
}

func take(t *testing.T, m *Mapping, text string) Taking {
	t.Helper()
	s := survey(t, m, source("given.csv", text))[0]
	if s.Table == nil {
		t.Fatal(s.Why)
	}
	taken := s.Take(register, now)
	if taken.Rows != len(taken.Entries)+len(taken.Queries)+len(taken.NotData) {
		t.Errorf("the rows do not add up: %+v", taken)
	}
	return taken
}

// workbook makes a sheet of each name and table.
func workbook(t testing.TB, sheets ...string) string {
	book := excelize.NewFile()
	var err error
	for i := 0; i < len(sheets); i += 2 {
		_, failed := book.NewSheet(sheets[i])
		err = errors.Join(err, failed)
		for n, line := range strings.Split(sheets[i+1], "\n") {
			err = errors.Join(err, book.SetSheetRow(sheets[i], fmt.Sprint("A", n+1), new(strings.Split(line, ","))))
		}
	}
	saved, failed := book.WriteToBuffer()
	if err := errors.Join(err, failed); err != nil {
		t.Fatal(err)
	}
	return saved.String()
}

func kindsOf(sheets []Sheet) (kinds []string) {
	for _, s := range sheets {
		kind := map[bool]string{false: "none", true: "unreadable"}[s.Unreadable]
		if s.Table != nil {
			kind = s.Table.Kind.Route
		}
		kinds = append(kinds, s.File+" "+s.Name+": "+kind)
	}
	return kinds
}

func TestEverySheetAndFileIsAccountedForWithARsFirst(t *testing.T) {
	book := workbook(t, "Cover", "Registers for the review\nPrepared by,Compliance", "Log", "Firm,Summary,Rating,Identified\nx,y,High,1/1/2025",
		"Firms", "Firm name,FRN,Status\nExample Ltd,990101,Live", "Staff", "Name,Type,Start date,End date\nA Person,Temp,1/1/2020,")
	sources := []Source{source("a.xlsx", book), source("b.pdf", "%PDF-"), source("c.xlsx", book[:100]), source("d.txt", "Dear all,\nSee attached.")}
	for _, page := range pagesOf(2, 1) {
		sources = append(sources, source(page.Name, string(page.Content)))
	}
	sheets := survey(t, nil, sources...)
	want := []string{"a.xlsx Firms: ars", "1.json : ars", "a.xlsx Sheet1: none", "a.xlsx Cover: none", "a.xlsx Log: breaches",
		"a.xlsx Staff: none", "b.pdf : none", "c.xlsx : unreadable", "d.txt : none"}
	if got := kindsOf(sheets); !reflect.DeepEqual(got, want) {
		t.Fatalf("got %q", got)
	}
	if second := sheets[1].Take(nil, now).Entries[1]; second.Place != (Place{File: "2.json", Row: 1}) || second.Key != "frn:990102" {
		t.Errorf("the second page's AR is %+v", second)
	}

	m := &Mapping{Sheets: []SheetRule{{Sheet: "staff", Kind: "ars"}, {File: "a.xlsx", Sheet: "Firms"}}}
	wantIn(t, fmt.Sprint(kindsOf(survey(t, m, sources[0]))), "Staff: ars", "Firms: none")
	forced, err := Survey(sources[:1], record.ARs, Options{Sheet: "Staff"})
	wantIn(t, fmt.Sprint(kindsOf(forced), err), "Staff: ars", "Log: none")
}

func TestAKindIsToldFromItsHeadings(t *testing.T) {
	tables := map[string]*record.Kind{
		"Case ref,AR,Customer,Date received,Final response,Outcome": record.ConductEvents,
		"Ref,Firm,FRN,Type,Date,Debit,Credit":                       record.LedgerEntries,
		"AR name,FRN,Period,Cases,Complaints":                       record.MIReturns,
		"AR name,FRN,Breach,Date identified,Status":                 record.Breaches,
		"Case ref,AR,Date,Outcome\nC-1,990101,1/2/2025,Upheld":      record.ConductEvents,
		"Case ref,AR,Date,Outcome\nC-1,990101,1/2/2025,Pass":        record.Reviews,
		"AR,Signed off,By whom":                                     record.AnnualReviews,
		"Name,FRN":                                                  record.ARs, "AR name,FRN,Course,Trainer,Passed": nil, "Name,Email,Phone": nil,
	}
	for _, kind := range Kinds() {
		tables[csvOf(Template(kind))] = kind
	}
	for text, want := range tables {
		s := survey(t, nil, source("given.csv", text))[0]
		if s.Table == nil && want != nil || s.Table != nil && s.Table.Kind != want {
			t.Errorf("%s is %s (%s)", text, kindsOf([]Sheet{s}), s.Why)
		}
	}
}

const breachLog = `Breach log
Ref,AR,Summary,Severity,Identified,Owner,Status
B-1,Example Mortgages Ltd,A late notice,Minor,3/2/2025,Desk 4,
B-2,Example Mortgages Ltd,A late notice,High,3/2/2025,,Live
B-3,Exampel Mortgages,A fee,high,4/2/2025,,
B-4,990102,A fee,,31/2/2025,,
B-5,990102,A fee,Minor,4/2/2025,Desk 4,,and more
B-6,990999,A fee,Minor,4/2/2025,,
Printed 1/3/2025`

func TestEachRowIsARecordAQueryOrNotData(t *testing.T) {
	taken := take(t, nil, breachLog)
	e := taken.Entries[0]
	got := fmt.Sprint(len(taken.Entries), e.Place, e.Key, e.Extra, labels(e.NotSupplied), e.Record.Base().Status, taken.NotData)
	wantIn(t, got, "1 {given.csv  3}ref:B-1[{Ref B-1} {Owner Desk 4}]“Category”, “Customer impact”, “Status”", "1} above the header", "9} a footer")
	for i, want := range []string{
		`4 Severity High ref:B-2 "High" is not one of`, `5 Severity high ref:B-3`, "6 Identified 31/2/2025 ref:B-4",
		"7  and more ref:B-5", `8 AR 990999 ref:B-6 "990999" is not`,
	} {
		q := taken.Queries[i]
		wantIn(t, fmt.Sprintln(q.Row, q.Column, q.Value, q.Key, q.Cause), want)
	}
}

func TestUnknownWordsAndNamesAreSuggestedAndThenMappedOnce(t *testing.T) {
	unknown := take(t, nil, breachLog).Unknown
	var got []string
	m := &Mapping{}
	for _, u := range unknown {
		got = append(got, fmt.Sprint(u.Rule(u.Suggestion), " ", u.Count, len(u.Choices)))
		if u.Suggestion != "" {
			m.Settle(u, u.Suggestion)
		}
	}
	want := []string{"severity:High=material 2 4", "AR:990999= 1 0", "AR:Exampel Mortgages=" + register[0].ID.String() + " 1 1", "status:Live=open 1 4"}
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %q", got)
	}
	saved, _ := json.Marshal(m)
	var loaded Mapping
	if err := json.Unmarshal(saved, &loaded); err != nil {
		t.Fatal(err)
	}
	taken := take(t, &loaded, breachLog)
	if b := taken.Entries[2].Record.(*record.Breach); b.Severity != record.Material || b.ARID != register[0].ID || len(taken.Unknown) != 1 {
		t.Errorf("got %+v, and %v still unknown", b, taken.Unknown)
	}
}

func TestRulesAreReadAsAUserTypesThem(t *testing.T) {
	var m Mapping
	for _, rule := range []string{"Who:=AR", "What=Title", "Level=severity", "When=Became aware", "Severity:P1=Significant", "Live=open", "status:?=", "AR:EML=990101", "Seq=key"} {
		if err := m.Add(nil, rule); err != nil {
			t.Fatal(err)
		}
	}
	taken := take(t, &m, "Seq,Who:,What,Level,When,Status\n7,EML,A fee,P1,1/2/2025,Live\n8,EML,A fee,Minor,1/2/2025,?")
	wantIn(t, string(Row{Record: taken.Entries[0].Record}.JSON())+taken.Entries[1].Key, `"severity":"significant"`, `"status":"open"`, "ref:8")
	for rule, want := range map[string]string{"High": "is not HEADING=FIELD", "severity:High=dire": "choose from minor", "A=b": "the fields are"} {
		wantIn(t, fmt.Sprint(m.Add(record.Breaches, rule)), want)
	}
}

func TestLookAlikesAreKeptAndKeysOutliveAChange(t *testing.T) {
	const header, fee, delay = "AR,Received,Details,Outcome\n", "990101,3/3/2025,A fee,", "990102,4/3/2025,A delay,"
	first := take(t, nil, header+fee+"\n"+fee+"\n"+delay).Entries
	second := take(t, nil, header+delay+"Upheld\n"+fee).Entries
	if len(first) != 3 || first[1].Key != first[0].Key+"#2" || second[0].Key != first[2].Key || second[1].Key != first[0].Key {
		t.Errorf("got %v, and then %v", first, second)
	}
}

func TestAMissingFigureIsNotSuppliedAndTwoColumnsForOneFieldAreNoGuess(t *testing.T) {
	e := take(t, nil, "AR,Period,Cases,Complaints\n990101,2025 Q1,,2").Entries[0]
	wantIn(t, labels(e.NotSupplied), "“New business”, “New cases”")
	e = take(t, nil, "AR,Ref,Kind,Amount,Date\n990101,T1,Commission,,").Entries[0]
	wantIn(t, labels(e.NotSupplied), "“Amount”, “Date”")
	e = take(t, nil, "AR,Title,Severity\n,A fee,Minor").Entries[0]
	wantIn(t, labels(e.NotSupplied), "“AR”")
	taken := take(t, nil, "AR,Received,Details,Description,Outcome\n990101,3/3/2025,One,Two,")
	wantIn(t, fmt.Sprint(taken.Entries[0].Extra, labels(taken.Entries[0].NotSupplied), taken.Notes), "One} {Description Two}]“Detail”", "neither is read")
}

func TestNoDateIsGuessedInAFileThatPutsMonthsFirst(t *testing.T) {
	const header, start = "AR,Details,Outcome,Received", "\n990101,A fee,,"
	american := take(t, nil, header+start+"3/25/2025"+start+"4/2/2025"+start+"4/4/2025")
	if len(american.Entries) != 1 || !strings.Contains(american.Queries[1].Cause, `as "3/25/2025" does`) {
		t.Errorf("got %+v", american)
	}
	if slip := take(t, nil, header+start+"3/25/2025"+start+"4/2/2025"+start+"25/3/2025"+start+"26/3/2025"); len(slip.Entries) != 3 {
		t.Errorf("got %+v", slip)
	}
}

func TestAReappointedFirmsRowGoesToTheAppointmentInForce(t *testing.T) {
	twice := []*record.AR{
		{Meta: record.Meta{ID: uuid.UUID{15: 1}}, LegalName: "Twice Ltd", FRN: "990101", AppointedOn: "2015-01-01", TerminatedOn: "2018-01-01"},
		{Meta: record.Meta{ID: uuid.UUID{15: 2}}, LegalName: "Twice Ltd", FRN: "990101", AppointedOn: "2022-01-01"},
	}
	taken := survey(t, nil, source("complaints.csv", "AR,Date,Details\nTwice Ltd,1/1/2023,A\nTwice Ltd,1/1/2020,B"))[0].Take(twice, now)
	if len(taken.Entries) != 1 || taken.Entries[0].Record.Base().ARID != twice[1].ID || len(taken.Unknown[0].Choices) != 2 {
		t.Errorf("got %+v", taken)
	}
}

func FuzzEveryRowIsAccountedFor(f *testing.F) {
	f.Add(breachLog)
	f.Add("Name,FRN,FRN,Type\n\"a,1\nb,990101,,AR\nFRN,Name,Type\nTotal,1")
	f.Fuzz(func(t *testing.T, text string) {
		for _, kind := range Kinds() {
			sheets, _ := Survey([]Source{source("given.csv", text)}, kind, Options{})
			taken, keys := sheets[0].Take(register, now), map[string]bool{}
			for _, e := range taken.Entries {
				keys[e.Key] = true
				record.Encode(e.Record)
			}
			if taken.Rows != len(keys)+len(taken.Queries)+len(taken.NotData) || keys[""] {
				t.Fatalf("got %+v", taken)
			}
		}
	})
}

func TestLookAlikesAreNumberedAcrossALongRegister(t *testing.T) {
	const rows = batchRows + 2
	entries := take(t, nil, "AR,Received,Details,Outcome"+strings.Repeat("\n990101,3/3/2025,A fee,Upheld", rows)).Entries
	if want := fmt.Sprint(entries[0].Key, "#", rows); entries[rows-1].Key != want {
		t.Errorf("the last key is %s, want %s", entries[rows-1].Key, want)
	}
}

func TestAStatusIsNeverMadeUp(t *testing.T) {
	for text, want := range map[string]string{
		"AR,Title,Severity\n990101,A fee,Minor":                     record.NotSupplied,
		"AR,Title,Severity,Status\n990101,A fee,Minor,Open":         "Open",
		"AR,Period,Cases\n990101,2025 Q1,3":                         record.NotSupplied,
		"Name,FRN,Type\nExample Ltd,990109,AR":                      record.NotSupplied,
		"Name,FRN,Type,Appointed\nExample Ltd,990109,AR,1/2/2023":   "Active",
		"Name,FRN,Type,Appointed\nExample Ltd,990109,AR,01/02/2049": record.Label(record.PendingAppointment),
	} {
		if got := record.StatusLabel(take(t, nil, text).Entries[0].Record); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestAnIntakeKeepsABreachWithAnImpossibleDate(t *testing.T) {
	const text = "AR,Title,Category,Severity,Customer impact,Became aware,Reported\n990101,Fees,Other,Minor,None,3/3/2025,1/3/2025\n"
	entries := take(t, nil, text).Entries
	if len(entries) != 1 || len(entries[0].Record.(*record.Breach).BeforeAwareness()) != 1 {
		t.Errorf("got %+v", entries)
	}
}
