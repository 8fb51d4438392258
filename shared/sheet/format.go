package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// A numberFormat is the part of a cell's format that changes what its number
// means. Rounding for display does not, and is ignored.
type numberFormat struct {
	date     bool
	percent  bool
	digits   int    // to pad to with zeros
	currency string // if not pounds
}

// numberFormats returns the format of each of the workbook's styles.
func numberFormats(file *excelize.File) []numberFormat {
	if file.Styles == nil || file.Styles.CellXfs == nil {
		return nil
	}
	byID := builtInFormats()
	if custom := file.Styles.NumFmts; custom != nil {
		for _, format := range custom.NumFmt {
			byID[format.NumFmtID] = parseFormat(format.FormatCode)
		}
	}
	formats := make([]numberFormat, len(file.Styles.CellXfs.Xf))
	for i, style := range file.Styles.CellXfs.Xf {
		if style.NumFmtID != nil {
			formats[i] = byID[*style.NumFmtID]
		}
	}
	return formats
}

// builtInFormats are those that a workbook uses by number alone (ECMA-376, 18.8.30).
func builtInFormats() map[int]numberFormat {
	formats := map[int]numberFormat{9: {percent: true}, 10: {percent: true}}
	for _, span := range [][2]int{{14, 22}, {27, 36}, {45, 45}, {47, 47}, {50, 58}} {
		for id := span[0]; id <= span[1]; id++ {
			formats[id] = numberFormat{date: true}
		}
	}
	return formats
}

var (
	// Quoted and escaped text, padding, colours, conditions and locales.
	decoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)
	elapsed    = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
	// In [$€-2] and [$-809], the first dollar sign only opens the bracket.
	foreignCurrency = regexp.MustCompile(`[$€¥₹]|\b(?:USD|EUR|CHF|JPY|AUD|CAD)\b`)
)

func parseFormat(code string) numberFormat {
	bare, _, _ := strings.Cut(strings.ToLower(decoration.ReplaceAllString(code, "")), ";")
	format := numberFormat{
		date:     strings.ContainsAny(bare, "dmyhs") && !elapsed.MatchString(code),
		percent:  strings.Contains(bare, "%"),
		currency: foreignCurrency.FindString(strings.ReplaceAll(code, "[$", "[")),
	}
	if strings.Trim(bare, "0") == "" {
		format.digits = len(bare)
	}
	return format
}

// text writes a stored number as package cell reads it.
func (f numberFormat) text(stored string, from1904 bool) string {
	const lastSerial = 2_958_465 // 31 December 9999
	number, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	switch {
	case err != nil:
		return stored
	case f.date && number >= 0 && number <= lastSerial:
		return dateText(number, from1904)
	case f.percent:
		return numberText(number*100) + "%"
	}
	text := numberText(number)
	if number >= 0 && number == math.Trunc(number) && len(text) < f.digits {
		text = strings.Repeat("0", f.digits-len(text)) + text
	}
	return f.currency + text
}

// numberText gives the 15 digits that Excel keeps. A longer number stays in
// scientific notation, which shows that it has lost its end.
func numberText(number float64) string {
	text := strconv.FormatFloat(number, 'E', 14, 64)
	rounded, err := strconv.ParseFloat(text, 64)
	if err != nil || math.Abs(rounded) >= 1e15 {
		return text
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func dateText(serial float64, from1904 bool) string {
	const secondsInDay = 24 * 60 * 60
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if serial < 60 {
		epoch = epoch.AddDate(0, 0, 1) // Excel counts a 29 February 1900.
	}
	seconds := int64(math.Round(serial * secondsInDay))
	at := time.Unix(epoch.Unix()+seconds, 0).UTC()
	switch {
	case seconds < secondsInDay:
		return at.Format(time.TimeOnly)
	case seconds%secondsInDay == 0:
		return at.Format(time.DateOnly)
	}
	return at.Format(time.DateTime)
}
