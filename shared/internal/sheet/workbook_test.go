package sheet_test

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.com/counterfoil/shared/internal/sheet"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// book saves a workbook with the clean table in Sheet1, after edit has changed it.
func book(t testing.TB, edit func(f *excelize.File) error) string {
	t.Helper()
	f := excelize.NewFile()
	defer f.Close()
	must(t, fill(f, "Sheet1", clean), edit(f))
	saved, err := f.WriteToBuffer()
	must(t, err)
	return saved.String()
}

func unchanged(*excelize.File) error { return nil }

func fill(f *excelize.File, name, table string) error {
	_, err := f.NewSheet(name)
	for i, line := range strings.Split(table, "\n") {
		cells := strings.Split(line, ",")
		err = errors.Join(err, f.SetSheetRow(name, fmt.Sprint("A", i+1), &cells))
	}
	return err
}

const (
	sheetPart    = "xl/worksheets/sheet1.xml"
	stylesPart   = "xl/styles.xml"
	sharedPart   = "xl/sharedStrings.xml"
	workbookPart = "xl/workbook.xml"
	linksPart    = "xl/_rels/workbook.xml.rels"
)

// rezipped copies a workbook without the named part, and lets add write what it likes.
func rezipped(t testing.TB, file, without string, add func(*zip.Writer)) string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	must(t, err)
	var out strings.Builder
	w := zip.NewWriter(&out)
	for _, part := range archive.File {
		if part.Name != without {
			must(t, w.Copy(part))
		}
	}
	add(w)
	must(t, w.Close())
	return out.String()
}

// withPart replaces one part of a workbook.
func withPart(t testing.TB, file, name, content string) string {
	t.Helper()
	return rezipped(t, file, name, func(w *zip.Writer) {
		part, err := w.CreateHeader(&zip.FileHeader{Name: name})
		must(t, err)
		_, err = io.WriteString(part, content)
		must(t, err)
	})
}

// withRows replaces the first sheet of a workbook with the given XML rows.
func withRows(t testing.TB, file, rows string) string {
	t.Helper()
	return withPart(t, file, sheetPart, "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
}

const headerRow = `<row><c t="str"><v>Name</v></c><c t="str"><v>Fee</v></c></row>`

func TestNumbersKeepTheMeaningOfTheirFormat(t *testing.T) {
	for _, c := range []struct {
		number   float64
		style    excelize.Style
		from1904 bool
		want     string
	}{
		{45355, excelize.Style{NumFmt: 14}, false, "2024-03-04"},
		{43893, excelize.Style{NumFmt: 14}, true, "2024-03-04"},
		{45355.604166666664, excelize.Style{CustomNumFmt: new(`[$-409]m/d/yy\ h:mm`)}, false, "2024-03-04 14:30:00"},
		{0, excelize.Style{NumFmt: 14}, false, "00:00:00"},
		{0.07, excelize.Style{NumFmt: 9}, false, "7%"},
		{1234.565, excelize.Style{CustomNumFmt: new(`[$£-809]#,##0" paid";[Red]-0`)}, false, "1234.565"},
		{5, excelize.Style{CustomNumFmt: new(`[$$-409]#,##0.00`)}, false, "$5"},
		{765432, excelize.Style{CustomNumFmt: new("00000000")}, false, "00765432"},
		{0.30000000000000004, excelize.Style{}, false, "0.3"},
		{1234567890123450000, excelize.Style{}, false, "1.23456789012345E+18"},
	} {
		file := book(t, func(f *excelize.File) error {
			style, err := f.NewStyle(&c.style)
			return errors.Join(err, f.SetCellValue("Sheet1", "C3", c.number), f.SetCellStyle("Sheet1", "C3", "C3", style),
				f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &c.from1904}))
		})
		expect(t, file, register, want+c.want, map[bool]string{true: "1904"}[c.from1904])
	}
}

func TestEveryKindOfCellIsRead(t *testing.T) {
	file := withRows(t, book(t, unchanged), headerRow+`
		<row><c t="inlineStr"><is><r><t>a_x000D_</t></r><r><t>b</t></r><rPh><t>no</t></rPh></is></c><c t="b"><v>1</v></c></row>
		<row r="7"><c r="A7"><f>1+1</f><v>2</v></c><c r="B7" t="e"><f>1/0</f><v>#DIV/0!</v></c></row>
		<row><c t="str"><f>""</f><v></v></c></row>
		<row><c t="str"><v>Total</v></c><c><f>SUM(B2:B7)</f></c></row>`)
	expect(t, file, register, "Name|Fee / a\nb|TRUE / 2|#DIV/0!", "B7")
}

func TestHiddenRowsAreReadAndNoted(t *testing.T) {
	file := book(t, func(f *excelize.File) error { return f.SetRowVisible("Sheet1", 3, false) })
	expect(t, file, register, want, "but read: row 3")
}

func TestMergedTextFillsItsRowsButANumberIsRefused(t *testing.T) {
	merged := func(from, to string) string {
		return book(t, func(f *excelize.File) error { return f.MergeCell("Sheet1", from, to) })
	}
	expect(t, merged("A2", "A3"), register, strings.Replace(want, "Sample LLP", "Café Example", 1), "above: A3")
	expectRefusal(t, merged("C2", "C3"), register, "row 3, column C: the cell is merged")
}

func TestTheSheetThatFitsIsChosen(t *testing.T) {
	file := book(t, func(f *excelize.File) error {
		return errors.Join(fill(f, "Cover", "Register\nFRN,123456"), f.MoveSheet("Cover", "Sheet1"),
			fill(f, "Template", "Name,FRN,Fee"), fill(f, "Old", clean), f.SetSheetVisible("Old", false))
	})
	for _, o := range []sheet.Options{register, {}} {
		if table := expect(t, file, o, want, `not read: "Cover", "Template", "Old"`); table.Sheet != "Sheet1" {
			t.Errorf("read %q", table.Sheet)
		}
	}
}

func TestTwoSheetsThatFitNeedAChoice(t *testing.T) {
	file := book(t, func(f *excelize.File) error { return fill(f, "North", "Name,Fee\na,1") })
	_, err := sheet.Read(strings.NewReader(file), register)
	if choice, ok := errors.AsType[*sheet.ChoiceError](err); !ok || !slices.Equal(choice.Sheets, []string{"Sheet1", "North"}) {
		t.Errorf("got %v", err)
	}
	expect(t, file, sheet.Options{Sheet: "north"}, "Name|Fee / a|1", "Sheet1")
	expectRefusal(t, file, sheet.Options{Sheet: "South"}, `no sheet "South"`)
}

func TestUnreadableWorkbooksAreRefusedWithTheCause(t *testing.T) {
	plain := book(t, unchanged)
	encrypted, err := excelize.Encrypt([]byte(plain), &excelize.Options{Password: "example"})
	must(t, err)
	var wide strings.Builder
	for line := 2; line < 40_000; line++ {
		fmt.Fprintf(&wide, `<row><c r="IV%d"><v>1</v></c></row>`, line)
	}
	rows := func(xml string) string { return withRows(t, plain, headerRow+xml) }
	for cause, file := range map[string]string{
		"encrypted":                    string(encrypted),
		".xls)":                        "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
		"damaged or incomplete":        plain[:len(plain)/2],
		"XML syntax error":             rows("<row><c><v>1</v></row>"),
		`shared text "99" is missing`:  rows(`<row><c t="s"><v>99</v></c></row>`),
		"row 1 is out of place":        rows(`<row r="1"><c><v>1</v></c></row>`),
		"row 2, column A: the formula": rows("<row><c><f>1+1</f></c></row>"),
		"row 2, column XFD: the table": rows(`<row><c r="XFD2"><v>1</v></c></row>`),
		"more than 10,000,000 cells":   rows(wide.String()),
	} {
		expectRefusal(t, file, register, cause)
	}
}

func TestUnpackedSizeIsRefusedBeforeUnpacking(t *testing.T) {
	var file strings.Builder
	w := zip.NewWriter(&file)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", UncompressedSize64: sheet.MaxUnpacked + 1})
	must(t, err, w.Close())
	expectRefusal(t, file.String(), register, "unpacks to more than 400 MB")
}

func TestNamedAndConditionalStylesAreNotACellsOwn(t *testing.T) {
	file := withPart(t, book(t, unchanged), stylesPart, `<styleSheet>
		<numFmts><numFmt numFmtId="164" formatCode="0%"/></numFmts>
		<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
		<cellXfs><xf/><xf numFmtId="164"/></cellXfs>
		<dxfs><dxf><numFmt numFmtId="164" formatCode="yyyy"/></dxf></dxfs></styleSheet>`)
	expect(t, withRows(t, file, headerRow+`<row><c><v>2</v></c><c s="1"><v>2</v></c></row>`), register, "Name|Fee / 2|200%", "")
}
