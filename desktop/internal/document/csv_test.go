package document

import (
	"bytes"
	"encoding/csv"
	"testing"
)

func TestCSVHoldsValuesThatImportAgain(t *testing.T) {
	want := "\uFEFFCode,Count,Sum,Day,At,Blank\r\n007,-4812,1234.50,2026-03-04,2026-07-01T00:30:00+01:00,\r\n"
	if got := string(render(t, CSV, holding(typed()))); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCSVTextNeverBecomesAFormula(t *testing.T) {
	cases := map[string]string{"": "", "a=b": "a=b", "x,\"y\"\nz": "x,\"y\"\nz", "\r=1": "'\n=1", "\x00=1": "[U+0000]=1"}
	for _, s := range []string{"=1+1", "+1", "-1", "@A1", "\tx", "  =1", "\u00A0\u3000\u200B=1", "＝1", "＋1", "－1", "＠A1"} {
		cases[s] = "'" + s
	}
	for text, want := range cases {
		table := column(text)
		table.Columns[0].Heading = text
		file := bytes.TrimPrefix(render(t, CSV, holding(table)), []byte(byteOrderMark))
		rows, err := csv.NewReader(bytes.NewReader(file)).ReadAll()
		if err != nil || len(rows) != 2 || rows[0][0] != want || rows[1][0] != want {
			t.Errorf("%q: got %q, %v; want %q twice", text, rows, err, want)
		}
	}
}

func TestCSVRefusesAnythingButOneTable(t *testing.T) {
	for _, d := range []Document{{}, holding(Paragraph("a")), holding(typed(), typed()), holding(Paragraph("a"), typed())} {
		var out bytes.Buffer
		if err := Write(&out, CSV, d); err == nil || out.Len() > 0 {
			t.Errorf("got %q, %v", out.String(), err)
		}
	}
}
