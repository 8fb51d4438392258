package sheet_test

import (
	"archive/zip"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"io/fs"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"example.com/counterfoil/shared/cell"
	"example.com/counterfoil/shared/internal/sheet"
)

// checkShape holds whatever Read accepts to the promises of Table, and returns it or nil.
func checkShape(t *testing.T, file string) *sheet.Table {
	table, err := sheet.Read(strings.NewReader(file), register)
	if err != nil {
		return nil
	}
	table.PlainSpaces()
	line := table.HeaderLine
	for _, row := range table.Rows {
		if row.Line <= line || len(row.Cells) != len(table.Header) {
			t.Fatalf("row %+v follows row %d, under %q", row, line, table.Header)
		}
		line = row.Line
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(table.Header)))
	if text := flatten(table); !utf8.ValidString(text) || strings.Contains(text, "\x00") || distinct[0] == "" || len(distinct) != len(table.Header) {
		t.Fatalf("got %q", text)
	}
	return table
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{clean, "sep=;\nTitle\nName;Fee\n\"a\n\"\"\";\xa3", "\xff\xfeA\x00\t\x00B\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, file []byte) { checkShape(t, string(file)) })
}

// The standard library writes both files, and each must give back the cell that went in.
func FuzzACellSurvivesCSVAndWorkbook(f *testing.F) {
	plain := book(f, unchanged)
	for _, seed := range []string{"Café", `5" disk, "a"`, " a\r\nb;c\t", "<&>", "_x0041_", "a\u00a0b"} {
		f.Add(seed, uint8(len(seed)))
	}
	f.Fuzz(func(t *testing.T, text string, separator uint8) {
		unwritable := func(r rune) bool {
			return r < ' ' && !strings.ContainsRune("\t\r\n", r) || r >= utf8.RuneError && r <= 0xffff
		}
		if strings.ContainsFunc(text, unwritable) || strings.Contains(text, "\r\r\n") || len(text) > sheet.MaxCell {
			t.Skip()
		}
		var separated, escaped strings.Builder
		w := csv.NewWriter(&separated)
		w.Comma = rune(",;\t|"[separator%4])
		must(t, w.WriteAll([][]string{{"Name", "Fee"}, {"Example", text}}))
		must(t, xml.EscapeText(&escaped, []byte(strings.ReplaceAll(text, "_", "_x005F_"))))
		row := fmt.Sprintf(`<row><c t="str"><v>Example</v></c><c t="inlineStr"><is><t>%s</t></is></c></row>`, &escaped)

		want := "Name|Fee / Example|" + strings.NewReplacer("\u00a0", " ", "\u202f", " ").Replace(cell.Clean(text))
		for _, file := range []string{separated.String(), withRows(t, plain, headerRow+row)} {
			if table := checkShape(t, file); table == nil || flatten(table) != want {
				t.Fatalf("%q came back as %+v", text, table)
			}
		}
	})
}

// An archive's checksums cover its cells, so a damaged one gives the same cells or none.
func FuzzWorkbook(f *testing.F) {
	plain := book(f, unchanged)
	f.Add(uint16(0), uint8(0), []byte{})
	f.Add(uint16(len(plain)-30), uint8(2), []byte("\xff\xff"))
	f.Fuzz(func(t *testing.T, at uint16, cut uint8, insert []byte) {
		from := 4 + int(at)%(len(plain)-4) // Without its first bytes, it is not taken for a zip.
		table := checkShape(t, plain[:from]+string(insert)+plain[min(from+int(cut), len(plain)):])
		if table != nil && flatten(table) != want {
			t.Fatalf("got %q", flatten(table))
		}
	})
}

// FuzzWorkbookPart reaches the XML, which those checksums hide from FuzzWorkbook.
func FuzzWorkbookPart(f *testing.F) {
	plain, parts := book(f, unchanged), []string{sheetPart, stylesPart, sharedPart, workbookPart, linksPart}
	archive, err := zip.NewReader(strings.NewReader(plain), int64(len(plain)))
	must(f, err)
	for i, name := range parts {
		content, err := fs.ReadFile(archive, name)
		must(f, err)
		f.Add(uint8(i), string(content))
	}
	f.Add(uint8(0), "<a>"+headerRow+`<row r="3" hidden="1"><c r="A3" t="s"><v>1</v></c><c s="0"><f>1</f><v>1.5</v></c></row></a>`)
	f.Add(uint8(0), "<a>"+headerRow+`<row><c t="b"><v>1</v></c></row><row><c/><c><v>2</v></c></row><mergeCell ref="A2:A3"/></a>`)
	f.Fuzz(func(t *testing.T, part uint8, content string) {
		file := withPart(t, plain, parts[int(part)%len(parts)], content)
		table := checkShape(t, file)
		if table == nil || table.Sheet == "" {
			return
		}
		named, err := sheet.Read(strings.NewReader(file), sheet.Options{Known: register.Known, Sheet: table.Sheet})
		if len(table.Sheets) == 1 && (err != nil || !reflect.DeepEqual(named, table)) {
			t.Fatalf("the only sheet gave %+v, but by name %+v, %v", table, named, err)
		}
	})
}
