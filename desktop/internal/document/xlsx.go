package document

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// A workbook is an XLSX file being written, one sheet at a time. excelize makes all of
// it but the rows, which it would spill, unencrypted, into the temporary folder.
type workbook struct {
	file      *excelize.File
	landscape bool
	rowLimit  int
	styles    map[cellStyle]int
	names     []string
	rows      []*packedRows // of each sheet
	renamed   Facts         // the full heading of each sheet whose name could not be it
}

func writeXLSX(w io.Writer, d Document) error { return writeWorkbook(w, d, excelize.TotalRows) }

func writeWorkbook(w io.Writer, d Document, rowLimit int) (err error) {
	b := &workbook{file: excelize.NewFile(), landscape: d.Landscape, rowLimit: rowLimit, styles: map[cellStyle]int{}}
	defer func() { err = errors.Join(err, b.file.Close()) }()

	for _, section := range d.Sections {
		section.Heading = cmp.Or(section.Heading, d.Title)
		if err := b.section(section); err != nil {
			return err
		}
	}
	if about := b.about(d); len(about) > 0 {
		if err := b.section(Section{Heading: "About", Blocks: []Block{about}}); err != nil {
			return err
		}
	}
	created := cmp.Or(d.Created, time.Now()).UTC().Format(time.RFC3339)
	properties := excelize.DocProperties{Title: oneLine(d.Title), Creator: producer, Created: created, Modified: created}
	if err := b.file.SetDocProps(&properties); err != nil {
		return err
	}
	return b.save(w)
}

// about holds what a report has in its margins. It has a sheet to itself, so
// that a list's header can be in row 1, where other programs look for it.
func (b *workbook) about(d Document) Facts {
	var facts Facts
	for _, fact := range []Fact{
		{Label: "Title", Value: d.Title},
		{Label: "Subtitle", Value: d.Subtitle},
		{Label: "Created", Value: Time(d.Created).String()},
		{Label: "Note", Value: d.Footer},
	} {
		if fact.Value != "" {
			facts = append(facts, fact)
		}
	}
	return append(facts, b.renamed...)
}

func (b *workbook) section(section Section) error {
	s := &sheet{book: b, heading: section.Heading}
	if _, bare := onlyTable(section); !bare {
		if err := s.prose(section.Heading, cellStyle{bold: true, large: true, ink: accent}); err != nil {
			return err
		}
	}
	if err := section.eachBlock(s.block); err != nil {
		return err
	}
	return s.close()
}

func (s *sheet) block(block Block) error {
	if s.rows > 0 && !s.afterHeading {
		if err := s.add(sheetRow{}); err != nil {
			return err
		}
	}
	_, s.afterHeading = block.(Subheading)
	switch block := block.(type) {
	case Paragraph:
		return s.prose(string(block), cellStyle{})
	case Subheading:
		return s.prose(string(block), cellStyle{bold: true, ink: accent})
	case Callout:
		shade, tint := block.Tone.colours()
		return s.prose(block.Text, cellStyle{bold: true, ink: shade, fill: tint})
	case Bullets:
		return s.bullets(block)
	case Facts:
		return s.facts(block)
	case Table:
		return s.table(block)
	case LineChart:
		if err := s.prose(block.Caption, cellStyle{bold: true}); err != nil {
			return err
		}
		return s.table(block.table())
	}
	return nil
}

func (s *sheet) prose(text string, style cellStyle) error {
	if text == "" {
		return nil
	}
	return s.add(sheetRow{role: proseRow, cells: []sheetCell{styled(Text(text), style)}})
}

func (s *sheet) bullets(items Bullets) error {
	for _, item := range items {
		if err := s.prose("• "+item, cellStyle{}); err != nil {
			return err
		}
	}
	return nil
}

func (s *sheet) facts(facts Facts) error {
	for _, fact := range facts {
		label, value := styled(Text(fact.Label), cellStyle{bold: true}), styled(Text(fact.Value), cellStyle{mono: fact.Mono})
		if err := s.add(sheetRow{role: proseRow, cells: []sheetCell{label, value}}); err != nil {
			return err
		}
	}
	return nil
}

func (s *sheet) table(t Table) error {
	if len(t.Columns) > excelize.MaxColumns {
		return fmt.Errorf("%w: a sheet holds at most %s columns; choose CSV", ErrTooLarge, Int(excelize.MaxColumns))
	}
	header := sheetRow{role: headerRow}
	for _, column := range t.Columns {
		style := cellStyle{bold: true, right: column.Right, ink: white, fill: accent}
		header.cells = append(header.cells, styled(Text(column.Heading), style))
	}
	if err := s.add(header); err != nil {
		return err
	}
	count, err := t.eachRow(func(cells []Cell) error {
		row := sheetRow{role: dataRow, cells: make([]sheetCell, len(cells))}
		for i, cell := range cells {
			row.cells[i] = styled(cell, cellStyle{mono: t.Columns[i].Mono, right: t.Columns[i].Right})
		}
		return s.add(row)
	})
	if count == 0 {
		return s.prose(t.emptyText(), cellStyle{ink: muted})
	}
	return err
}

// Excel forbids all of these in a sheet's name but the apostrophe, which
// excelize does not escape when it refers to the sheet.
var sheetNameSigns = strings.NewReplacer(": ", " - ", ":", "-", "/", "-", `\`, "-", "?", "", "*", "", "[", "(", "]", ")", "'", "’")

// addSheet adds a sheet with the legal, unused name nearest to heading.
func (b *workbook) addSheet(heading string) (string, error) {
	base := cmp.Or(strings.TrimSpace(sheetNameSigns.Replace(oneLine(heading))), "Sheet")
	name := ""
	for n, suffix := 2, ""; name == "" || b.taken(name); n++ {
		head, _ := cutUTF16(base, excelize.MaxSheetNameLength-len(suffix))
		name, suffix = strings.TrimSpace(head)+suffix, fmt.Sprintf(" (%d)", n)
	}
	if heading != "" && name != heading {
		b.renamed = append(b.renamed, Fact{Label: "Sheet “" + name + "”", Value: heading})
	}
	b.names = append(b.names, name)
	if len(b.names) == 1 {
		return name, b.file.SetSheetName(b.file.GetSheetName(0), name)
	}
	_, err := b.file.NewSheet(name)
	return name, err
}

func (b *workbook) taken(name string) bool {
	for _, used := range b.names {
		if strings.EqualFold(used, name) {
			return true
		}
	}
	return strings.EqualFold(name, "History") // reserved by Excel
}
