package sheet

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffBytes is how much of a file decides what kind it is.
const sniffBytes = 1024

// UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
var unicodeForms = []struct {
	mark      string
	unit, low int // bytes in a code unit, and which of them holds ASCII
	encoding  encoding.Encoding
}{
	{"\xff\xfe\x00\x00", 4, 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", 4, 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", 2, 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", 2, 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Decode returns a text file as UTF-8, with a note if the encoding had to be
// assumed. The name, which may be empty, is as [Options.Encoding].
func Decode(data []byte, name string) (text, note string, err error) {
	marked := bytes.HasPrefix(data, []byte("\ufeff"))
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	for _, form := range unicodeForms {
		rest, found := bytes.CutPrefix(data, []byte(form.mark))
		if found || name == "" && mostlyASCII(data, form.unit, form.low) {
			text, err = decodeAs(rest, form.encoding)
			return text, "", err
		}
	}
	switch {
	case name != "" && !marked:
		named, err := htmlindex.Get(name)
		if err != nil {
			return "", "", fmt.Errorf("%s is not a known encoding; use a name such as utf-8 or windows-1252",
				quote(name))
		}
		text, err = decodeAs(data, named)
		return text, "", err
	case isBinary(data):
		return "", "", wrongFormat("neither text nor a workbook")
	case utf8.Valid(data):
		return string(data), "", nil
	}
	return decodeWestern(data)
}

// mostlyASCII reports whether most code units have one byte in use, at low.
func mostlyASCII(data []byte, unit, low int) bool {
	units, ascii := min(len(data), sniffBytes)/unit, 0
	for i := range units {
		code := data[i*unit : (i+1)*unit]
		if code[low] != 0 && bytes.Count(code, []byte{0}) == unit-1 {
			ascii++
		}
	}
	return ascii*2 > units
}

func isBinary(data []byte) bool {
	start, controls := data[:min(len(data), sniffBytes)], 0
	for _, b := range start {
		if b > 0 && b < '\t' || b > '\r' && b < 0x1a {
			controls++
		}
	}
	return controls*50 > len(start)
}

func decodeAs(data []byte, as encoding.Encoding) (string, error) {
	decoded, err := as.NewDecoder().Bytes(data)
	if err != nil {
		return "", fmt.Errorf("decode the file: %w", err)
	}
	if at := bytes.IndexRune(decoded, utf8.RuneError); at >= 0 {
		return "", undecodable(decoded[:at])
	}
	return string(decoded), nil
}

// westernUTF8 matches accents, £, € and punctuation in UTF-8. Their bytes are
// nonsense in Windows-1252, so they show that a file mixes the two.
var westernUTF8 = regexp.MustCompile(`[\x{a0}-\x{17f}\x{2010}-\x{2122}]`)

// decodeWestern reads Windows-1252, which is what Excel means by "CSV" in the
// UK, or UTF-8 into which some has been pasted.
func decodeWestern(data []byte) (text, note string, err error) {
	// No Western word has this many accented letters together; other scripts do.
	const foreignRun = 4
	mixed := westernUTF8.Match(data)
	var out strings.Builder
	for at, run := 0, 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if r < utf8.RuneSelf || mixed && size > 1 {
			run = 0
		} else {
			r, size = charmap.Windows1252.DecodeByte(data[at]), 1
			if r >= 'À' && r <= 'ÿ' {
				run++
			}
			if r == utf8.RuneError || run == foreignRun {
				return "", "", undecodable(data[:at])
			}
			if note == "" {
				note = fmt.Sprintf("Text that is not UTF-8 was read as Windows-1252, starting with %q on line %d. "+
					"If that is wrong, name the encoding or save the file as UTF-8 (in Excel, CSV "+
					"UTF-8).", r, lineAfter(data[:at]))
			}
		}
		out.WriteRune(r)
		at += size
	}
	return out.String(), note, nil
}

func undecodable(before []byte) error {
	return fmt.Errorf("line %d has text in an unknown encoding; name the encoding or save the file as UTF-8 (in "+
		"Excel, CSV UTF-8)",
		lineAfter(before))
}

func lineAfter(before []byte) int {
	count := func(end string) int { return bytes.Count(before, []byte(end)) }
	return 1 + count("\n") + count("\r") - count("\r\n")
}
