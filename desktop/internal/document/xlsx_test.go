package document

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func openWorkbook(t *testing.T, file []byte) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { book.Close() })
	return book
}

func rowsOf(t *testing.T, book *excelize.File, sheet string, options ...excelize.Options) [][]string {
	t.Helper()
	rows, err := book.GetRows(sheet, options...)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestXLSXCellsAreTyped(t *testing.T) {
	book := openWorkbook(t, render(t, XLSX, holding(typed())))
	if got, want := rowsOf(t, book, "List")[1], []string{"007", "-4,812", "£1,234.50", "04/03/2026", "01/07/2026 00:30:00 BST"}; !slices.Equal(got, want) {
		t.Errorf("shown as %q, want %q", got, want)
	}
	if got, want := rowsOf(t, book, "List", excelize.Options{RawCellValue: true})[1][:4], []string{"007", "-4812", "1234.5", "46085"}; !slices.Equal(got, want) {
		t.Errorf("stored as %q, want %q", got, want)
	}
}

func TestXLSXKeepsAsTextWhatExcelWouldAlter(t *testing.T) {
	cells := []Cell{Text("=1+1"), Text(" @A1"), Text("_x0041_x0042_"), Text("<&>\x01"), Int(int64(1234567890123456789)), Date(time.Date(1899, 1, 2, 0, 0, 0, 0, time.UTC))}
	want := []string{"=1+1", " @A1", "_x0041_x0042_", "<&>[U+0001]", "1234567890123456789", "1899-01-02"}
	book := openWorkbook(t, render(t, XLSX, holding(Table{Columns: make([]Column, len(cells)), Rows: Rows([][]Cell{cells})})))
	for i, got := range rowsOf(t, book, "List")[1] {
		kind, _ := book.GetCellType("List", cellName(i+1, 2))
		formula, _ := book.GetCellFormula("List", cellName(i+1, 2))
		if got != want[i] || kind != excelize.CellTypeInlineString || formula != "" {
			t.Errorf("got %q of type %v with formula %q, want the text %q", got, kind, formula, want[i])
		}
	}
}

func TestXLSXHeaderIsBoldFrozenAndFiltered(t *testing.T) {
	book := openWorkbook(t, render(t, XLSX, holding(auditLog(300))))
	if panes, _ := book.GetPanes("List"); !panes.Freeze || panes.YSplit != 1 {
		t.Errorf("panes are %+v", panes)
	}
	id, _ := book.GetCellStyle("List", "A1")
	if style, err := book.GetStyle(id); err != nil || !style.Font.Bold {
		t.Errorf("header is not bold: %v", err)
	}
	sheet, _ := book.Pkg.Load("xl/worksheets/sheet1.xml")
	if !bytes.Contains(sheet.([]byte), []byte(`<autoFilter ref="$A$1:$E$301"`)) {
		t.Error("no filter covers the table")
	}
	if width, _ := book.GetColWidth("List", "E"); width < 64 {
		t.Errorf("a hash does not fit in %v characters", width)
	}
}

func TestXLSXFiltersTheLongestOfSeveralTables(t *testing.T) {
	book := openWorkbook(t, render(t, XLSX, holding(column("a", "b"), column("c"))))
	if names := book.GetDefinedName(); len(names) != 1 || names[0].RefersTo != "'List'!$A$3:$A$5" {
		t.Errorf("the filter is %+v", names)
	}
	if panes, _ := book.GetPanes("List"); panes.Freeze {
		t.Error("one table's header is frozen above another's rows")
	}
}

func TestXLSXLongTextContinuesInTheNextRow(t *testing.T) {
	text := strings.Repeat("é😀", 30_000)
	rows := rowsOf(t, openWorkbook(t, render(t, XLSX, holding(column(text, "next")))), "List")
	if len(rows) != 5 || rows[4][0] != "next" {
		t.Fatalf("got %d rows", len(rows))
	}
	if got := rows[1][0] + rows[2][0][len(continued):] + rows[3][0][len(continued):]; got != text {
		t.Error("the pieces do not make up the text")
	}
}

func TestXLSXFullSheetContinuesInAnother(t *testing.T) {
	var out bytes.Buffer
	if err := writeWorkbook(&out, holding(column("a", "b", "c", "d")), 3); err != nil {
		t.Fatal(err)
	}
	book := openWorkbook(t, out.Bytes())
	for sheet, want := range map[string][]string{"List": {"Value", "a", "b"}, "List (2)": {"Value", "c", "d"}} {
		if got := slices.Concat(rowsOf(t, book, sheet)...); !slices.Equal(got, want) {
			t.Errorf("%s holds %q, want %q", sheet, got, want)
		}
	}
}

func TestXLSXSheetNamesAreLegalAndUnique(t *testing.T) {
	const long = "Appointed representatives and their introducers"
	var d Document
	for _, heading := range []string{long, long, "'A/B: [c]?'", "history", "", "SHEET", "Sheet1", "About"} {
		d.Sections = append(d.Sections, Section{heading, []Block{column("a")}})
	}
	book := openWorkbook(t, render(t, XLSX, d))
	want := []string{"Appointed representatives and t", "Appointed representatives a (2)", "’A-B - (c)’", "history (2)", "Sheet", "SHEET (2)", "Sheet1", "About", "About (2)"}
	if got := book.GetSheetList(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if !slices.Contains(slices.Concat(rowsOf(t, book, "About (2)")...), long) {
		t.Error("the full heading was lost")
	}
}

func TestXLSXKeepsEveryKindOfBlock(t *testing.T) {
	d := sample()
	book := openWorkbook(t, render(t, XLSX, d))
	cells := slices.Concat(slices.Concat(rowsOf(t, book, "Summary"), rowsOf(t, book, "Register"), rowsOf(t, book, "About"))...)
	for _, want := range []string{
		d.Title, d.Subtitle, d.Footer, hashOf(0), "Findings", "• Two reviews were completed late.",
		"Three reviews fall due within a month.", "Risk score by month", "67", "No appointment ended in the period.",
	} {
		if !slices.Contains(cells, want) {
			t.Errorf("no cell holds %q", want)
		}
	}
}

func TestXLSXRefusesTooManyColumns(t *testing.T) {
	if err := Write(io.Discard, XLSX, holding(Table{Columns: make([]Column, excelize.MaxColumns+1)})); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

// A folderWatcher notes, whenever it is written to, how many files are in a folder.
type folderWatcher struct {
	dir  string
	most int
}

func (w *folderWatcher) Write(p []byte) (int, error) {
	files, err := os.ReadDir(w.dir)
	w.most = max(w.most, len(files))
	return len(p), err
}

func TestALargeWorkbookPutsNothingInTheTemporaryFolder(t *testing.T) {
	w := &folderWatcher{dir: t.TempDir()}
	t.Setenv("TMPDIR", w.dir)
	t.Setenv("TMP", w.dir)
	text := strings.Repeat("Confidential ", 1000)
	rows := slices.Repeat([][]Cell{{Text(text)}}, excelize.StreamChunkSize/len(text)+100)
	if err := Write(w, XLSX, holding(Table{Columns: make([]Column, 1), Rows: Rows(rows)})); err != nil || w.most > 0 {
		t.Errorf("%d files were in the folder: %v", w.most, err)
	}
}
