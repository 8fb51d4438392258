package sheet_test

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.com/counterfoil/shared/internal/sheet"
	"example.com/counterfoil/shared/memtest"
)

// claiming replaces a part with deflated content, under a header that gives another size.
func claiming(t *testing.T, file, name, content string, size uint64) string {
	var packed bytes.Buffer
	packer, err := flate.NewWriter(&packed, flate.BestSpeed)
	must(t, err)
	_, err = packer.Write([]byte(content))
	must(t, err, packer.Close())
	return rezipped(t, file, name, func(w *zip.Writer) {
		raw, err := w.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, CompressedSize64: uint64(packed.Len()), UncompressedSize64: size})
		must(t, err)
		_, err = packed.WriteTo(raw)
		must(t, err)
	})
}

func withEmptyParts(t *testing.T, file string, names ...string) string {
	return rezipped(t, file, "", func(w *zip.Writer) {
		for _, name := range names {
			_, err := w.CreateRaw(&zip.FileHeader{Name: name})
			must(t, err)
		}
	})
}

func TestHostileWorkbooksAreRefusedInBoundedMemory(t *testing.T) {
	plain, many := book(t, unchanged), strings.Repeat
	styles := func(xml string) string { return withPart(t, plain, stylesPart, "<styleSheet>"+xml+"</styleSheet>") }
	for name, c := range map[string]struct{ file, cause string }{
		"more than it claims": {claiming(t, plain, sheetPart, many(" ", 64<<20), 1000), "damaged"},
		"less than it claims": {claiming(t, plain, sheetPart, "<worksheet/>", 99<<20), "damaged"},
		"too many parts":      {withEmptyParts(t, plain, make([]string, 100_000)...), "more than 10,000 parts"},
		"a part twice":        {withEmptyParts(t, plain, `XL\workbook.xml`), "twice"},
		"a climbing name":     {withEmptyParts(t, plain, `xl\..\..\x`), "leads outside"},
		"deep cells":          {withRows(t, plain, many("<a>", 1<<19)), "nested too deeply"},
		"deep styles":         {styles(many("<a>", 1<<19)), "nested too deeply"},
		"an endless tag":      {withRows(t, plain, "<c"+many(` a=""`, 1<<20)+"/>"), "over 512 KB"},
		"many attributes":     {withRows(t, plain, many("<c"+many(` a=""`, 1<<14)+">", 50)), "too many attributes"},
		"too many styles":     {styles("<cellXfs>" + many("<xf/>", 1<<19) + "</cellXfs>"), "styles"},
		"a long format":       {styles(`<numFmts><numFmt numFmtId="0" formatCode="` + many("0", 30_000) + `"/></numFmts>`), "number format"},
		"too many sheets":     {withPart(t, plain, workbookPart, "<workbook><sheets>"+many("<sheet/>", 1<<19)+"</sheets></workbook>"), "more than 100 sheets"},
	} {
		t.Run(name, func(t *testing.T) {
			memtest.Under(t, 48*memtest.MiB, func() { expectRefusal(t, c.file, register, c.cause) })
		})
	}
}

func TestPartsThatHoldNoCellsAreNeverUnpacked(t *testing.T) {
	file := claiming(t, book(t, unchanged), "xl/calcChain.xml", "<calcChain>"+strings.Repeat("<c/>", 1<<20)+"</calcChain>", 4<<20+23)
	memtest.Under(t, 4*memtest.MiB, func() { expect(t, file, register, want, "") })
}

// One long text is stored once, and costs its length in every cell that refers to it.
func TestASmallWorkbookCannotMultiplyItsTextAcrossSheets(t *testing.T) {
	const sheets = 4
	file := book(t, func(f *excelize.File) (err error) {
		for i := 2; i <= sheets && err == nil; i++ {
			_, err = f.NewSheet(fmt.Sprint("Sheet", i))
		}
		return err
	})
	// Blank cells make no row, and so never fill a preview by their number.
	file = withPart(t, file, sharedPart, "<sst><si><t>"+strings.Repeat("\t", sheet.MaxCell)+"</t></si></sst>")
	blanks := strings.Repeat(`<c t="s"><v>0</v></c>`, 4000)
	for i := 2; i <= sheets; i++ {
		file = withPart(t, file, fmt.Sprintf("xl/worksheets/sheet%d.xml", i), "<worksheet><row>"+blanks+"</row></worksheet>")
	}
	file = withRows(t, file, headerRow)
	// Each cell that is read allocates, so the cap also bounds how many were.
	memtest.Under(t, 2*memtest.MiB, func() { expect(t, file, register, "Name|Fee", "Other sheets") })
}

func TestALongTextIsNotExaminedInEveryCellThatSharesIt(t *testing.T) {
	// Folding makes eighteen characters of this one.
	file := withPart(t, book(t, unchanged), sharedPart, "<sst><si><t>"+strings.Repeat("\ufdfa", 10_000)+"</t></si></sst>")
	file = withRows(t, file, headerRow+strings.Repeat(`<row><c t="s"><v>0</v></c><c t="s"><v>0</v></c></row>`, 10))
	memtest.Under(t, 4*memtest.MiB, func() {
		_, err := sheet.Read(strings.NewReader(file), register)
		must(t, err)
	})
}
