package document

import (
	"fmt"
	"strings"
	"unicode"
)

var lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n")

// clean returns valid UTF-8 whose only control characters are tab and line
// feed. The rest are shown rather than dropped: in evidence, an attempt to
// disguise text is worth seeing.
func clean(s string) string {
	return reveal(lineBreaks.Replace(strings.ToValidUTF8(s, "\uFFFD")), disturbs)
}

func disturbs(r rune) bool {
	if r <= '~' {
		return r < ' ' && r != '\n' && r != '\t'
	}
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point)
}

// reveal replaces each character that matches with its code point.
func reveal(s string, matches func(rune) bool) string {
	if !strings.ContainsFunc(s, matches) {
		return s
	}
	var out strings.Builder
	for _, r := range s {
		if matches(r) {
			fmt.Fprintf(&out, "[%U]", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// oneLine cleans s and turns each run of white space into one space.
func oneLine(s string) string { return strings.Join(strings.Fields(clean(s)), " ") }
