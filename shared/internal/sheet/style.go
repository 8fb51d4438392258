package sheet

import (
	"encoding/xml"
	"maps"
	"strconv"
	"strings"
)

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
	formats := map[int]numberFormat{9: {percent: true}, 10: {percent: true, decimals: 2}}
	for _, id := range []int{2, 4, 7, 8, 39, 40, 43, 44} {
		formats[id] = numberFormat{decimals: 2}
	}
	for _, span := range [][2]int{{14, 22}, {27, 36}, {45, 45}, {47, 47}, {50, 58}} {
		for id := span[0]; id <= span[1]; id++ {
			formats[id] = numberFormat{date: true}
		}
	}
	return formats
}
