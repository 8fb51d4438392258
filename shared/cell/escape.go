package cell

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

var (
	codePoint       = regexp.MustCompile(`\[U\+[0-9A-F]{4,6}\]`)
	startsCodePoint = regexp.MustCompile(`^` + codePoint.String())
)

// Escape writes by its code point, as in [U+202A], each character of s that would
// disturb a spreadsheet, or that [Clean] or [Text] would change. [Unescape] restores them.
func Escape(s string) string {
	marked, composed := Text(s) != s, norm.NFC.IsNormalString(s)
	var out strings.Builder
	for at, r := range s {
		atEnd := at == 0 || at+utf8.RuneLen(r) == len(s)
		switch {
		case disturbs(r),
			at == 0 && marked,
			atEnd && (unicode.IsSpace(r) || invisible(r)),
			!composed && r >= utf8.RuneSelf && composes(r),
			r == '[' && startsCodePoint.MatchString(s[at:]):
			fmt.Fprintf(&out, "[%U]", r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

func disturbs(r rune) bool {
	if r <= '~' {
		return r < ' ' && r != '\n' && r != '\t'
	}
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point)
}

// composes reports whether normalising may replace r, or join it to the character before.
func composes(r rune) bool {
	alone := string(r)
	return !norm.NFC.IsNormalString(alone) || !norm.NFC.PropertiesString(alone).BoundaryBefore()
}

// Unescape restores the characters that an export wrote by their code points.
func Unescape(s string) string {
	if !strings.Contains(s, "[U+") {
		return s
	}
	return codePoint.ReplaceAllStringFunc(s, func(escape string) string {
		code, err := strconv.ParseInt(escape[len("[U+"):len(escape)-1], 16, 32)
		if err != nil || !utf8.ValidRune(rune(code)) {
			return escape
		}
		return string(rune(code))
	})
}
