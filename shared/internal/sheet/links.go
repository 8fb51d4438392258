package sheet

import (
	"encoding/xml"
	"path"
	"strings"
)

// links name the parts that a workbook refers to.
type links struct {
	worksheets     map[string]string // by the link's id
	shared, styles string
}

// linksOf names the part that holds another's links.
func linksOf(part string) string { return path.Join(path.Dir(part), "_rels", path.Base(part)+".rels") }

// targetOf returns the part that a link in the given folder leads to.
func targetOf(link xml.StartElement, folder string) string {
	target := strings.ToLower(strings.ReplaceAll(attribute(link, "Target"), `\`, "/"))
	if !path.IsAbs(target) {
		target = path.Join("/", folder, target)
	}
	return path.Clean(target)[1:]
}

// findMain follows the package's own link to the workbook, which need not be where Excel puts it.
func (w *workbook) findMain() error {
	const packageLinks = "_rels/.rels"
	w.main = "xl/workbook.xml"
	if w.parts[packageLinks] != nil {
		err := w.walk(packageLinks, func(e xml.StartElement, _ string) error {
			if path.Base(attribute(e, "Type")) == "officeDocument" {
				w.main = targetOf(e, "")
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	switch {
	case path.Ext(w.main) == ".bin":
		return wrongFormat("a binary workbook (.xlsb)")
	case w.parts["content.xml"] != nil && w.parts[w.main] == nil:
		return wrongFormat("an OpenDocument file (.ods)")
	case w.parts[w.main] == nil, strings.HasPrefix(w.main, "word/"), strings.HasPrefix(w.main, "ppt/"):
		return errNoWorkbook
	}
	return nil
}

var errNoWorkbook = wrongFormat("a zip archive or document with no Excel workbook in it")

func (w *workbook) readLinks() (links, error) {
	folder := path.Dir(w.main)
	l := links{worksheets: map[string]string{}, styles: path.Join(folder, "styles.xml")}
	err := w.walk(linksOf(w.main), func(e xml.StartElement, _ string) error {
		switch path.Base(attribute(e, "Type")) {
		case "worksheet":
			l.worksheets[attribute(e, "Id")] = targetOf(e, folder)
		case "sharedStrings":
			l.shared = targetOf(e, folder)
		case "styles":
			l.styles = targetOf(e, folder)
		}
		if len(l.worksheets) > MaxSheets {
			return errTooManySheets
		}
		return nil
	})
	return l, err
}
