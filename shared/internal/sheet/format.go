package sheet

import (
	"encoding/xml"
	"maps"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A numberFormat is the part of a cell's format that changes what its number
// means. Rounding for display does not, and is ignored.
type numberFormat struct {
	date     bool
	percent  bool
	digits   int    // to pad to with zeros
	currency string // if not pounds
}

// Excel itself allows 65,490 styles, and 255 characters in a format.
const (
	maxStyles     = 100_000
	maxFormatCode = 1024
)

// readStyles reads the format of each style that a cell can have. The same
// elements serve named and conditional styles, and only their parent tells which.
func (w *workbook) readStyles(part string) error {
	if w.parts[part] == nil {
		return nil
	}
	byID, custom := builtInFormats(), map[int]numberFormat{}
	var ids, ofCells []int
	err := w.walk(part, func(e xml.StartElement, _ string) error {
		id, _ := strconv.Atoi(strings.TrimSpace(attribute(e, "numFmtId"))) // With none it is 0, General.
		switch e.Name.Local {
		case "numFmt":
			code := attribute(e, "formatCode")
			if len(code) > maxFormatCode {
				return overgrown("has a number format of more than 1,024 bytes")
			}
			custom[id] = parseFormat(code)
		case "numFmts":
			maps.Copy(byID, custom)
			custom = map[int]numberFormat{}
		case "xf":
			ids = append(ids, id)
		case "cellStyleXfs":
			ids = nil
		case "cellXfs":
			ofCells, ids = ids, nil
		}
		if max(len(ids), len(byID)+len(custom)) > maxStyles {
			return overgrown("has more than 100,000 styles")
		}
		return nil
	})
	for _, id := range ofCells {
		w.formats = append(w.formats, byID[id])
	}
	return err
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
