package cell

import (
	"regexp"
	"strings"
)

var (
	// The signs include their wide and small forms, which some spreadsheets evaluate too.
	guardedFormula = regexp.MustCompile(`^'[\p{Z}\p{Cf}]*[-=+@\t\n＝＋－＠﹦﹢﹣﹫]`)
	guardedDigits  = regexp.MustCompile(`^(?:'([\d ]+)|="([^"]*)")$`)
)

// Text removes the mark that keeps a spreadsheet from evaluating text: an
// apostrophe before a formula's sign or before digits alone, or ="…". Any other
// apostrophe, as in "'t Hooft", is part of the text.
func Text(s string) string {
	if s == "" || s[0] != '\'' && s[0] != '=' {
		return s
	}
	if m := guardedDigits.FindStringSubmatch(s); m != nil {
		return m[1] + m[2]
	}
	if guardedFormula.MatchString(s) {
		return strings.TrimPrefix(s, "'")
	}
	return s
}
