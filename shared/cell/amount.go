package cell

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/currency"
)

// A Side is the side of an account that an amount is on.
type Side int

// The sides. An amount that names none has NoSide.
const (
	NoSide Side = iota
	Debit
	Credit
)

// SideOf reads Dr, Debit, Cr, Credit and the like. It returns NoSide for anything else.
func SideOf(s string) Side {
	switch strings.TrimSuffix(plain(s), ".") {
	case "dr", "d", "db", "debit":
		return Debit
	case "cr", "c", "credit":
		return Credit
	}
	return NoSide
}

// currencyNames are the signs and words for currencies, with the code of each that means only one.
var currencyNames = map[string]string{
	"£": "GBP", "pounds": "GBP", "sterling": "GBP", "€": "EUR", "euro": "EUR", "euros": "EUR",
	"us$": "USD", "a$": "AUD", "c$": "CAD", "hk$": "HKD", "nz$": "NZD", "r$": "BRL", "₹": "INR",
	"zł": "PLN", "kč": "CZK", "₺": "TRY", "₪": "ILS", "₦": "NGN", "د.إ": "AED",
	"dollars": "dollars", "kr": "kr", "fr": "fr", "rs": "rs", "dh": "dh", "dhs": "dhs", "lei": "RON", "ft": "HUF",
}

// Currency reads the code, sign or name of a currency, and returns its code. A sign
// that several currencies share, such as $ or kr, is returned as it is. Anything else gives "".
func Currency(s string) string {
	name := strings.TrimSuffix(plain(s), ".")
	if name == "" {
		return ""
	}
	if code, ok := currencyNames[name]; ok {
		return code
	}
	if unit, err := currency.ParseISO(name); err == nil && unit != currency.XXX {
		return unit.String()
	}
	if signs := []rune(name); len(signs) == 1 && unicode.Is(unicode.Sc, signs[0]) {
		return name
	}
	return ""
}

// An Amount is money as it was written.
type Amount struct {
	// Hundredths has the sign that was written, whatever the side.
	Hundredths int64
	// Currency is as [Currency] returns it, or empty if the text names none.
	Currency string
	Side     Side
}

var (
	amountWord   = regexp.MustCompile(`د\.إ\.?|\pL*\p{Sc}|\pL{2,}\.?`)
	wordInNumber = regexp.MustCompile(`\d\D*(?:\p{Sc}|\pL{2})\D*\d`)
)

// Money reads what [Pence] does, in any currency, and with Dr or Cr on either side.
// The number counts units of the given size: 1, or 1000 under a heading such as "£000".
func Money(s string, unit int64) (Amount, error) {
	return parse(s, "an amount such as 1,234.50", func(text string) (a Amount, err error) {
		number := text
		if hasWords := strings.Trim(text, "0123456789.,-") != ""; hasWords {
			if wordInNumber.MatchString(text) {
				return a, fault("is not a number")
			}
			number = strings.TrimSpace(amountWord.ReplaceAllStringFunc(text, a.takeWord))
		}
		digits, negative := cutSign(number)
		switch {
		case number == "-" && a.Currency != "":
			return a, nil // Excel's accounting format shows zero so.
		case unit == 1 && pointOrThousands.MatchString(digits):
			return a, fault("is ambiguous, as the point may mark thousands or a fraction of a penny")
		}
		a.Hundredths, err = scaled(digits, negative, 100*unit, "has a fraction of a penny")
		return a, err
	})
}

// takeWord keeps a word that gives the side or the currency. It returns what is left of the word.
func (a *Amount) takeWord(word string) string {
	if side := SideOf(word); side != NoSide && a.Side == NoSide {
		a.Side = side
		return ""
	}
	if code := Currency(word); code != "" && (a.Currency == "" || a.Currency == code) {
		a.Currency = code
		return ""
	}
	return word
}
