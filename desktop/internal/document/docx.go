package document

import (
	"archive/zip"
	"embed"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"text/template"
	"time"
)

//go:embed docx/*.tmpl
var docxSource embed.FS

// docxParts are the parts of the file that have a fixed shape. Text enters them only through xml or runs.
var docxParts = template.Must(template.New("").Funcs(template.FuncMap{
	"xml": escapeXML, "runs": runs, "field": field, "line": oneLine,
}).ParseFS(docxSource, "docx/*.tmpl"))

// A docx is a Word document being put together. Its look is all in named
// styles, so that a firm's own template can replace it.
type docx struct {
	Document
	// page measures tables as a PDF would, on paper of the same size.
	page *report

	Body     strings.Builder
	Headings []docxHeading
	Charts   []docxChart
}

// A docxHeading is a line of the table of contents.
type docxHeading struct {
	Text, Bookmark string
	Level          int
}

// A docxPart is one file in the archive, and the template that writes it.
type docxPart struct {
	path, template string
	// chart is what the template is given, if not the whole document.
	chart *docxChart
}

func writeDOCX(w io.Writer, d Document) error {
	page, err := newReport(d)
	if err != nil {
		return err
	}
	x := &docx{Document: d, page: page}
	for _, section := range d.Sections {
		x.heading(section.Heading, 1)
		if err := section.eachBlock(x.block); err != nil {
			return err
		}
	}
	archive := zip.NewWriter(w)
	for _, part := range x.parts() {
		if err := x.writePart(archive, part); err != nil {
			return err
		}
	}
	return archive.Close()
}

func (x *docx) parts() []docxPart {
	parts := []docxPart{
		{path: "[Content_Types].xml", template: "types"},
		{path: "_rels/.rels", template: "root"},
		{path: "docProps/core.xml", template: "properties"},
		{path: "word/_rels/document.xml.rels", template: "relationships"},
	}
	for _, name := range []string{"document", "styles", "numbering", "settings", "header", "footer"} {
		parts = append(parts, docxPart{path: "word/" + name + ".xml", template: name})
	}
	for _, chart := range x.Charts {
		parts = append(parts, docxPart{"word/charts/" + chart.Name + ".xml", "chart", &chart})
	}
	return parts
}

func (x *docx) writePart(archive *zip.Writer, part docxPart) error {
	file, err := archive.Create(part.path)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(file, xml.Header); err != nil {
		return err
	}
	if part.chart != nil {
		return docxParts.ExecuteTemplate(file, part.template, part.chart)
	}
	return docxParts.ExecuteTemplate(file, part.template, x)
}

// Stamp returns when the document was created, as a program reads it.
func (x *docx) Stamp() string { return x.Created.UTC().Format(time.RFC3339) }

// When returns when the document was created, as a person reads it.
func (x *docx) When() string { return Time(x.Created).String() }

// TextWidth returns the width between the margins.
func (x *docx) TextWidth() int { return twips(x.page.width) }

// twips converts millimetres to Word's twentieths of a point.
func twips(millimetres float64) int { return int(millimetres / 25.4 * 1440) }

func escapeXML(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // A Builder never fails.
	return escaped.String()
}

const openText = `<w:t xml:space="preserve">`

var docxBreaks = strings.NewReplacer("&#xA;", "</w:t><w:br/>"+openText, "&#x9;", "</w:t><w:tab/>"+openText)

// runs returns text in a character style, or in none, with its tabs and line breaks.
func runs(style, text string) string {
	if style != "" {
		style = `<w:rPr><w:rStyle w:val="` + style + `"/></w:rPr>`
	}
	return "<w:r>" + style + openText + docxBreaks.Replace(escapeXML(clean(text))) + "</w:t></w:r>"
}

// field returns something that the word processor works out, such as a page number.
func field(instruction string) string {
	return fmt.Sprintf(`<w:fldSimple w:instr=" %s "><w:r><w:t></w:t></w:r></w:fldSimple>`, instruction)
}
