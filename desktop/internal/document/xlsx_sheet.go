package document

import (
	"errors"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"
)

const (
	sampleRows = 200 // read before the column widths are chosen
	frozenRows = 6   // any more would fill a laptop's window
)

type rowRole uint8

const (
	blankRow rowRole = iota
	proseRow         // its last cell spreads across the sheet
	headerRow
	dataRow
)

type sheetRow struct {
	role  rowRole
	cells []sheetCell
}

// A sheet streams one section. Widths and panes must be written before any
// row, so it holds back a sample to choose them from. When the worksheet is
// full it carries on in another.
type sheet struct {
	book         *workbook
	heading      string
	afterHeading bool
	header       sheetRow // of the latest table

	rows   int
	sample []sheetRow
	widths []float64
	stream *excelize.StreamWriter
	packed *packedRows

	latest, longest tableRange
}

// A tableRange is where a table lies, counting its header.
type tableRange struct{ first, last, columns int }

func (s *sheet) add(row sheetRow) error {
	for {
		rest := overflow(row.cells)
		if err := s.makeRoom(row.role); err != nil {
			return err
		}
		if err := s.append(row); err != nil || rest == nil {
			return err
		}
		row.cells = rest
	}
}

func (s *sheet) makeRoom(next rowRole) error {
	if s.rows < s.book.rowLimit {
		return nil
	}
	if err := s.close(); err != nil {
		return err
	}
	*s = sheet{book: s.book, heading: s.heading, header: s.header}
	if next == dataRow {
		return s.append(s.header)
	}
	return nil
}

func (s *sheet) append(row sheetRow) error {
	s.rows++
	if row.role == headerRow {
		s.header = row
	}
	if s.stream != nil {
		return s.write(s.rows, row)
	}
	s.sample = append(s.sample, row)
	if len(s.sample) < sampleRows {
		return nil
	}
	return s.open()
}

// open adds the worksheet and writes the sample to it.
func (s *sheet) open() error {
	name, err := s.book.addSheet(s.heading)
	if err != nil {
		return err
	}
	if err := s.book.setUpPrinting(name); err != nil {
		return err
	}
	if s.stream, err = s.book.file.NewStreamWriter(name); err != nil {
		return err
	}
	s.packed = newPackedRows()
	s.book.rows = append(s.book.rows, s.packed)
	s.widths = sheetWidths(s.sample)
	for i, width := range s.widths {
		err = errors.Join(err, s.stream.SetColWidth(i+1, i+1, width))
	}
	err = errors.Join(err, s.freezeHeader())
	for i, row := range s.sample {
		err = errors.Join(err, s.write(i+1, row))
	}
	return err
}

func (b *workbook) setUpPrinting(name string) error {
	const a4 = 9
	orientation := "portrait"
	if b.landscape {
		orientation = "landscape"
	}
	return errors.Join(
		b.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		b.file.SetPageLayout(name, &excelize.PageLayoutOptions{Size: new(a4), Orientation: &orientation, FitToHeight: new(0)}),
	)
}

// freezeHeader pins a header that is near the top, unless another follows it,
// over whose rows it would mislead.
func (s *sheet) freezeHeader() error {
	isHeader := func(row sheetRow) bool { return row.role == headerRow }
	through := slices.IndexFunc(s.sample, isHeader) + 1
	if through == 0 || through > frozenRows || slices.ContainsFunc(s.sample[through:], isHeader) {
		return nil
	}
	return s.stream.SetPanes(&excelize.Panes{
		Freeze: true, YSplit: through, TopLeftCell: cellName(1, through+1), ActivePane: "bottomLeft",
	})
}

func (s *sheet) write(number int, row sheetRow) (err error) {
	styles := make([]int, len(row.cells))
	for i, cell := range row.cells {
		if styles[i], err = s.book.styleID(cell.style); err != nil {
			return err
		}
	}
	var height float64
	switch last := len(row.cells); row.role {
	case headerRow:
		s.latest = tableRange{number, number, last}
	case dataRow:
		s.latest.last = number
	case proseRow:
		height = s.proseHeight(row)
		if last < len(s.widths) {
			err = s.stream.MergeCell(cellName(last, number), cellName(len(s.widths), number))
		}
	}
	if s.latest.last-s.latest.first >= s.longest.last-s.longest.first {
		s.longest = s.latest
	}
	return errors.Join(err, s.packed.add(number, height, row.cells, styles))
}

// close ends the worksheet. It can have one filter, which its longest table gets.
func (s *sheet) close() error {
	if s.stream == nil {
		if err := s.open(); err != nil {
			return err
		}
	}
	if f := s.longest; f.columns > 0 {
		cells := cellName(1, f.first) + ":" + cellName(f.columns, f.last)
		if err := s.book.file.AutoFilter(s.stream.Sheet, cells, nil); err != nil {
			return err
		}
	}
	return errors.Join(s.packed.close(), s.stream.Flush())
}

func cellName(column, row int) string {
	letters, _ := excelize.ColumnNumberToName(column) // a table's width is checked before it is written
	return letters + strconv.Itoa(row)
}
