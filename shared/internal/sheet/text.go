package sheet

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

var (
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=([\t!#-/:-@^|~])"?[,;\t ]*(?:\n|$)`)
	// Some programs write CR CR LF, having converted their line ends twice.
	lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	notTable = regexp.MustCompile(`(?i)^\s*(?:%PDF-|<(?:\?xml|!doctype|html|table|meta)|\{\\rtf|(?:\[\s*)?\{\s*")`)
)

func readText(data []byte, o Options) (*grid, error) {
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return nil, refuseCompoundFile(data)
	}
	if notTable.Match(data[:min(len(data), sniffBytes)]) {
		return nil, wrongFormat("a web page, PDF, XML or JSON document")
	}
	text, note, err := Decode(data, o.Encoding)
	if err != nil {
		return nil, err
	}
	// DOS programs end a file with Ctrl-Z.
	text = lineEnds.Replace(strings.TrimSuffix(text, "\x1a"))

	var separator byte
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		// Excel hides this line, so the next one is row 1.
		text, separator = text[len(m[0]):], m[1][0]
	} else {
		separator = findSeparator(text, o.known)
	}
	var g grid
	if note != "" {
		g.notes = append(g.notes, note)
	}
	if err := split(text, separator, &g); err != nil {
		return nil, err
	}
	return &g, nil
}

// findSeparator picks the separator that gives the most known headings, then
// the most rows as wide as the header, then the widest header.
func findSeparator(text string, known func(string) bool) byte {
	best, bestScore := byte(','), []int{0, 0, 0}
	for _, separator := range []byte(",;\t|") {
		g := grid{preview: true}
		// The rows before a fault are evidence enough, and the real pass reports it.
		_ = split(text[:min(len(text), previewBytes)], separator, &g)
		if at := slices.IndexFunc(g.records, func(r record) bool { return r.faults != nil }); at >= 0 {
			g.records = g.records[:at]
		}
		h, found := findHeader(g.records, known)
		if !found || h.fields == 1 {
			continue
		}
		even := 0
		for _, r := range g.records[h.index:] {
			if r.fields >= len(h.cells) && len(r.cells) <= h.fields {
				even++
			}
		}
		if score := []int{h.known, even, h.fields}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = separator, score
		}
	}
	return best
}

// split reads separated values with LF line ends into g. It does not use
// encoding/csv, which either refuses the quotation mark in 5" disk or lets an
// unclosed one swallow the rest of the file.
func split(text string, separator byte, g *grid) error {
	r := record{line: 1}
	for {
		field, rest, cause := cutField(text, separator)
		if cause != "" {
			g.spoil(&r, faultAt(r.line, r.fields,
				"%s; close it, or double a quotation mark that is part of the value", cause))
			// The rest of the line goes with it, and the next starts afresh.
			field, _, _ = strings.Cut(text, "\n")
			rest = text[len(field):]
		}
		if err := g.set(&r, r.fields, field); err != nil {
			return err
		}
		r.fields++
		if rest == "" || rest[0] == '\n' {
			if err := g.add(r); err != nil || rest == "" {
				return err
			}
			r = record{line: r.line + 1}
		}
		text = rest[1:]
	}
}

// cutField splits the first field from the rest, which is empty or starts with
// the separator or a line end. It gives a cause if the field cannot be read.
func cutField(text string, separator byte) (field, rest, cause string) {
	ends := func(b byte) bool { return b == separator || b == '\n' }
	if body, quoted := strings.CutPrefix(strings.TrimLeft(text, " "), `"`); quoted {
		closing := closingQuote(body)
		if closing < 0 {
			return "", "", "a quotation mark is never closed"
		}
		field, rest = body[:closing], strings.TrimLeft(body[closing+1:], " ")
		if rest == "" || ends(rest[0]) {
			return strings.ReplaceAll(field, `""`, `"`), rest, ""
		}
		if slices.ContainsFunc([]byte(field), ends) {
			return "", "", "a quotation mark is not closed at the end of its cell"
		}
		// What is left, such as "Example" Ltd, is text that starts with a quotation.
	}
	end := 0
	for end < len(text) && !ends(text[end]) {
		end++
	}
	return text[:end], text[end:], ""
}

// closingQuote finds the first quotation mark that is not doubled, or returns -1.
func closingQuote(body string) int {
	for i := 0; i < len(body); i++ {
		if body[i] != '"' {
			continue
		}
		if !strings.HasPrefix(body[i+1:], `"`) {
			return i
		}
		i++
	}
	return -1
}
