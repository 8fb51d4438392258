package sheet_test

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.com/counterfoil/shared/internal/sheet"
)

func TestAFormatsCurrencySideAndRoundingReachTheText(t *testing.T) {
	for _, c := range []struct {
		number             float64
		format, want, note string
	}{
		{5, `[$AED]\ #,##0.00`, "AED 5", ""},
		{5, `#,##0.00\ [$kr-41D]`, "SEK 5", ""},
		{5, `#,##0.00\ [$kr.-406]`, "DKK 5", ""},
		{5, `#,##0.00\ "kr"`, "kr 5", ""},
		{5, `#,##0.00\ [$zł-415]`, "PLN 5", ""},
		{5, `0.00\ \N\O\K`, "NOK 5", ""},
		{5, `[$₮-450]0`, "₮5", ""},
		{5, `0" in all"`, "5", ""},
		{5, `0.00" Dr";0.00" Cr"`, "5 Dr", ""},
		{-5, `0.00" Dr";0.00" Cr"`, "5 Cr", ""},
		{5, `"£"0"k"`, "5 k", ""},
		{1.005, `"£"#,##0.00`, "1.01", "Rounded as the workbook shows them: C3"},
		{-216.048, `0.00`, "-216.05", "Rounded"},
		{1.234, `0.000`, "1.234", ""},
	} {
		file := book(t, func(f *excelize.File) error {
			style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
			return errors.Join(err, f.SetCellValue("Sheet1", "C3", c.number), f.SetCellStyle("Sheet1", "C3", "C3", style))
		})
		expect(t, file, register, want+c.want, c.note)
	}
}

func TestZeroIsNoResultInAWorkbookThatWasNeverCalculated(t *testing.T) {
	calculated := book(t, unchanged)
	written := book(t, func(f *excelize.File) error {
		return f.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
	})
	row := func(fee string) string { return headerRow + `<row><c t="str"><v>a</v></c><c>` + fee + `</c></row>` }
	expectRefusal(t, withRows(t, written, row("<f>4+3</f><v>0</v>")), register, "B2 was never calculated")
	expect(t, withRows(t, written, row("<v>0</v>")), register, "Name|Fee / a|0", "")
	expect(t, withRows(t, calculated, row("<f>4-4</f><v>0</v>")), register, "Name|Fee / a|0", "")
}

func TestFormulasFilledDownAreSkippedButASheetOfFormulasIsRead(t *testing.T) {
	const typed, linked = `<row><c t="str"><v>a</v></c><c><f>C2</f><v>1</v></c></row>`, `<row><c/><c><f>C3</f><v>7</v></c></row>`
	plain := book(t, unchanged)
	expect(t, withRows(t, plain, headerRow+typed+linked), register, "Name|Fee / a|1", "formulas that have no input: row 3")
	expect(t, withRows(t, plain, headerRow+linked+linked), register, "Name|Fee / |7 / |7", "")
}

func TestTotalsAndFootersAreSkippedButHalfFilledRowsAreNot(t *testing.T) {
	const table, read = "Name,Kind,Fee,FRN,Day\na,x,10,1,d\na,x,5.50,2,d\n", "Name|Kind|Fee|FRN|Day / a|x|10|1|d / a|x|5.50|2|d"
	for row, note := range map[string]string{
		"a Total,,99,,": "total", "Subtotal - a,,99,,": "total", "March total,,15.50,,": "total", "a,Total,99,,": "total",
		"Total for March,,99,,": "total", ",,£15.50,,": "total", "Balance carried forward,,3 CR,,": "total", ",,0.00,,": "no values",
		"Printed 01/04/2025,,,,Page 1": "footer", "Source: the ledger,,,,": "footer", "(2 rows affected),,,,": "footer",
	} {
		expect(t, table+row, register, read, note+": row 4")
	}
	for _, row := range []string{"Total Cover Ltd,,7,,", "Printed Homes Ltd,,,,", ",,7,,", "Confidential Advice Ltd,,,,", "b,Total,7,3,d"} {
		expect(t, table+row, register, read+" / "+strings.ReplaceAll(row, ",", "|"), "")
	}
}

func TestAHeaderOfTwoRowsIsJoined(t *testing.T) {
	known := sheet.Options{Known: func(heading string) bool {
		return strings.Contains("|Name|FRN|Fees paid|Fees due|Fee|Fee £000|", "|"+heading+"|")
	}}
	for file, cells := range map[string]string{
		"Name,FRN,Fees,\n,,paid,due\na,1,2,3":        "Name|FRN|Fees paid|Fees due / a|1|2|3",
		",,Fees,\nName,FRN,paid,due\na,1,2,3":        "Name|FRN|Fees paid|Fees due / a|1|2|3",
		"Name,FRN,Fees,\nName,FRN,paid,due\na,1,2,3": "Name|FRN|Fees paid|Fees due / a|1|2|3",
		"Name,FRN,Fee\n,,£000\na,1,2":                "Name|FRN|Fee £000 / a|1|2",
		",,£000\nName,FRN,Fee\na,1,2":                "Name|FRN|Fee £000 / a|1|2",
	} {
		expect(t, file, known, cells, "read together as the header")
	}
	expect(t, "Name,FRN,Fees\na,b,paid", known, "Name|FRN|Fees / a|b|paid", "")
}

func TestAWorkbooksPartsAreFoundByItsLinks(t *testing.T) {
	plain := book(t, unchanged)
	archive, err := zip.NewReader(strings.NewReader(plain), int64(len(plain)))
	must(t, err)
	var moved strings.Builder
	w := zip.NewWriter(&moved)
	for _, part := range archive.File {
		content, err := part.Open()
		must(t, err)
		text, err := io.ReadAll(content)
		must(t, err)
		to, err := w.Create(strings.Replace(part.Name, "xl/", "book/data/", 1))
		must(t, err)
		_, err = io.WriteString(to, strings.ReplaceAll(string(text), "xl/", "book/data/"))
		must(t, err)
	}
	must(t, w.Close())
	expect(t, moved.String(), register, want, "")
}

func TestReadAllLeavesEachFaultWithItsRow(t *testing.T) {
	sheets, err := sheet.ReadAll([]byte("Name,Fee,Fee\na,\"1,2\nb,2,3,4\nc,3,4\nTotal,5,7"), register)
	must(t, err)
	table, err := sheets[0].Table(register.Known)
	must(t, err)
	var got []string
	for _, row := range table.Rows {
		got = append(got, fmt.Sprint(row.Line, " has ", len(row.Faults)))
	}
	if fmt.Sprint(got, table.Header, table.Height) != "[2 has 1 3 has 1 4 has 0] [Name Fee (column B) Fee (column C)] 4" {
		t.Errorf("got %v of %d under %q", got, table.Height, table.Header)
	}
}
