package document

import (
	"cmp"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

const (
	// textFormat keeps a cell as text even after someone edits it.
	textFormat = "@"

	// exactDigits is as many digits of a number as Excel keeps.
	exactDigits = 15

	// continued opens each later piece of a text too long for one cell.
	continued = "[continued] "
)

// A cellStyle is comparable, so that each is added to the workbook once.
type cellStyle struct {
	format                   string
	bold, large, mono, right bool
	ink, fill                colour
}

// A sheetCell is a cell that Excel can hold exactly, but for its length.
type sheetCell struct {
	Cell
	style cellStyle
}

func styled(cell Cell, style cellStyle) sheetCell {
	if cell.tone != Neutral {
		style.ink, style.fill = cell.tone.colours()
	}
	style.format = numberFormat(cell)
	if style.format == textFormat {
		cell = Text(clean(cell.plain()))
	}
	return sheetCell{cell, style}
}

// numberFormat returns textFormat for any value that Excel would alter.
func numberFormat(c Cell) string {
	// Excel has no dates before 1900, and gives that year a 29 February.
	inCalendar := c.at.Year() > 1900 && c.at.Year() <= 9999
	exact := len(c.text) <= exactDigits
	switch {
	case c.kind == intCell && exact:
		return "#,##0"
	case c.kind == penceCell && exact:
		return `"£"#,##0.00;-"£"#,##0.00`
	case c.kind == hundredthsCell && exact:
		return "#,##0.00"
	case c.kind == decimalCell:
		return "General"
	case c.kind == dateCell && inCalendar:
		return `dd\/mm\/yyyy`
	case c.kind == timeCell && inCalendar:
		return `dd\/mm\/yyyy hh:mm:ss "` + zoneName(c.at) + `"`
	}
	return textFormat
}

func (b *workbook) styleID(s cellStyle) (int, error) {
	if id, ok := b.styles[s]; ok {
		return id, nil
	}
	id, err := b.file.NewStyle(s.excel())
	b.styles[s] = id
	return id, err
}

func (s cellStyle) excel() *excelize.Style {
	style := &excelize.Style{
		Font:      &excelize.Font{Family: "Calibri", Size: 11, Bold: s.bold, Color: cmp.Or(s.ink, ink).hex()},
		Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: s.format == textFormat},
	}
	if s.format == textFormat {
		style.NumFmt = 49 // the built-in "@"
	} else {
		style.CustomNumFmt = &s.format
	}
	if s.large {
		style.Font.Size = 14
	}
	if s.mono {
		style.Font.Family, style.Font.Size = "Consolas", 10
	}
	if s.right {
		style.Alignment.Horizontal = "right"
	}
	if s.fill != noFill {
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{s.fill.hex()}}
	}
	return style
}

// overflow cuts each text to Excel's limit, and returns a row of what was cut,
// or nil if everything fitted.
func overflow(cells []sheetCell) []sheetCell {
	var next []sheetCell
	for i := range cells {
		head, rest := cutUTF16(cells[i].text, excelize.TotalCellChars)
		if rest == "" {
			continue
		}
		if next == nil {
			next = make([]sheetCell, len(cells))
			for j := range next {
				next[j].style = cells[j].style
			}
		}
		cells[i].text, next[i].text = head, continued+rest
	}
	return next
}

// cutUTF16 splits s after at most limit UTF-16 code units, which is how Excel
// counts characters.
func cutUTF16(s string, limit int) (head, rest string) {
	if len(s) <= limit {
		return s, ""
	}
	for i, r := range s {
		limit -= utf16.RuneLen(r)
		if limit < 0 {
			return s[:i], s[i:]
		}
	}
	return s, ""
}
