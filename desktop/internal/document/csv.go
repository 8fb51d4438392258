package document

import (
	"bufio"
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"unicode"
)

// byteOrderMark makes Excel read the file as UTF-8.
const byteOrderMark = "\uFEFF"

func writeCSV(w io.Writer, d Document) error {
	table, ok := onlyTable(d.Sections...)
	if !ok {
		return errors.New("a CSV file holds one table and nothing else: choose XLSX, PDF or Markdown")
	}
	out := bufio.NewWriter(w)
	records := csv.NewWriter(out) // shares out's buffer, and so its first error
	records.UseCRLF = true
	writeRow := func(cells []Cell) error {
		fields := csvFields(cells)
		if len(fields) == 1 && fields[0] == "" {
			// Unquoted, this would be a blank line, which readers skip.
			_, err := out.WriteString("\"\"\r\n")
			return err
		}
		return records.Write(fields)
	}

	if _, err := out.WriteString(byteOrderMark); err != nil {
		return err
	}
	if err := writeRow(table.header()); err != nil {
		return err
	}
	if _, err := table.eachRow(writeRow); err != nil {
		return err
	}
	records.Flush()
	return records.Error()
}

// onlyTable returns the table in sections that hold one and nothing else.
func onlyTable(sections ...Section) (Table, bool) {
	var blocks []Block
	for _, section := range sections {
		blocks = append(blocks, section.Blocks...)
	}
	if len(blocks) != 1 {
		return Table{}, false
	}
	table, ok := blocks[0].(Table)
	return table, ok
}

func csvFields(cells []Cell) []string {
	fields := make([]string, len(cells))
	for i, cell := range cells {
		fields[i] = clean(cell.plain())
		if cell.kind == textCell && looksLikeFormula(fields[i]) {
			fields[i] = "'" + fields[i]
		}
	}
	return fields
}

// looksLikeFormula reports whether some spreadsheet might evaluate clean text.
// Some trim a cell first, and some accept the wide forms of the signs.
func looksLikeFormula(s string) bool {
	for _, r := range s {
		if strings.ContainsRune("=+-@\t\n＝＋－＠﹦﹢﹣﹫", r) {
			return true
		}
		if !unicode.In(r, unicode.White_Space, unicode.Cf) {
			break
		}
	}
	return false
}
