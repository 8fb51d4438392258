package cell

import (
	"regexp"
	"strings"
	"unicode"
)

var (
	floatCode   = regexp.MustCompile(`^(\d+|\d{1,3}(?:,\d{3})+)(?:\.0+)?$`)
	pointedCode = regexp.MustCompile(`^[1-9]\d{0,2}(?:\.\d{3})+$`)
	// Without a point or a plus sign, as in 1E5, the E is just a letter.
	scientificCode = regexp.MustCompile(`^(\d)(?:\.(\d+)e\+?|e\+)(\d{1,3})$`)
)

// Code reads an identifier that Excel may have turned into a number. It drops
// a trailing ".0", thousands commas, a leading apostrophe or ="…", and spaces,
// and gives the rest in upper case. A value of digits alone is padded with
// zeros on the left to width; 0 means no padding. Scientific notation is an
// error unless it still holds every digit, and so is the ambiguous 990.101. The
// caller checks that the result has the identifier's shape.
func Code(s string, width int) (string, error) {
	return parse(s, "the identifier in full, in a column formatted as text", func(text string) (string, error) {
		code := strings.ReplaceAll(text, " ", "")
		if strings.ContainsFunc(code, unicode.IsControl) {
			return "", fault("has a control character")
		}
		if pointedCode.MatchString(code) {
			return "", fault("is ambiguous, as the point may mark thousands or decimals")
		}
		if m := floatCode.FindStringSubmatch(code); m != nil {
			code = ungroup.Replace(m[1])
		}
		if m := scientificCode.FindStringSubmatch(code); m != nil {
			fraction, exponent := m[2], atoi(m[3])
			if len(fraction) < exponent {
				return "", fault("has lost digits to scientific notation")
			}
			if strings.Trim(fraction[exponent:], "0") != "" {
				return "", fault("is not a whole number")
			}
			code = m[1] + fraction[:exponent]
		}
		if allDigits(code) && len(code) < width {
			code = strings.Repeat("0", width-len(code)) + code
		}
		return strings.ToUpper(code), nil
	})
}
