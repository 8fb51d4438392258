package importer

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/counterfoil/shared/record"
)

const reply = `{"Status": "FSR-API-05-04-00", "ResultInfo": {"page": "1", "total_count": "2"}, "Data": {
"PreviousAppointedRepresentatives": [{"Name": "Café Example", "FRN": 990102, "RecordSubType": "Introducer",
  "Effective Date": "03/04/2019", "Termination Date": "01/02/2021", "Tied Agent": "false"}],
"CurrentAppointedRepresentatives": [{"Name": "Example Ltd", "FRN": "990101", "Record SubType": "Full",
  "Effective Date": "05/06/2023", "Termination Date": null}]}}`

func currentARs(list string) string {
	return `{"Data": {"CurrentAppointedRepresentatives": ` + list + `}}`
}

func TestReplyIsReadHoweverItWasSaved(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(reply)
	western, _ := charmap.Windows1252.NewEncoder().String(reply)
	for _, text := range []string{
		reply, "\ufeff\r\n" + reply, utf16, western, "```json\n" + reply + "\n```\n", "// Saved today\r\n" + reply,
	} {
		p := accepted(t, record.ARs, text)
		wantIn(t, string(p.Rows[0].JSON()), `"type":"AR"`, `"status":"active"`, `"appointedOn":"2023-06-05"`)
		wantIn(t, string(p.Rows[1].JSON()), `"Café Example"`, `"frn":"990102"`, `"type":"IAR"`,
			`"status":"terminated"`, `"appointedOn":"2019-04-03"`, `"terminatedOn":"2021-02-01"`)
		if wantIn(t, notes(p), `not imported: "Tied Agent".`); strings.Contains(notes(p), "page") {
			t.Errorf("a whole reply has the notes %q", p.Notes)
		}
	}
}

func TestPartOfAReplyIsNoted(t *testing.T) {
	for info, want := range map[string]string{`"total_count": 45`: "2 of 45 ARs", `"Next": "https://example.com/2"`: "missing pages 2 and any after it"} {
		wantIn(t, notes(accepted(t, record.ARs, strings.Replace(reply, `"total_count": "2"`, info, 1))), want)
	}
}

func TestOtherJSONIsRefusedWithItsCause(t *testing.T) {
	for _, c := range [][2]string{
		{`{"Status": "FSR-API-05-04-11", "Message": "Not found", "Data": null}`, `replied "Not found"`},
		{`{"message": "Forbidden"}`, `"Forbidden"`},
		{`{"Status": "FSR-API-02-01-00", "Data": [{"FRN": "990101"}]}`, "not the FCA Register's list"},
		{`[{"Name": "Example"}]`, "not the FCA Register's list"},
		{currentARs("null"), "lists no ARs"},
		{currentARs(`"none"`), "is not a list"},
		{currentARs(`[{"Name": {}}]`), "is not text"},
		{currentARs(`[{"RecordSubType": "Full", "Record SubType": "Introducer"}]`), "two values"},
		{currentARs("[\n{},]"), "damaged on line 2"},
		{currentARs("[" + strings.Repeat("{},", maxListed) + "{}]"), "20,000"},
		{currentARs("[" + strings.Repeat("0,", maxTokens) + "0]"), "too long"},
		{reply[:100], "cut short"},
		{reply + reply, "more follows"},
		{strings.Repeat("[", 100), "levels deep"},
	} {
		if _, err := Open(record.ARs, strings.NewReader(c[0]), Options{}); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80s: got %v, want %s", c[0], err, c[1])
		}
	}
	if _, err := Open(record.Breaches, strings.NewReader(reply), Options{}); err == nil {
		t.Error("a list of ARs was opened as breaches")
	}
}

func TestTitleInBracketsIsNotJSON(t *testing.T) {
	p := accepted(t, record.ARs, "[Draft]\nName,Type\nExample Ltd,AR\n")
	wantIn(t, notes(p), "[Draft]")
}

func TestRealReplyGivesSixFormerARs(t *testing.T) {
	folder := os.Getenv("COUNTERFOIL_TESTDATA")
	if folder == "" {
		t.Skip("COUNTERFOIL_TESTDATA is not set")
	}
	text, err := os.ReadFile(filepath.Join(folder, "samples", "fca-register-ars.json"))
	if err != nil {
		t.Fatal(err)
	}
	p := accepted(t, record.ARs, string(text))
	if len(p.Rows) != 6 {
		t.Fatalf("got %d ARs", len(p.Rows))
	}
	for _, row := range p.Rows {
		wantIn(t, string(row.JSON()), `"status":"terminated"`, `"terminatedOn":"200`)
	}
}
