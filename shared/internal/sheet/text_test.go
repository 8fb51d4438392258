package sheet_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
)

const (
	clean = "Name,FRN,Fee\nCafé Example,990101,£5\nSample LLP,990102,\n"
	want  = "Name|FRN|Fee / Café Example|990101|£5 / Sample LLP|990102|"
)

var register = sheet.Options{Known: func(heading string) bool {
	return slices.Contains([]string{"name", "frn", "fee"}, cell.Fold(heading))
}}

func flatten(table *sheet.Table) string {
	rows := []string{strings.Join(table.Header, "|")}
	for _, row := range table.Rows {
		rows = append(rows, strings.Join(row.Cells, "|"))
	}
	return strings.Join(rows, " / ")
}

// expect reads a file and checks its cells, and that the notes mention note,
// or that there are none.
func expect(t *testing.T, file string, o sheet.Options, cells, note string) *sheet.Table {
	t.Helper()
	table, err := sheet.Read(strings.NewReader(file), o)
	if err != nil {
		t.Fatal(err)
	}
	table.PlainSpaces()
	if len(table.Rows)+len(table.Skipped) != table.Height {
		t.Errorf("%d rows and %d skipped, of %d", len(table.Rows), len(table.Skipped), table.Height)
	}
	if got := flatten(table); got != cells {
		t.Errorf("got  %q\nwant %q", got, cells)
	}
	if notes := strings.Join(table.Notes, "\n"); !strings.Contains(notes, note) || note == "" && notes != "" {
		t.Errorf("notes are %q; want %q", notes, note)
	}
	return table
}

func expectRefusal(t *testing.T, file string, o sheet.Options, cause string) {
	t.Helper()
	if _, err := sheet.Read(strings.NewReader(file), o); err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v; want an error with %q", err, cause)
	}
}

func encode(t *testing.T, as encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := as.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestUnicodeIsFoundWithOrWithoutAMark(t *testing.T) {
	for _, as := range slices.Concat(unicode.All, utf32.All) {
		t.Run(fmt.Sprint(as), func(t *testing.T) { expect(t, encode(t, as, clean), register, want, "") })
	}
}

func TestCodePageIsNotedOrNamed(t *testing.T) {
	expect(t, encode(t, charmap.Windows1252, clean), register, want, "Windows-1252, starting with 'é' on line 2")
	expect(t, strings.Replace(clean, "é", "\xe9", 1), register, want, "Windows-1252")
	expect(t, "Name\nCAF\xc9\x92S\xa3", register, "Name / CAFÉ’S£", "Windows-1252")
	expect(t, encode(t, charmap.Macintosh, clean), sheet.Options{Encoding: "macintosh"}, want, "")
	expect(t, "\ufeff"+clean, sheet.Options{Encoding: "macintosh"}, want, "")
	expectRefusal(t, encode(t, charmap.Windows1251, "Name\nПример"), register, "line 2 has text in an unknown encoding")
	expectRefusal(t, "Name\n\xe9", sheet.Options{Encoding: "utf-8"}, "line 2")
	expectRefusal(t, clean, sheet.Options{Encoding: "runes"}, "not a known encoding")
}

func TestUntidyTextReadsAsCleanText(t *testing.T) {
	swap := func(from, to string) string { return strings.ReplaceAll(clean, from, to) }
	for name, c := range map[string]struct{ file, note string }{
		"semicolons":          {swap(",", ";"), ""},
		"tabs":                {swap(",", "\t"), ""},
		"pipes":               {swap(",", " | "), ""},
		"sep line":            {"sep=^\r\n" + swap(",", "^"), ""},
		"CR":                  {swap("\n", "\r"), ""},
		"Ctrl-Z":              {swap("\n", "\r\n") + "\x1a", ""},
		"blank rows":          {swap("\n", "\n \n,,\n"), ""},
		"blank columns":       {swap(",", ",,"), ""},
		"trailing separators": {swap("\n", ",\n"), ""},
		"padding":             {swap("Sample LLP", " \"Sample\u00a0LLP\x00\" "), ""},
		"title":               {"Register; draft\nFRN:,123456\n\n" + clean, `row 2 ("FRN:, 123456")`},
		"repeated header":     {swap("Sample", "NAME,frn,Fee\nSample"), "header: row 3"},
		"total":               {clean + "Total,,£5\n", "total: row 4"},
		"placeholders":        {clean + "-,-,n/a\n", "no values: row 4"},
		"short row":           {strings.TrimSuffix(clean, ",\n"), "read as empty: row 3"},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, c.file, register, want, c.note)
			expect(t, c.file, sheet.Options{}, want, c.note)
		})
	}
}

func TestValuesAreKeptAsWritten(t *testing.T) {
	expect(t, "Name,Fee\n5\" disk,\"a \"\"b\"\", c\"\n\"Example\" Ltd,=\"01\"", register,
		`Name|Fee / 5" disk|a "b", c / "Example" Ltd|="01"`, "")
	expect(t, "A;B\nx, y, z;1,5\nw, v, u;2,5", sheet.Options{}, "A|B / x, y, z|1,5 / w, v, u|2,5", "")
	expect(t, "Name,Fee\nTotal Example Ltd,#REF!", register, "Name|Fee / Total Example Ltd|#REF!", "B2")
	expect(t, ",Name,Fee\n0,a,1", register, "Column A|Name|Fee / 0|a|1", "Column A")
	expect(t, "Name,Fee\n", register, "Name|Fee", "")
}

func TestLinesAreTheRowsThatExcelShows(t *testing.T) {
	table := expect(t, "sep=,\nTitle\n\nName,Fee\n\"a\r\nb\",1\n\nc,2", register, "Name|Fee / a\nb|1 / c|2", "row 1")
	if got := []int{table.HeaderLine, table.Rows[0].Line, table.Rows[1].Line}; !slices.Equal(got, []int{3, 4, 6}) {
		t.Errorf("got lines %v", got)
	}
}

func TestAmbiguousTextIsRefusedWithItsPlace(t *testing.T) {
	for file, cause := range map[string]string{
		"Name,Fee,NAME:\n":                    `row 1, column C: the heading "NAME:" is also in column A`,
		clean + "Example, Ltd,990103,£5":      `row 4, column D: "£5" is beyond the last heading`,
		clean + "Example, Ltd,990103,":        "row 4, column D: the row has more cells",
		clean + "a,\"1,2\nb,3,4":              "row 4, column B: a quotation mark is never closed",
		clean + "\"a,1,2\n\"b\",3,4":          "row 4, column A: a quotation mark is not closed",
		clean + "a\x00b,1,2":                  "row 4, column A",
		clean + "FRN,Name,Fee\n990103,a,1":    "row 4 starts a second table",
		"a,990103,1\nb,990104,2\n" + clean:    "row 1 looks like data",
		"a,990103,1\nb,990104,2\n":            "no header",
		" \n,,\n":                             "empty",
		"<html><table>":                       "web page",
		"\x89PNG\r\n\x1a\n\x00\x01\x02\x03ab": "neither text nor a workbook",
	} {
		expectRefusal(t, file, register, cause)
	}
}

// endless is a file that never ends.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestLimitsAreExact(t *testing.T) {
	full := "Name,Fee\n" + strings.Repeat("a,1\n", sheet.MaxRows)
	if table, err := sheet.Read(strings.NewReader(full), register); err != nil || len(table.Rows) != sheet.MaxRows {
		t.Errorf("a full file was not read: %v", err)
	}
	expectRefusal(t, full+"a,1", register, "more than 250,000 rows")
	expectRefusal(t, "Name,Fee"+strings.Repeat(",", sheet.MaxColumns-1)+"x", register, "more than 256 columns")
	expectRefusal(t, "Name\n"+strings.Repeat("a", sheet.MaxCell+1), register, "row 2, column A: the cell has more")
	if _, err := sheet.Read(endless{}, register); err == nil || !strings.Contains(err.Error(), "50 MB") {
		t.Errorf("an endless file gave %v", err)
	}
}
