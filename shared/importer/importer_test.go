package importer

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/xuri/excelize/v2"

	"example.com/counterfoil/shared/record"
)

var (
	now      = time.Date(2026, time.March, 2, 12, 0, 0, 0, time.UTC)
	register = []*record.AR{
		{Meta: record.Meta{ID: uuid.UUID{15: 1}}, LegalName: "Example Mortgages Ltd", TradingName: "Example Homes", FRN: "990101"},
		{Meta: record.Meta{ID: uuid.UUID{15: 2}}, LegalName: "Sample & Co", TradingName: "Sample", FRN: "990102"},
		{Meta: record.Meta{ID: uuid.UUID{15: 3}}, LegalName: "Sample North Ltd", TradingName: "Sample", FRN: "990103"},
	}
)

func open(t *testing.T, kind *record.Kind, text string) *File {
	t.Helper()
	f, err := Open(kind, strings.NewReader(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// accepted reads a file that should have no problems.
func accepted(t *testing.T, kind *record.Kind, text string) Preview {
	t.Helper()
	p := open(t, kind, text).Read(register, now)
	if err := p.Err(); err != nil {
		t.Fatal(err)
	}
	return p
}

func wantIn(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%s\nlacks %s", got, part)
		}
	}
}

func notes(p Preview) string { return strings.Join(p.Notes, "\n") }

func csvOf(rows ...[]string) string {
	var text strings.Builder
	_ = csv.NewWriter(&text).WriteAll(rows)
	return text.String()
}

func TestUntidyRowGivesTheRecordThatTheServerWouldMake(t *testing.T) {
	p := accepted(t, record.ARs, "Our ARs\n\nFIRM NAME *;FCA ref;AR type;Start date (dd/mm/yyyy);Company no.;Email\n"+
		"\"Example\nLtd\";990101.0;Introducer;4/3/23;1234567;n/a\n")
	const want = `{"appointedOn":"2023-03-04","companyNumber":"01234567","frn":"990101","imported":true,` +
		`"jurisdiction":"GB","legalName":"Example Ltd","status":"active","type":"IAR"}`
	row := p.Rows[0]
	if got := string(row.JSON()); got != want || row.Line != 4 {
		t.Errorf("row %d is %s", row.Line, got)
	}
	if meta := row.Record.Base(); meta.ID != uuid.Nil || !meta.CreatedAt.IsZero() || !meta.UpdatedAt.IsZero() {
		t.Errorf("the record is not repeatable: %+v", meta)
	}
	wantIn(t, notes(p), "Skipped above the header", `became spaces, in fields of one line: row 4 ("FIRM NAME *")`)
}

func TestWorkbookIsReadFromTheNamedSheet(t *testing.T) {
	book := excelize.NewFile()
	_, _ = book.NewSheet("Former")
	for name, frn := range map[string]int{"Sheet1": 990101, "Former": 990102} {
		_ = book.SetSheetRow(name, "A1", &[]any{"Name", "Type", "FRN", "Appointed"})
		_ = book.SetSheetRow(name, "A2", &[]any{"Example Ltd", "AR", frn, time.Date(2023, 3, 4, 0, 0, 0, 0, time.UTC)})
	}
	saved, _ := book.WriteToBuffer()
	f, err := Open(record.ARs, saved, Options{Sheet: "Former"})
	if err != nil {
		t.Fatal(err)
	}
	wantIn(t, string(f.Read(nil, now).Rows[0].JSON()), `"frn":"990102"`, `"appointedOn":"2023-03-04"`)
}

func TestTemplateImportsAndItsRequestMakesThePreviewedRecord(t *testing.T) {
	for _, kind := range Kinds() {
		p := accepted(t, kind, csvOf(Template(kind)))
		request := p.Request("template.csv")
		made, err := kind.Action(record.Import).Apply(request.Records[0], &record.Change{Now: now})
		if err != nil {
			t.Fatal(err)
		}
		if got := (Row{Record: made}).JSON(); !bytes.Equal(got, p.Rows[0].JSON()) || p.Notes != nil {
			t.Errorf("%s: made %s, previewed %s, noted %q", kind.Name, got, p.Rows[0].JSON(), p.Notes)
		}
	}
}

// exported writes a record as a list's export does, with every field.
func exported(r record.Record) string {
	var header, cells []string
	for _, v := range record.Values(r) {
		text := v.Show(func(string, uuid.UUID) string { return register[0].LegalName })
		switch {
		case v.Type == record.Date:
			text = v.Input()
		case v.Type == record.Instant && !v.IsBlank():
			text = v.Time().String()
		case v.Name == "id":
			text = uuid.Max.String()
		case strings.IndexAny(text, "=+-@") == 0:
			text = "'" + text
		}
		header, cells = append(header, v.Label), append(cells, text)
	}
	return csvOf(header, cells)
}

func TestExportedListImportsAgainToTheSameRecords(t *testing.T) {
	for kind, text := range map[*record.Kind]string{
		record.ARs: "Name,Type,Phone,Notes,Appointed,FCA notified\n=Example,AR,+44 20 7946 0000,None,2024-01-15,2024-01-10",
		record.Breaches: "AR,Title,Category,Severity,Impact,Aware,FCA notified,Root causes\n" +
			"990101,@Example,Training & competence,minor,none,2025-06-01 09:30:15,2025-06-02,\"- One\n- Two\"",
		record.MIReturns:     "AR,Period,New business,Cases,Status\n990101,2025 Q2,\"£1,234.56\",1200,queried",
		record.ConductEvents: "AR,Type,Date,Detail,Outcome\n990101,complaint,1/7/2025,-Example,partially upheld",
	} {
		first := accepted(t, kind, text).Rows[0]
		again := accepted(t, kind, exported(first.Record))
		if !bytes.Equal(first.JSON(), again.Rows[0].JSON()) || again.Notes != nil {
			t.Errorf("%s\ncame back as %s, with notes %q", first.JSON(), again.Rows[0].JSON(), again.Notes)
		}
	}
}

func TestNoHeadingMeansTwoFields(t *testing.T) {
	for _, kind := range Kinds() {
		known := headingsOf(kind)
		for _, f := range Fields(kind) {
			for _, heading := range append([]string{f.Name, f.Label}, f.Aliases...) {
				if known.field(heading) != f {
					t.Errorf("%s: %q does not mean %s", kind.Name, heading, f.Name)
				}
			}
		}
	}
}

func TestColumnsLeftOutAreNotedUntilTheyAreMapped(t *testing.T) {
	f := open(t, record.ARs, "ID,Name,Type,Base,Notes,Remarks,Spare\nA-1,Example Ltd,AR,Leeds,One,Two,\n")
	wantIn(t, notes(f.Read(nil, now)), `not imported: "ID", "Base", "Remarks".`)

	f.Columns[3].Field = record.ARs.Field("town")
	p := f.Read(nil, now)
	wantIn(t, notes(p), `not imported: "ID", "Remarks".`)
	wantIn(t, string(p.Rows[0].JSON()), `"town":"Leeds"`, `"notes":"One"`)

	f.Columns[0].Field = record.ARs.Field("id")
	wantIn(t, f.Read(nil, now).Problems[0].String(), `Column "ID": “Id” cannot be imported`)
}

func TestFiguresAreReadInTheUnitsOfTheirHeading(t *testing.T) {
	p := accepted(t, record.MIReturns, "AR,Year,Quarter,newBusinessPence,Upheld %,Cases\n990101,2025,Q1,12345,50,\n")
	wantIn(t, string(p.Rows[0].JSON()), `"newBusinessPence":12345,`, `"complaintsUpheld":0`, `"quarter":1`)
	wantIn(t, notes(p), `not imported: "Upheld %"`, "“Complaints upheld”", `empty, and are taken as 0: row 2 ("Cases")`)
}

func TestARIsFoundByIdFRNOrName(t *testing.T) {
	for cells, want := range map[string]int{
		register[1].ID.String() + ",": 1, "990101.0,": 0, "EXAMPLE MORTGAGES LIMITED,": 0, "Example Homes,n/a": 0,
		"Sample and Co.,": 1, "Sample,990103": 2, ",990102": 1,
	} {
		row := accepted(t, record.MIReturns, "AR,AR FRN,Period\n"+cells+",2025 Q1\n").Rows[0]
		if row.Record.Base().ARID != register[want].ID || row.AR != register[want].LegalName {
			t.Errorf("%s gave %s", cells, row.AR)
		}
	}
}

func TestDryRunLeavesARsUnresolvedButDistinct(t *testing.T) {
	f := open(t, record.MIReturns, "AR,Period\nOne Ltd,2025 Q1\nTwo Ltd,2025 Q1\n")
	p := f.Read(nil, now)
	if p.Err() != nil || len(p.Rows) != 2 || p.Rows[1].AR != "Two Ltd" || p.Rows[1].Record.Base().ARID != uuid.Nil {
		t.Errorf("got %+v", p)
	}
	wantIn(t, notes(p), "not looked up")
	if f.Read([]*record.AR{}, now).Err() == nil {
		t.Error("an empty register was taken for a dry run")
	}
}

func TestExactRepeatIsLeftOutWithANote(t *testing.T) {
	p := accepted(t, record.ARs, "Name,Type\nExample Ltd,AR\nExample Ltd,Full\n")
	if len(p.Request("ars.csv").Records) != 1 {
		t.Errorf("got %+v", p.Rows)
	}
	wantIn(t, notes(p), "row 3 (of row 2)")
}

func TestEachFaultIsOneProblemThatNamesItsPlaceAndCause(t *testing.T) {
	for _, c := range []struct {
		kind       *record.Kind
		text, want string
	}{
		{record.ARs, "Name,FRN\nExample,990101", "No column gives “Type”"},
		{record.ARs, "Name,Type", "no rows"},
		{record.ARs, "Name,Firm name,Type\nA,B,AR", `Column "Firm name": “Legal name” is also filled from column "Name"`},
		{record.ARs, "Name,Type\nExample,Agent", `Row 2, column "Type": "Agent" is not one of`},
		{record.ARs, "Name,Type\n#REF!,AR", `Row 2, column "Name": "#REF!" is a spreadsheet's error`},
		{record.ARs, "Name,Type,FCA ref\nExample,AR,12", `Row 2, column "FCA ref": FRN must be 6 or 7 digits`},
		{record.ARs, "Name,Type,Appointed\nExample,AR,1/20/2023", "has the month first"},
		{record.ARs, "Name,Type,Start date,End date\nExample,AR,2/1/2023,1/1/2023", `column "End date": Terminated on (1 Jan 2023) is before`},
		{record.ARs, "Name,Type\nExample,AR\nExample,IAR", "Row 3: This is the same AR as row 2, but differs in “Type”"},
		{record.MIReturns, "AR,Period\nSample,2025 Q1", `Row 2, column "AR": "Sample" fits 2 ARs`},
		{record.MIReturns, "AR,Period\nNobody,2025 Q1", "not the name, FRN or id"},
		{record.MIReturns, "FRN,Period\n990999,2025 Q1", `column "FRN": "990999" is not`},
		{record.MIReturns, "AR,Period\n,2025 Q1", `column "AR": AR is required`},
		{record.MIReturns, "AR,FRN,Period\nExample Homes,990102,2025 Q1", "does not have the FRN"},
		{record.MIReturns, "AR,Quarter\n990101,Q1", "No column gives “Year”"},
		{record.MIReturns, "AR,Period\n990101,2025 Q1\n990101,2025 Q5", `Row 3, column "Period": "2025 Q5" is not a quarter`},
		{record.MIReturns, "AR,Year,Period\n990101,2024,2025 Q1", "is not in 2024"},
		{record.ConductEvents, "AR,Type,Date,Detail\n990101,other,1/1/2030,Example", "cannot be in the future"},
	} {
		p := open(t, c.kind, c.text).Read(register, now)
		if problems := p.AllProblems(); len(problems) != 1 || p.Request("bad.csv").Records != nil {
			t.Errorf("%q: problems %q", c.text, problems)
			continue
		}
		wantIn(t, p.Err().Error(), c.want)
	}
}

func TestKindWithNoImportActionIsRefused(t *testing.T) {
	if _, err := Open(record.Users, strings.NewReader("Role\nAdmin"), Options{}); err == nil || slices.Contains(Kinds(), record.Users) {
		t.Error("users can be imported")
	}
}
