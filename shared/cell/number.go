package cell

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// maxExact is the largest magnitude that survives JSON and Excel unchanged.
const maxExact = 1 << 53

var (
	numberForm = regexp.MustCompile(
		`^(?:(?:\d+|[1-9]\d{0,2}(?:(?:,\d{3})+|(?: \d{3})+|(?:'\d{3})+))(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?$`)
	ungroup = strings.NewReplacer(",", "", " ", "", "'", "")
	// 1.234 is over a thousand in much of Europe.
	pointOrThousands = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)
	otherGrouping    = regexp.MustCompile(`^\d[\d. ]*,[\d,.]+$`)
	currencyCode     = regexp.MustCompile(`^[a-z]{3} ?[-(\d]|[\d)] ?[a-z]{3}$`)
)

// Pence reads an amount in pounds: 1234.5, £1,234.50, 1 234.50 GBP or
// 1.2345E+3, made negative by a minus sign on either side or by brackets. The
// noise of binary floats (0.30000000000000004) is rounded away, but a real
// fraction of a penny is an error, as are other currencies and the ambiguous
// 1.234 and 1,23. The result is within ±2^53.
func Pence(s string) (int64, error) {
	return parse(s, "an amount in pounds such as 1,234.50", func(text string) (int64, error) {
		digits, negative := cutSign(text, "gbp", "£")
		switch {
		case text == "£-", text == "£ -":
			return 0, nil // Excel's accounting format shows zero so.
		case strings.ContainsFunc(digits, isCurrency), currencyCode.MatchString(digits):
			return 0, fault("is not in pounds")
		case pointOrThousands.MatchString(digits):
			return 0, fault("is ambiguous, as the point may mark thousands or a fraction of a penny")
		}
		return scaled(digits, negative, 100, "has a fraction of a penny")
	})
}

// Int reads a whole number within ±2^53, such as 1,234, 12.0 or 1.2E+3.
func Int(s string) (int64, error) {
	return parse(s, "a whole number such as 1,234", func(text string) (int64, error) {
		digits, negative := cutSign(text)
		if pointOrThousands.MatchString(digits) {
			return 0, fault("is ambiguous, as the point may mark thousands or decimals")
		}
		return scaled(digits, negative, 1, "is not a whole number")
	})
}

// Hundredths reads a percentage as basis points: "12.5%" and "12.5" are both
// 1250, and "0.5" is half of one per cent.
func Hundredths(s string) (int64, error) {
	return parse(s, "a percentage such as 12.5%", func(text string) (int64, error) {
		digits, negative := cutSign(text, "%", "per cent", "percent")
		return scaled(digits, negative, 100, "has more than two decimal places")
	})
}

// cutSign removes one sign, and each unit once, from around a number, whether
// the sign is inside the units or outside. A second sign stays, to be refused.
func cutSign(text string, units ...string) (digits string, negative bool) {
	for _, sign := range signs {
		for _, signed := range []string{text, cutUnits(text, units)} {
			rest, opens := strings.CutPrefix(signed, sign.before)
			rest, closes := strings.CutSuffix(rest, sign.after)
			if !opens || !closes {
				continue
			}
			rest = strings.TrimSpace(rest)
			if signed == text {
				rest = cutUnits(rest, units)
			}
			return rest, sign.negative
		}
	}
	return cutUnits(text, units), false
}

var signs = []struct {
	before, after string
	negative      bool
}{{"(", ")", true}, {"-", "", true}, {"", "-", true}, {"+", "", false}}

func cutUnits(text string, units []string) string {
	for _, unit := range units {
		rest, found := strings.CutPrefix(text, unit)
		if !found {
			rest = strings.TrimSuffix(text, unit)
		}
		text = strings.TrimSpace(rest)
	}
	return text
}

// scaled returns the number times scale, which must come out whole.
func scaled(digits string, negative bool, scale int64, inexact fault) (int64, error) {
	if n, ok := shortDecimal(digits, scale); ok && negative {
		return -n, nil
	} else if ok {
		return n, nil
	}
	if !numberForm.MatchString(digits) {
		if otherGrouping.MatchString(digits) {
			return 0, fault("is ambiguous, as it has a comma that does not mark thousands")
		}
		return 0, fault("is not a number")
	}
	value, ok := new(big.Rat).SetString(ungroup.Replace(digits))
	if !ok {
		return 0, fault("is not a number")
	}
	value.Mul(value, big.NewRat(scale, 1))
	if value.Cmp(big.NewRat(maxExact, 1)) > 0 {
		return 0, fault("is too large")
	}
	whole, ok := nearlyWhole(value)
	if !ok {
		return 0, inexact
	}
	if negative {
		return -whole, nil
	}
	return whole, nil
}

// shortDecimal scales a number such as 1234.50 without the cost of exact fractions, if it can.
func shortDecimal(digits string, scale int64) (n int64, ok bool) {
	const mostDigits, largestScale = 12, 100 // Their product is exact.
	whole, fraction, _ := strings.Cut(digits, ".")
	if len(digits) > mostDigits || scale > largestScale || !allDigits(whole) || fraction != "" && !allDigits(fraction) {
		return 0, false
	}
	for range fraction {
		if scale%10 != 0 {
			return 0, false
		}
		scale /= 10
	}
	n, err := strconv.ParseInt(whole+fraction, 10, 64)
	return n * scale, err == nil
}

// nearlyWhole rounds a value that only float arithmetic keeps from being whole.
// Sums leave noise of under a millionth, or in the sixteenth digit of a large
// value; a twentieth is never noise.
func nearlyWhole(value *big.Rat) (int64, bool) {
	halfUp := new(big.Rat).Add(value, big.NewRat(1, 2))
	whole := new(big.Int).Quo(halfUp.Num(), halfUp.Denom()).Int64()
	gap, _ := new(big.Rat).Sub(value, big.NewRat(whole, 1)).Float64()
	noise := min(max(1e-6, float64(whole)*1e-15), 0.05)
	return whole, -noise < gap && gap < noise
}

func isCurrency(r rune) bool { return r != '£' && unicode.Is(unicode.Sc, r) }
