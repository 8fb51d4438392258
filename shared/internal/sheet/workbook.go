package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"path"
	"strings"
)

const maxParts = 10_000

// A workbook is an open XLSX file. Its parts are streamed here, because excelize
// unpacks them all and decodes several whole before any limit could apply, and its
// row iterator gives no cell's type or style and ends quietly at damage.
type workbook struct {
	parts    map[string]*zip.File // by lower-case path
	tabs     []tab
	shared   []string       // the strings that cells refer to by index
	formats  []numberFormat // by style index
	main     string         // the part that lists the sheets
	from1904 bool
	// uncalculated means that a library wrote the workbook, and left its formulas for Excel to work out.
	uncalculated bool
}

// A tab is one worksheet.
type tab struct {
	name, part string
	hidden     bool
}

func openWorkbook(data []byte) (*workbook, error) {
	// Package zip lists every part it finds, whatever count the archive states.
	if bytes.Count(data, []byte("PK\x01\x02")) > maxParts {
		return nil, overgrown("has more than 10,000 parts")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	if err := w.index(archive); err != nil {
		return nil, err
	}
	if err := w.findMain(); err != nil {
		return nil, err
	}
	links, err := w.readLinks()
	if err != nil {
		return nil, err
	}
	if err := w.readTabs(links.worksheets); err != nil {
		return nil, err
	}
	if len(w.tabs) == 0 {
		return nil, errNoWorkbook
	}
	if err := w.readStyles(links.styles); err != nil {
		return nil, err
	}
	return w, w.readShared(links.shared)
}

// index lists the parts, and checks their stated sizes before any is unpacked.
// Package zip fails a part that outgrows its stated size.
func (w *workbook) index(archive *zip.Reader) error {
	var total uint64
	for _, part := range archive.File {
		name := path.Clean(strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/")))
		total += min(part.UncompressedSize64, MaxUnpacked+1)
		switch {
		case total > MaxUnpacked:
			return overgrown("unpacks to more than %d MB", MaxUnpacked>>20)
		case path.IsAbs(name) || strings.HasPrefix(name, "../"):
			return damaged(fmt.Errorf("the name %s leads outside it", quote(part.Name)))
		case w.parts[name] != nil && !part.Mode().IsDir():
			return damaged(fmt.Errorf("it holds %s twice", quote(name)))
		}
		w.parts[name] = part
	}
	return nil
}

// readTabs reads the list of sheets, and the year from which dates count.
func (w *workbook) readTabs(worksheets map[string]string) error {
	sheets, taken := 0, map[string]bool{}
	return w.walk(w.main, func(e xml.StartElement, _ string) error {
		if e.Name.Local == "workbookPr" && isSet(e, "date1904") {
			w.from1904 = true
		}
		if e.Name.Local == "calcPr" && isSet(e, "fullCalcOnLoad") {
			w.uncalculated = true
		}
		if e.Name.Local != "sheet" {
			return nil
		}
		part, found := worksheets[attribute(e, "id")]
		sheets++
		switch {
		case sheets > MaxSheets:
			return errTooManySheets
		case !found:
			return nil // a chart
		case taken[part]:
			return damaged(fmt.Errorf("two sheets share %s", quote(part)))
		}
		taken[part] = true
		state := attribute(e, "state")
		w.tabs = append(w.tabs, tab{name: attribute(e, "name"), part: part, hidden: state != "" && state != "visible"})
		return nil
	})
}

var errTooManySheets = overgrown("has more than %d sheets", MaxSheets)

func overgrown(format string, args ...any) error {
	return fmt.Errorf("the workbook %s; copy the table into a new workbook", fmt.Sprintf(format, args...))
}

func damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged or incomplete (%w); open it in Excel and save a new copy", cause)
}
