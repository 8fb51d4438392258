package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// The limits on a part's XML.
const (
	maxDepth      = 64
	maxAttributes = 256
	// maxToken bounds a tag or a run of text, which the decoder holds whole. The
	// longest cell fits with every character escaped.
	maxToken  = 512 << 10
	maxShared = 2_500_000
)

// walk streams one XML part. It calls visit as each element ends, so children
// come before their parent, with the text that ends the element.
func (w *workbook) walk(name string, visit func(e xml.StartElement, text string) error) error {
	if w.parts[name] == nil {
		return damaged(fmt.Errorf("%s is missing", quote(name)))
	}
	part, err := w.parts[name].Open()
	if err != nil {
		return damaged(err)
	}
	defer part.Close()

	var open []xml.StartElement
	var text []byte
	rationed := &io.LimitedReader{R: part}
	for decoder := xml.NewDecoder(rationed); ; {
		rationed.N = maxToken
		token, err := decoder.Token()
		switch {
		case rationed.N == 0:
			return overgrown("has a tag or a text of over %d KB", maxToken>>10)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return damaged(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			open, text = append(open, token), text[:0]
			if len(open) > maxDepth {
				return damaged(errors.New("its XML is nested too deeply"))
			} else if len(token.Attr) > maxAttributes {
				return damaged(errors.New("a tag has too many attributes"))
			}
		case xml.CharData:
			text = append(text, token...)
		case xml.EndElement:
			element := open[len(open)-1]
			open = open[:len(open)-1]
			// A phonetic guide (rPh) has text that is no part of the cell's value.
			if len(open) > 0 && open[len(open)-1].Name.Local != "rPh" {
				if err := visit(element, string(text)); err != nil {
					return err
				}
			}
			text = text[:0]
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isSet(e xml.StartElement, name string) bool {
	set, _ := strconv.ParseBool(strings.TrimSpace(attribute(e, name))) // Anything else is not set.
	return set
}

// readShared reads the shared strings, joining the runs of formatted text.
func (w *workbook) readShared(part string) error {
	if w.parts[part] == nil {
		return nil
	}
	var runs strings.Builder
	size := 0
	return w.walk(part, func(e xml.StartElement, text string) error {
		switch e.Name.Local {
		case "t":
			runs.WriteString(text)
			size += len(text)
			if size > MaxText {
				return errTooMuchText
			}
		case "si":
			if len(w.shared) == maxShared {
				return overgrown("has more than 2,500,000 different texts")
			}
			w.shared = append(w.shared, unescape(runs.String()))
			runs.Reset()
		}
		return nil
	})
}

var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape restores the characters that Excel writes as _x000D_ and the like.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern admits only hex
		return string(rune(code))
	})
}
