// Package document describes a report or a list once, and writes it as PDF,
// DOCX, XLSX, Markdown or CSV.
//
// Every string is treated as untrusted. It never becomes a formula, markup or
// a link, and a character that would disturb the output, or that no font on this
// computer can print in a PDF, is shown by its code point: [U+202E].
//
// Nothing is cut short. What exceeds a limit of Excel's continues in the next
// row or sheet, and what exceeds a limit of a PDF's or a DOCX's is refused with
// [ErrTooLarge].
package document

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"
)

// A Format is a kind of file, named by its usual extension.
type Format string

// The formats that [Write] knows.
const (
	CSV      Format = "csv"
	XLSX     Format = "xlsx"
	PDF      Format = "pdf"
	DOCX     Format = "docx"
	Markdown Format = "md"
)

var writers = map[Format]writer{
	CSV:      neverWarns(writeCSV),
	XLSX:     neverWarns(writeXLSX),
	PDF:      writePDF,
	DOCX:     neverWarns(writeDOCX),
	Markdown: neverWarns(writeMarkdown),
}

type writer func(io.Writer, Document) (warning string, err error)

func neverWarns(write func(io.Writer, Document) error) writer {
	return func(w io.Writer, d Document) (string, error) { return "", write(w, d) }
}

// ErrTooLarge is wrapped by the error for a document that does not fit the
// format chosen.
var ErrTooLarge = errors.New("too large for this format")

// FormatOf returns the format that a file name's extension asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), "."))
	if writers[format] == nil {
		return "", fmt.Errorf("cannot tell the format of %q: end the name in .pdf, .docx, .xlsx, .csv or .md", path)
	}
	return format, nil
}

// A Document is a titled run of sections.
type Document struct {
	Title, Subtitle string

	// Footer is on every page of a PDF or a DOCX, at the end of a Markdown file and on
	// a workbook's closing "About" sheet.
	Footer  string
	Created time.Time

	// Landscape turns the pages of a PDF, a DOCX or a printed workbook.
	Landscape bool

	// Contents gives a PDF or a DOCX a front page that lists its headings with their
	// page numbers, and a bookmark for each.
	Contents bool

	Sections []Section
}

// A Section is a chapter of a report, or a sheet of a workbook.
type Section struct {
	Heading string
	Blocks  []Block
}

// Write writes d to w. After an error w may hold part of a file, which the
// caller should discard.
//
// CSV holds a table and nothing else: it leaves out the title, heading and
// footer, and refuses a document whose blocks are not exactly one [Table].
func Write(w io.Writer, f Format, d Document) error {
	_, err := WriteAndWarn(w, f, d)
	return err
}

// WriteAndWarn is [Write], and also returns what to tell the user if a PDF has
// characters that this computer has no font for.
func WriteAndWarn(w io.Writer, f Format, d Document) (warning string, err error) {
	write := writers[f]
	if write == nil {
		return "", fmt.Errorf("unknown format %q: choose pdf, docx, xlsx, csv or md", f)
	}
	if err := d.eachBlock(checkBlock); err != nil {
		return "", err
	}
	return write(w, d)
}

func (d Document) eachBlock(visit func(Block) error) error {
	for _, section := range d.Sections {
		if err := section.eachBlock(visit); err != nil {
			return err
		}
	}
	return nil
}

// eachBlock stops at the first error, and says which section it came from.
func (s Section) eachBlock(visit func(Block) error) error {
	for _, block := range s.Blocks {
		err := visit(block)
		if err != nil && s.Heading != "" {
			return fmt.Errorf("section %q: %w", s.Heading, err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
