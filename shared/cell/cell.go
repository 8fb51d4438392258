// Package cell reads one value as a person in the UK types it or a spreadsheet
// saves it: a date, a time, an amount, a count, a percentage, a yes or no, or
// an identifier.
//
// Every spelling with one meaning is accepted, and nothing is guessed. An
// error quotes the value and says how to write it; the caller adds the row and
// the column. An empty value is an error too, so check [Blank] first where a
// value is optional. A value to be parsed may be up to 200 bytes long.
package cell

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

const (
	maxBytes  = 200 // in a value to be parsed
	maxQuoted = 60  // characters of a value that an error repeats
)

// Fold reduces s to lower-case letters and digits without accents, so that
// "Appointed on:" and "APPOINTED_ON" match.
func Fold(s string) string {
	if !isPrintableASCII(s) {
		s = norm.NFKD.String(s)
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

// isPrintableASCII reports whether s is text that Unicode's rules leave alone, as nearly every cell is.
func isPrintableASCII(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Clean trims spaces and invisible characters from both ends of s, writes line
// ends as LF, and composes accents (NFC).
func Clean(s string) string {
	if isPrintableASCII(s) {
		return strings.Trim(s, " ")
	}
	s = strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || invisible(r) })
	if strings.Contains(s, "\r") {
		s = lineEnds.Replace(s)
	}
	return norm.NFC.String(s)
}

// Blank reports whether s is empty or a usual placeholder for no value. It is
// not for text columns, where "None" may be what the writer meant to say.
// Excel's #N/A is a failed formula, and is not blank.
func Blank(s string) bool {
	switch strings.Trim(plain(s), "-.()<> ") {
	case "", "n/a", "n / a", "n.a", "na", `\n`, "null", "none", "nil", "blank", "empty", "not applicable",
		"not supplied":
		return true
	}
	return false
}

// Bool reads yes or no. A lone "x" is refused: it ticks a box for some people
// and crosses it out for others.
func Bool(s string) (bool, error) {
	switch strings.TrimSuffix(plain(s), ".") {
	case "yes", "y", "true", "t", "on", "1", "1.0", "✓", "✔", "☑", "✅":
		return true, nil
	case "no", "n", "false", "f", "off", "0", "0.0", "✗", "✘", "☐", "❌":
		return false, nil
	}
	return false, refuse(s, "is neither yes nor no", "Yes or No")
}

// invisible reports whether r takes no room: a zero-width space, a byte-order
// mark, a direction mark and the like.
func invisible(r rune) bool { return unicode.Is(unicode.Cf, r) }

// plain gives the one spelling of s that the parsers match: lower case, with
// single ASCII spaces, hyphens and apostrophes, and without Excel's text marks.
func plain(s string) string {
	if isPrintableASCII(s) && !strings.Contains(s, "  ") {
		return strings.Trim(unmark(strings.ToLower(strings.Trim(s, " "))), " ")
	}
	s = strings.Map(func(r rune) rune {
		switch {
		case invisible(r), unicode.Is(unicode.Variation_Selector, r):
			return -1
		case r == '−', unicode.Is(unicode.Pd, r):
			return '-'
		case r == '‘', r == '’':
			return '\''
		}
		return unicode.ToLower(r)
	}, width.Fold.String(Clean(s)))
	return strings.Join(strings.Fields(unmark(s)), " ")
}

// unmark removes the two marks that make Excel keep a value as text: a leading
// apostrophe and ="…".
func unmark(s string) string {
	if inner, ok := strings.CutPrefix(s, `="`); ok && strings.HasSuffix(inner, `"`) {
		return strings.TrimSuffix(inner, `"`)
	}
	return strings.TrimPrefix(s, "'")
}

// A fault says what is wrong with a value, in words that follow the value.
type fault string

func (f fault) Error() string { return string(f) }

// parse runs read on the plain spelling of s, and turns a fault into an error
// that quotes s and shows the form to use.
func parse[T any](s, form string, read func(string) (T, error)) (T, error) {
	var zero T
	if len(Clean(s)) > maxBytes {
		return zero, refuse(s, "is too long", form)
	}
	text := plain(s)
	if text == "" {
		return zero, refuse(s, "is empty", form)
	}
	value, err := read(text)
	if err != nil {
		return zero, refuse(s, err.Error(), form)
	}
	return value, nil
}

func refuse(s, cause, form string) error {
	shown := []rune(Clean(s))
	if len(shown) > maxQuoted {
		shown = append(shown[:maxQuoted], '…')
	}
	return fmt.Errorf("%q %s; write %s", string(shown), cause, form)
}
