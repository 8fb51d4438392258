package document

import (
	"fmt"
	"strings"
)

// toneStyles name the character style of each tone. A callout's paragraph style is that name after "Callout".
var toneStyles = map[Tone]string{Good: "Good", Warn: "Warning", Bad: "Bad"}

func (x *docx) block(block Block) error {
	switch block := block.(type) {
	case Paragraph:
		if strings.TrimSpace(string(block)) != "" {
			x.paragraph("BodyText", runs("", string(block)))
		}
	case Subheading:
		x.heading(string(block), 2)
	case Bullets:
		for _, item := range block {
			x.paragraph("ListBullet", runs("", item))
		}
	case Callout:
		x.paragraph("Callout"+toneStyles[block.Tone], runs("", block.Text))
	case Facts:
		x.facts(block)
	case Table:
		return x.table(block)
	case LineChart:
		return x.chart(block)
	}
	return nil
}

// paragraph takes content that is already XML.
func (x *docx) paragraph(style, content string) {
	fmt.Fprintf(&x.Body, `<w:p><w:pPr><w:pStyle w:val="%s"/></w:pPr>%s</w:p>`, style, content)
}

func (x *docx) heading(text string, level int) {
	text = oneLine(text)
	if text == "" {
		return
	}
	id := len(x.Headings) + 1
	heading := docxHeading{Text: text, Bookmark: fmt.Sprintf("_Toc%06d", id), Level: level}
	x.Headings = append(x.Headings, heading)
	x.paragraph(fmt.Sprint("Heading", level), fmt.Sprintf(
		`<w:bookmarkStart w:id="%d" w:name="%s"/>%s<w:bookmarkEnd w:id="%[1]d"/>`, id, heading.Bookmark, runs("", text)))
}

// A docxCell is a table's cell: a paragraph style, and content that is already XML.
type docxCell struct{ style, content string }

func (x *docx) facts(facts Facts) {
	if len(facts) == 0 {
		return
	}
	const labelWidth = 42
	var rows [][]docxCell
	for _, fact := range facts {
		value := docxCell{"TableText", runs("", fact.Value)}
		if fact.Mono {
			value.style = "TableCode"
		}
		rows = append(rows, []docxCell{{"TableLabel", runs("", fact.Label)}, value})
	}
	x.grid([]float64{labelWidth, x.page.width - labelWidth}, nil, rows)
}

func (x *docx) table(t Table) error {
	values, err := x.page.collect(t)
	if err != nil {
		return err
	}
	if len(values) == 0 {
		x.paragraph("BodyText", runs("", t.emptyText()))
		return nil
	}
	var rows [][]docxCell
	for _, row := range values {
		rows = append(rows, docxRow(t.Columns, row))
	}
	x.grid(x.page.fit(t, values).widths, docxHeader(t.Columns), rows)
	return nil
}

func docxHeader(columns []Column) (cells []docxCell) {
	for _, column := range columns {
		cell := docxCell{"TableHeading", runs("", column.Heading)}
		if column.Right {
			cell.style = "TableHeadingRight"
		}
		cells = append(cells, cell)
	}
	return cells
}

func docxRow(columns []Column, values []Cell) (cells []docxCell) {
	for i, value := range values {
		cell := docxCell{"TableText", runs(toneStyles[value.tone], unbroken(value))}
		switch {
		case columns[i].Mono:
			cell.style = "TableCode"
		case columns[i].Right:
			cell.style = "TableNumber"
		}
		cells = append(cells, cell)
	}
	return cells
}

// grid writes a table. Its header, if it has one, is repeated on each page.
func (x *docx) grid(widths []float64, header []docxCell, rows [][]docxCell) {
	look := 0
	if header != nil {
		look = 0x20 // The style's look for a first row applies.
	}
	fmt.Fprintf(&x.Body, `<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="5000" w:type="pct"/>`+
		`<w:tblLayout w:type="fixed"/><w:tblLook w:val="%04X"/></w:tblPr><w:tblGrid>`, look)
	for _, width := range widths {
		fmt.Fprintf(&x.Body, `<w:gridCol w:w="%d"/>`, twips(width))
	}
	x.Body.WriteString("</w:tblGrid>")
	if header != nil {
		x.row("<w:cantSplit/><w:tblHeader/>", widths, header)
	}
	for _, row := range rows {
		x.row(splitRule(row), widths, row)
	}
	x.Body.WriteString("</w:tbl>")
	x.paragraph("AfterTable", "") // Word would join two tables that touch.
}

// splitRule keeps a short row on one page. Word would cut off such a row if it were taller than the page.
func splitRule(row []docxCell) string {
	const shortText, fewLines = 600, 10
	for _, cell := range row {
		if len(cell.content) > shortText || strings.Count(cell.content, "<w:br/>") > fewLines {
			return ""
		}
	}
	return "<w:cantSplit/>"
}

func (x *docx) row(properties string, widths []float64, cells []docxCell) {
	x.Body.WriteString("<w:tr><w:trPr>" + properties + "</w:trPr>")
	for i, cell := range cells {
		fmt.Fprintf(&x.Body, `<w:tc><w:tcPr><w:tcW w:w="%d" w:type="dxa"/></w:tcPr>`, twips(widths[i]))
		x.paragraph(cell.style, cell.content)
		x.Body.WriteString("</w:tc>")
	}
	x.Body.WriteString("</w:tr>")
}
