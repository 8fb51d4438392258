package reading

import (
	"bytes"
	"context"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
)

// A page of a document that has no pages of its own ends at one of these. A citation names a page,
// so they must never change.
const pageBytes, pageLines = 3000, 60

var utf8Mark = []byte("\xef\xbb\xbf")

// textPages are the pages of a document that is only text.
type textPages []string

func (t textPages) text(_ context.Context, index int) (string, error) { return t[index], nil }
func (textPages) close()                                              {}

func textDocument(format Format, text string) (*Document, error) {
	if len(text) > maxText {
		return nil, errTooMuchText
	}
	pages := paginate(clean(text))
	if len(pages) > MaxPages {
		return nil, errTooManyPages
	}
	return &Document{Format: format, Pages: len(pages), source: pages}, nil
}

func openPlain(content []byte) (*Document, error) {
	text := decode(content)
	if isBinary(text) {
		return nil, errOtherFormat
	}
	return textDocument(Plain, text)
}

// decode reads UTF-8, UTF-16, or else the Windows code page of western Europe.
func decode(content []byte) string {
	start := content[:min(len(content), 1024)]
	isWide := bytes.Count(start, []byte{0}) > len(start)/3
	switch {
	case bytes.HasPrefix(content, []byte("\xfe\xff")), isWide && content[0] == 0:
		text, _ := utf.UTF16(utf.BigEndian, utf.UseBOM).NewDecoder().Bytes(content) // Bad pairs become U+FFFD.
		return string(text)
	case bytes.HasPrefix(content, []byte("\xff\xfe")), isWide:
		return fromUTF16(content)
	case utf8.Valid(content):
		return string(bytes.TrimPrefix(content, utf8Mark))
	}
	// One file may hold both, where a line was added by another program.
	var text strings.Builder
	for rest := bytes.TrimPrefix(content, utf8Mark); len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(rest[0])
		}
		text.WriteRune(r)
		rest = rest[size:]
	}
	return text.String()
}

func fromUTF16(content []byte) string {
	text, _ := utf.UTF16(utf.LittleEndian, utf.UseBOM).NewDecoder().Bytes(content) // Bad pairs become U+FFFD.
	return string(text)
}

// isBinary reports whether the start of a text has more control characters than a stray one or two.
func isBinary(text string) bool {
	start, controls := text[:min(len(text), 4096)], 0
	for _, r := range start {
		if unicode.IsControl(r) && !unicode.IsSpace(r) {
			controls++
		}
	}
	return controls > 2 && controls > len(start)/50
}

// clean ends each line with a line feed, and drops what could drive a terminal, reverse the text or split a word.
func clean(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n', r == '\t':
			return r
		case r == '\r', r == '\f', r == '\v', r == '\u0085', r == '\u2028', r == '\u2029':
			return '\n'
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == '\u00ad', r == '\u200b', r == '\ufeff':
			return -1
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))
}

// paginate cuts a text into one or more pages, at the end of a line if it can, or else of a word.
func paginate(text string) (pages textPages) {
	for text = strings.Trim(text, "\n"); text != "" || pages == nil; {
		end := pageEnd(text)
		pages = append(pages, strings.TrimRight(text[:end], "\n"))
		text = strings.TrimLeft(text[end:], "\n")
	}
	return pages
}

func pageEnd(text string) int {
	end, lines := 0, 0
	for line := range strings.Lines(text[:min(len(text), pageBytes+1)]) {
		if lines == pageLines || end+len(line) > pageBytes {
			break
		}
		end, lines = end+len(line), lines+1
	}
	if end == len(text) || lines == pageLines || end > pageBytes/2 {
		return end
	}
	if space := strings.LastIndexAny(text[:pageBytes], " \t\n"); space > 0 {
		return space + 1
	}
	end = pageBytes
	for !utf8.RuneStart(text[end]) {
		end--
	}
	return end
}
