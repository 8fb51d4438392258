package document

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// packedRows is the XML of one sheet's rows, kept compressed in memory.
type packedRows struct {
	packed bytes.Buffer
	packer *flate.Writer
	row    []byte
}

func newPackedRows() *packedRows {
	p := new(packedRows)
	p.packer, _ = flate.NewWriter(&p.packed, flate.BestSpeed) // Only a bad level fails.
	return p
}

// add takes the next row. A height of 0 is the default.
func (p *packedRows) add(number int, height float64, cells []sheetCell, styles []int) error {
	row := fmt.Appendf(p.row[:0], `<row r="%d"`, number)
	if height > 0 {
		row = fmt.Appendf(row, ` ht="%g" customHeight="1"`, height)
	}
	row = append(row, '>')
	for i, cell := range cells {
		row = fmt.Appendf(row, `<c r="%s" s="%d"`, cellName(i+1, number), styles[i])
		switch {
		case cell.kind == dateCell || cell.kind == timeCell:
			row = fmt.Appendf(row, `><v>%s</v></c>`, strconv.FormatFloat(serial(cell.at), 'f', -1, 64))
		case cell.kind != textCell:
			value, err := strconv.ParseFloat(cell.text, 64)
			if err != nil {
				return err
			}
			row = fmt.Appendf(row, `><v>%s</v></c>`, strconv.FormatFloat(value, 'f', -1, 64))
		case cell.text != "":
			row = fmt.Appendf(row, ` t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`, escapeCell(cell.text))
		default:
			row = append(row, `/>`...)
		}
	}
	p.row = append(row, `</row>`...)
	_, err := p.packer.Write(p.row)
	return err
}

func (p *packedRows) close() error {
	err := p.packer.Close()
	p.packer, p.row = nil, nil
	return err
}

// serial returns a wall-clock time as Excel counts it: in days, of which 1 January 1970 is the 25,569th.
func serial(t time.Time) float64 {
	const unixEpoch, day = 25_569, 24 * 60 * 60
	_, offset := t.Zone()
	return unixEpoch + float64(t.Unix()+int64(offset))/day
}

var (
	cellSigns = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	// codePoint begins what Excel would read as a character's number, as in _x0041_.
	codePoint = regexp.MustCompile(`_x[0-9A-Fa-f]{4}`)
)

// escapeCell takes text that [clean] has left with no character that XML forbids.
func escapeCell(text string) string {
	if strings.Contains(text, "_x") {
		text = codePoint.ReplaceAllString(text, "_x005F$0")
	}
	return cellSigns.Replace(text)
}

// save writes what excelize has made, with each sheet's rows put in.
func (b *workbook) save(w io.Writer) error {
	made, err := b.file.WriteToBuffer()
	if err != nil {
		return err
	}
	parts, err := zip.NewReader(bytes.NewReader(made.Bytes()), int64(made.Len()))
	if err != nil {
		return err
	}
	sheets := map[string]*packedRows{}
	for i, rows := range b.rows {
		sheets[fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)] = rows
	}
	out := zip.NewWriter(w)
	for _, part := range parts.File {
		if rows := sheets[part.Name]; rows != nil {
			err = rows.fill(out, part)
		} else {
			err = out.Copy(part)
		}
		if err != nil {
			return err
		}
		delete(sheets, part.Name)
	}
	if len(sheets) > 0 {
		return fmt.Errorf("the workbook has no place for %d of its sheets", len(sheets))
	}
	return out.Close()
}

// fill copies a sheet that has no rows, and puts these in it.
func (p *packedRows) fill(out *zip.Writer, sheet *zip.File) error {
	file, err := sheet.Open()
	if err != nil {
		return err
	}
	defer file.Close()
	empty, err := io.ReadAll(file)
	if err != nil {
		return err
	}
	at := bytes.Index(empty, []byte("</sheetData>"))
	if at < 0 {
		return fmt.Errorf("%s has no place for its rows", sheet.Name)
	}
	w, err := out.Create(sheet.Name)
	if err != nil {
		return err
	}
	before, after := bytes.NewReader(empty[:at]), bytes.NewReader(empty[at:])
	_, err = io.Copy(w, io.MultiReader(before, flate.NewReader(&p.packed), after))
	return err
}
