package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A workbook is an open XLSX file. Excelize reads its structure and styles. The
// cells are streamed here, because excelize's row iterator gives no cell's type
// or style and ends quietly at damage, and its other calls load a whole sheet
// before any limit could apply.
type workbook struct {
	parts    map[string]*zip.File // by lower-case path
	tabs     []tab
	shared   []string       // the strings that cells refer to by index
	formats  []numberFormat // by style index
	from1904 bool
}

// A tab is one worksheet.
type tab struct {
	name, part string
	hidden     bool
}

func openWorkbook(data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	if err := w.index(archive); err != nil {
		return nil, err
	}
	// Equal limits keep excelize from writing the user's data to temporary files.
	file, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked})
	if err != nil {
		return nil, damaged(err)
	}
	defer file.Close()
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	w.from1904 = properties.Date1904 != nil && *properties.Date1904
	w.formats = numberFormats(file)
	return w, w.link(file)
}

// index lists the parts, and checks their stated sizes before any is unpacked.
// Package zip fails a part that outgrows its stated size.
func (w *workbook) index(archive *zip.Reader) error {
	// Excelize decodes styles and the like whole, at many times their size.
	const maxStructure = 16 << 20
	var total uint64
	for _, part := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
		w.parts[name] = part
		total += min(part.UncompressedSize64, MaxUnpacked+1)
		if total > MaxUnpacked {
			return fmt.Errorf("the workbook unpacks to more than %d MB; copy the table into a new workbook", MaxUnpacked>>20)
		}
		if part.UncompressedSize64 > maxStructure && !holdsBulk(name) {
			return fmt.Errorf("the workbook's part %s unpacks to more than %d MB; copy the table into a new workbook",
				quote(name), maxStructure>>20)
		}
	}
	switch {
	case w.parts["xl/workbook.xml"] != nil:
		return nil
	case w.parts["xl/workbook.bin"] != nil:
		return wrongFormat("a binary workbook (.xlsb)")
	case w.parts["content.xml"] != nil:
		return wrongFormat("an OpenDocument file (.ods)")
	}
	return wrongFormat("a zip archive or document with no Excel workbook in it")
}

func holdsBulk(name string) bool {
	switch path.Dir(name) {
	case "xl/worksheets", "xl/media", "xl/pivotcache":
		return true
	}
	return name == "xl/sharedstrings.xml"
}

// link finds each worksheet's part and reads the shared strings.
func (w *workbook) link(file *excelize.File) error {
	if n := len(file.WorkBook.Sheets.Sheet); n > MaxSheets {
		return fmt.Errorf("the workbook has more than %d sheets; copy the table into a new workbook", MaxSheets)
	}
	worksheets, sharedPart := map[string]string{}, ""
	err := w.walk("xl/_rels/workbook.xml.rels", func(e xml.StartElement, _ string) error {
		target := strings.ToLower(attribute(e, "Target"))
		if !path.IsAbs(target) {
			target = path.Join("/xl", target)
		}
		switch path.Base(attribute(e, "Type")) {
		case "worksheet":
			worksheets[attribute(e, "Id")] = target[1:]
		case "sharedStrings":
			sharedPart = target[1:]
		}
		return nil
	})
	if err != nil {
		return err
	}
	taken := map[string]bool{}
	for _, s := range file.WorkBook.Sheets.Sheet {
		part, found := worksheets[s.ID]
		if !found {
			continue // a chart
		}
		if taken[part] {
			return damaged(fmt.Errorf("two sheets share %s", quote(part)))
		}
		taken[part] = true
		w.tabs = append(w.tabs, tab{name: s.Name, part: part, hidden: s.State != "" && s.State != "visible"})
	}
	return w.readShared(sharedPart)
}

func damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged or incomplete (%w); open it in Excel and save a new copy", cause)
}
